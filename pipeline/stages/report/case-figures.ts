import { reachMps } from '../../../src/figures/case-spectrum.js';
import { gateMapFigure, HALF_WIDTH, notchMapFigure } from '../../../src/figures/gate-map.js';
import { gateFigure } from '../../../src/figures/gate.js';
import { medianSpectrumFigure } from '../../../src/figures/median-spectrum.js';
import type { CaseResult } from '../results.js';
import type { Figure } from './html/html-parts.js';

/** A case's map of gates, its median spectrum, and some of its gates. */
export function caseFigures(
  { name, map, spectrum, median, examples, simulated }: CaseResult,
  index: number,
): Figure[] {
  // The number keeps apart cases whose names differ only in what a file name cannot hold.
  const stem = `figures/case-${index + 1}-${name
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 40)}-`.replace(/-+/g, '-');
  const figures: Figure[] = [];
  if (map) {
    const caption = map.pooled ? 'The commonest status in each cell.' : 'The status of each gate.';
    figures.push({
      file: `${stem}map.svg`,
      svg: gateMapFigure(map, { title: `Gates of ${name}`, simulated }),
      caption,
    });
  }
  if (map?.notches && !median?.dcRemoved)
    figures.push({
      file: `${stem}notch-map.svg`,
      svg: notchMapFigure(map, map.notches, { title: `30 dB notch of ${name}`, simulated }),
      caption: `The half-width that ${map.pooled ? "each cell's usable gates need on average" : 'each usable gate needs'}. One gate's value scatters by a tenth or so.`,
    });
  if (spectrum && median) {
    const svg = medianSpectrumFigure(spectrum, reachMps(median.values, 20), {
      title: `Median spectrum of ${name}`,
      simulated,
    });
    figures.push({
      file: `${stem}spectrum.svg`,
      svg,
      caption: 'The residual shows where the model departs from these data.',
    });
  }
  for (const picture of examples) {
    const caption = picture.status === 'ok' ? 'A typical usable gate.' : 'A rejected gate.';
    figures.push({
      file: `${stem}${picture.status}.svg`,
      svg: gateFigure(picture, HALF_WIDTH, simulated),
      caption,
    });
  }
  return figures;
}
