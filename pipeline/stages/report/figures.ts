import { gateMapFigure, HALF_WIDTH } from '../../../src/figures/gate-map.js';
import { gateFigure } from '../../../src/figures/gate.js';
import { medianSpectrumFigure } from '../../../src/figures/median-spectrum.js';
import { relationFigure, type RelationData } from '../../../src/figures/relation.js';
import {
  billingsleyFigure,
  reachMps,
  spectraFigure,
  type CaseSpectrum,
} from '../../../src/figures/spectra.js';
import { widthFigure } from '../../../src/figures/width.js';
import { billingsley } from '../../../src/model/billingsley.js';
import { dnFromR } from '../../../src/model/dc.js';
import { PUBLISHED } from '../../../src/model/published.js';
import type { RelationName } from '../../../src/statistics/relations.js';
import type { Analysis } from '../regress.js';
import type { CaseResult, Results } from '../results.js';
import type { Figure } from './html-parts.js';

export function campaignFigures(
  results: Results,
  analysis: Analysis | undefined,
  curves: RelationData['curves'],
): Figure[] {
  const { cases, simulated, settings } = results;
  const spectra = cases.flatMap(
    ({
      name,
      foliage,
      terrain,
      windMph,
      median,
      wavelengthCm = NaN,
    }): (CaseSpectrum & { widthMps: number })[] =>
      median
        ? [
            {
              name,
              foliage,
              terrain,
              windMph,
              wavelengthCm,
              ...median.values,
              grid: median.grid,
              widthMps: median.widthMps,
            },
          ]
        : [],
  );
  const figure5 = {
    file: 'figure5.svg',
    svg: spectraFigure(spectra, simulated),
    caption:
      "The paper's Figure 5: each case's median spectrum, down to its floor. The dot is the DC line, d above the AC peak.",
  };
  const beside = {
    file: 'figures/billingsley.svg',
    svg: billingsleyFigure(spectra, simulated),
    caption:
      "Cases from the lightest wind to the strongest. Billingsley's model is for the same wind and wavelength, and knows nothing of foliage or terrain.",
  };
  if (!analysis) return spectra[0]?.windMph ? [figure5, beside] : [figure5];

  const medians = new Map(cases.map((each) => [each.name, each.median]));
  const [first] = spectra;
  const relation = (name: RelationName, file: string, caption: string): Figure => {
    const data: RelationData = {
      name,
      points: analysis.points.map((point) => ({
        ...point,
        interval: medians.get(point.name)?.intervals?.[name],
      })),
      curves: curves.filter(({ regression }) => regression.relation === name),
      published: PUBLISHED,
      billingsley:
        name === 'dn' && first
          ? (windMph) =>
              dnFromR(billingsley(windMph, first.wavelengthCm).R, settings.dnDefinition, first.grid)
          : undefined,
    };
    return { file, svg: relationFigure(data, simulated), caption };
  };
  const widths = spectra.map((each) => ({
    ...each,
    windMph: each.windMph ?? NaN,
    nyquistMps: each.grid.nyquistMps,
  }));
  return [
    figure5,
    relation('f', 'figure6.svg', "The paper's Figure 6. Bars and bands are 95% intervals."),
    relation(
      'dn',
      'figures/dn-wind.svg',
      'Only light winds constrain d0 and d1, and the two trade off, so judge the curves. The comparison depends on our reading of d_n.',
    ),
    relation(
      'b',
      'figures/b-f.svg',
      'b = 2f − S in every fit, so a tight line is partly built in. What it tests is the tail slope, S.',
    ),
    relation(
      'c',
      'figures/c-dn.svg',
      "The slope is held at −1, as in the paper. c0 reflects the radar's phase noise and Nyquist interval, so another radar can rightly differ.",
    ),
    beside,
    {
      file: 'figures/width-wind.svg',
      svg: widthFigure(widths, analysis.constants, PUBLISHED, simulated),
      caption:
        'The standard deviation of velocity. It depends on our reading of d_n where it comes from the published constants.',
    },
  ];
}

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
  if (spectrum && median) {
    const svg = medianSpectrumFigure(spectrum, reachMps(median.values, 20), {
      title: `Median spectrum of ${name}`,
      simulated,
    });
    figures.push({
      file: `${stem}spectrum.svg`,
      svg,
      caption: 'A residual that stays off zero means that the model does not describe these data.',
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
