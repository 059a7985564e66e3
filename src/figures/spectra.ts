import { billingsley, BILLINGSLEY_MIN_WIND_MPH } from '../model/billingsley.js';
import { dFromR, type VelocityGrid } from '../model/dc.js';
import { acDb, type AcShape } from '../model/shape.js';
import { groupBy } from '../statistics/descriptive.js';
import { short } from '../text.js';
import { legend, legendItem } from './legend.js';
import { figure, label, PAGE_WIDTH, shorten, tag, TITLE_HEIGHT } from './markup.js';
import { AXIS_LEFT, headed, panelGrid, steps, type Axis, type Panel, type Point } from './panel.js';
import { COLOURS, DOTTED, GREY, INK, rampColour, type Style } from './style.js';

/** A case's representative spectrum. */
export interface CaseSpectrum extends AcShape {
  name: string;
  foliage: string;
  terrain: string;
  windMph?: number;
  c: number;
  d: number;
  grid: VelocityGrid;
  wavelengthCm: number;
}

export const VELOCITY_TITLE = 'Velocity (m/s)';
export const POWER_TITLE = 'Power over AC peak (dB)';

const AREA = { x: AXIS_LEFT, y: TITLE_HEIGHT, width: PAGE_WIDTH - AXIS_LEFT - 12 };
const MAX_PANELS = 12;
const MAX_NAMED = 6;

/** Where the AC part meets the floor, but with a nearly flat tail at most `knees` times v0 past the knee. */
export function reachMps({ v0, P0, S, c }: AcShape & { c: number }, knees: number): number {
  return v0 + Math.min((c + P0) / Math.abs(S), knees * v0);
}

/** The AC part down to the floor, which the paper's figure leaves out, and the DC line above it. */
function drawSpectrum(
  panel: Panel,
  shape: AcShape & { c: number; d: number },
  limitMps: number,
  style: Style,
  name: string,
): void {
  const endMps = Math.min(limitMps, Math.max(shape.v0 + (shape.c + shape.P0) / Math.abs(shape.S), 0));
  const side = [...steps(0, Math.min(shape.v0, endMps), 16), endMps].map((v): Point => [v, acDb(shape, v)]);
  panel.line([...side.map(([v, db]): Point => [-v, db]).reverse(), [0, shape.d], ...side], style, name);
  panel.dot([0, shape.d], style, `${name}: d = ${short(shape.d, 3)} dB`);
}

function axesOf(cases: readonly CaseSpectrum[]): [Axis, Axis] {
  const limitMps = 1.05 * Math.max(...cases.map((each) => reachMps(each, 3)));
  const levels: [number, number] = [
    -Math.max(...cases.map((each) => each.c)) - 3,
    Math.max(...cases.map((each) => each.d)) + 6,
  ];
  return [
    { title: VELOCITY_TITLE, domain: [-limitMps, limitMps] },
    { title: POWER_TITLE, domain: levels },
  ];
}

function groupName({ foliage, terrain }: CaseSpectrum): string {
  return [foliage && `${foliage} foliage`, terrain].filter(Boolean).join(', ');
}

export function emptyFigure(title: string, why: string, simulated: boolean): string {
  return figure(PAGE_WIDTH, 80, { title, simulated }, [label(8, 50, why)]);
}

function windScale(top: number, [low, high]: number[]): string {
  const [left, width, cells] = [AREA.x + 110, 300, 30];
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
  const [x, y] = axesOf(cases);
  const perRow = groups.length > 6 ? 3 : Math.min(groups.length, 2);
  const { panels, bottom } = panelGrid(groups.length, perRow, AREA, groups.length > 4 ? 160 : 215, x, y);
  const named = perRow < 3 && groups.every(([, members]) => members.length <= MAX_NAMED);

  const content = groups.map(([name, members], i) => {
    members.sort((p, q) => (p.windMph ?? 0) - (q.windMph ?? 0));
    members.forEach((each, place) => {
      const style = {
        colour: rampColour(Math.log((each.windMph ?? 1) / range[0]) / Math.log(range[1] / range[0]) || 0),
      };
      drawSpectrum(panels[i], each, x.domain[1], style, each.name);
      const text = each.windMph === undefined ? shorten(each.name, 200) : `${short(each.windMph, 3)} mph`;
      if (named) panels[i].add(legendItem(8, 16 + 14 * place, { text, style, mark: 'both' }));
    });
    return headed(panels[i], shorten(name, panels[i].box.width));
  });
  return figure(PAGE_WIDTH, bottom + (named ? 0 : 34), { title, simulated }, [
    ...content,
    named ? '' : windScale(bottom + 4, range),
  ]);
}

/** Up to six cases, from the lightest wind to the strongest, each beside Billingsley's model for its wind. */
export function billingsleyFigure(all: readonly CaseSpectrum[], simulated: boolean): string {
  const title = "Billingsley's exponential model beside the quadratic fits";
  const windy = all
    .filter((each) => (each.windMph ?? 0) > BILLINGSLEY_MIN_WIND_MPH)
    .sort((p, q) => (p.windMph ?? 0) - (q.windMph ?? 0));
  if (!windy.length) return emptyFigure(title, 'No case has both a usable gate and a wind.', simulated);
  const cases = [...new Set(steps(0, windy.length - 1, 5).map((place) => windy[Math.round(place)]))];
  const [x, y] = axesOf(cases);
  const { panels, bottom } = panelGrid(cases.length, Math.min(cases.length, 3), AREA, 150, x, y);
  const ours: Style = { colour: COLOURS.blue };
  const theirs: Style = { colour: INK, dash: DOTTED, shape: 'diamond', hollow: true };
  const content = cases.map((each, i) => {
    const model = billingsley(each.windMph ?? NaN, each.wavelengthCm);
    drawSpectrum(
      panels[i],
      { ...model, c: each.c, d: dFromR(model.R, each.grid) },
      x.domain[1],
      theirs,
      'Billingsley',
    );
    drawSpectrum(panels[i], each, x.domain[1], ours, each.name);
    panels[i].add(label(6, 14, `${short(each.windMph, 3)} mph`, { fill: GREY }));
    return headed(panels[i], shorten(groupName(each) || each.name, panels[i].box.width));
  });
  const key = legend(
    [
      { text: 'This campaign', style: ours, mark: 'both' },
      { text: 'Billingsley (2002)', style: theirs, mark: 'both' },
    ],
    AREA.x,
    bottom,
    PAGE_WIDTH,
  );
  return figure(PAGE_WIDTH, key.bottom, { title, simulated }, [...content, key.markup]);
}
