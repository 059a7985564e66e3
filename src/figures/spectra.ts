import { groupBy } from '../statistics/descriptive.js';
import { short } from '../text.js';
import {
  drawSpectrum,
  groupName,
  measuredAc,
  reachMps,
  SPECTRA_AREA,
  spectrumAxes,
  type CaseSpectrum,
} from './case-spectrum.js';
import { legend, legendItem, type LegendItem } from './legend.js';
import { emptyFigure, figure, label, PAGE_WIDTH, shorten, tag } from './markup.js';
import { headed, panelGrid, steps, type Point } from './panel.js';
import { DASHED, INK, rampColour, type Style } from './style.js';

const MAX_PANELS = 12;
/** The most cases that a panel names one by one. With more, a colour scale gives the winds. */
const MAX_NAMED = 6;

/** How far out a case's measurements are shown. Beyond a few times the curve's reach, they would crowd out all else. */
function measuredReachMps(each: CaseSpectrum): number {
  return Math.min(measuredAc(each).at(-1)?.[0] ?? 0, 3 * reachMps(each, 3));
}

function keyItems(cases: readonly CaseSpectrum[]): LegendItem[] {
  const items: LegendItem[] = [];
  if (cases.some((each) => !each.misfit))
    items.push({ text: 'fitted (eq 3)', style: { colour: INK }, mark: 'line' });
  if (cases.some((each) => each.misfit))
    items.push({
      text: 'fitted, with a misfit over the tolerance',
      style: { colour: INK, dash: DASHED },
      mark: 'line',
    });
  if (cases.some((each) => each.measured))
    items.push({ text: 'measured, less the floor', style: { colour: INK }, mark: 'specks' });
  return items;
}

function windScale(top: number, [low, high]: number[]): string {
  const [left, width, cells] = [SPECTRA_AREA.x + 110, 300, 30];
  const bar = steps(0, 1, cells - 1).map((share, i) =>
    tag('rect', {
      x: left + (i * width) / cells,
      y: top,
      width: width / cells + 0.5,
      height: 9,
      fill: rampColour(share),
    }),
  );
  const marks = steps(0, 1, 4).map((share) =>
    label(left + share * width, top + 21, short(low * (high / low) ** share, 2), { 'text-anchor': 'middle' }),
  );
  return [label(left - 12, top + 9, 'Wind (mph)', { 'text-anchor': 'end' }), ...bar, ...marks].join('');
}

/** The paper's Figure 5: every case's spectrum, in a panel for each foliage and terrain, coloured by wind. */
export function spectraFigure(cases: readonly CaseSpectrum[], simulated: boolean): string {
  const title = 'Representative clutter spectra: DC line and AC part';
  if (!cases.length) return emptyFigure(title, 'No case has a usable gate.', simulated);
  const namings = [groupName, (each: CaseSpectrum) => `${each.foliage} foliage`, () => 'All cases'];
  const groups =
    namings.map((naming) => [...groupBy(cases, naming)]).find((each) => each.length <= MAX_PANELS) ?? [];
  const winds = cases.map((each) => each.windMph ?? 1);
  const range = [Math.min(...winds), Math.max(...winds)];
  const [x, y] = spectrumAxes(cases, Math.max(...cases.map(measuredReachMps)));
  const perRow = groups.length > 6 ? 3 : Math.min(groups.length, 2);
  const { panels, bottom } = panelGrid(
    groups.length,
    perRow,
    SPECTRA_AREA,
    groups.length > 4 ? 160 : 250,
    x,
    y,
  );
  const named = perRow < 3 && groups.every(([, members]) => members.length <= MAX_NAMED);
  const styleOf = ({ windMph = 1, misfit }: CaseSpectrum): Style => ({
    colour: rampColour(Math.log(windMph / range[0]) / Math.log(range[1] / range[0]) || 0),
    dash: misfit ? DASHED : undefined,
    width: named ? 1.1 : 0.7,
  });

  const content = groups.map(([name, members], i) => {
    const panel = panels[i];
    members.sort((p, q) => (p.windMph ?? 0) - (q.windMph ?? 0));
    for (const each of members) {
      const side = measuredAc(each).filter(([v]) => v <= x.domain[1]);
      panel.specks([...side.map(([v, db]): Point => [-v, db]).reverse(), ...side], styleOf(each));
    }
    members.forEach((each, place) => {
      const style = styleOf(each);
      drawSpectrum(panel, each, x.domain[1], style, each.name);
      const text = each.windMph === undefined ? shorten(each.name, 200) : `${short(each.windMph, 3)} mph`;
      if (named) panel.add(legendItem(8, 16 + 14 * place, { text, style, mark: 'both' }));
    });
    return headed(panel, shorten(name, panel.box.width));
  });
  const key = legend(keyItems(cases), SPECTRA_AREA.x, bottom + (named ? 0 : 34), PAGE_WIDTH);
  return figure(PAGE_WIDTH, key.bottom, { title, simulated }, [
    ...content,
    named ? '' : windScale(bottom + 4, range),
    key.markup,
  ]);
}
