import type { Constants } from '../model/constants.js';
import { curveDraws } from '../regression/bootstrap.js';
import { flawOf, type CasePoint, type Flaw } from '../regression/case-point.js';
import { percentileInterval, type Interval } from '../statistics/interval.js';
import { isAssumed, referenceCurve } from '../regression/reference.js';
import type { Regression } from '../regression/regression-result.js';
import { rangeOf } from '../regression/regression.js';
import { RELATIONS, type RelationName } from '../regression/relations.js';
import { legend, type LegendItem } from './legend.js';
import { figure, PAGE_WIDTH } from './markup.js';
import { AXIS_BELOW, domainOf, MAIN_BOX, Panel, steps, WIND_TITLE, type Point } from './panel.js';
import { DASHED, DOTTED, GREY, groupStyle, INK } from './style.js';

const TITLES = {
  windMph: WIND_TITLE,
  f: 'f (dB per m/s)',
  b: 'b (dB per m/s)',
  c: 'c (dB)',
  dn: 'd_n (dB)',
  P0: 'P0 (dB)',
};
const HEADINGS: Record<RelationData['name'], string> = {
  f: 'Slope parameter f against wind: f = f0 + f1 ln s',
  dn: 'Normalised DC term against wind: d_n = d0 exp(d1 s) + d2',
  b: 'b against f: b = b1 f + b0',
  c: 'c against d_n: c = c0 − d_n',
  P0: 'The knee against d_n: P0 = d_n − (c0 − q0)',
};
const FLAW_NAMES: Record<Flaw, string> = {
  floorHidden: 'floor hidden',
  tailHidden: 'floor not level',
  kneeAbsent: 'no knee',
  kneeHidden: 'knee hidden',
  dcRemoved: 'no DC line',
};

export interface CurvePoint {
  x: number;
  value: number;
  interval?: Interval;
}

const BAND_STEPS = 16;

/** A fitted curve over its cases' range, with its pointwise 95% band. Winds are spaced closer where curves bend. */
function fittedCurve(regression: Regression): CurvePoint[] {
  const relation = RELATIONS[regression.relation];
  const { fit, limits, values } = regression;
  const [low, high] = rangeOf(regression, relation.x) ?? [];
  // Without a knee to be seen, the fit for P0 only completes the spectra.
  const unseen = regression.relation === 'P0' && values[0] === null;
  if (!fit || unseen || low === undefined || high === undefined) return [];
  const xs =
    relation.x === 'windMph'
      ? steps(0, 1, BAND_STEPS).map((share) => low * (high / low) ** share)
      : steps(low, high, BAND_STEPS / 2);
  return xs.map((x) => ({
    x,
    value: relation.curve(fit.values, x),
    interval: regression.draws.length ? percentileInterval(curveDraws(regression, x), limits) : undefined,
  }));
}

/** The curves worth showing: q0 is a single number, and a tied knee's P0 only mirrors c. */
export function fittedCurves(regressions: readonly Regression[]): RelationData['curves'] {
  return regressions
    .filter((regression) => regression.relation !== 'q0' && !isAssumed(regression))
    .map((regression) => ({ regression, curve: fittedCurve(regression) }));
}

export interface RelationData {
  name: Exclude<RelationName, 'q0'>;
  points: (CasePoint & { interval?: Interval })[];
  curves: { regression: Regression; curve: CurvePoint[] }[];
  published: Constants;
  /** Billingsley's value of the same quantity, where his model has one. */
  billingsley?: (x: number) => number;
}

/** One regression of eq 4: cases, fitted curves with bands, and the published curves. For f this is Figure 6. */
export function relationFigure(
  { name, points: all, curves, published, billingsley }: RelationData,
  simulated: boolean,
): string {
  const relation = RELATIONS[name];
  const points = all.filter(
    (point) => flawOf(point, relation.needs) !== 'dcRemoved' && (name !== 'P0' || point.knee === 'measured'),
  );
  const xDomain = domainOf(points.map((point) => point[relation.x]));
  if (relation.x === 'windMph') xDomain[0] = 0;
  const xs = steps(Math.max(xDomain[0], relation.x === 'windMph' ? 1 : -Infinity), xDomain[1], 120);
  const references = curves.map(({ regression }) => referenceCurve(published, regression));
  const levels = curves.flatMap(({ curve }, i) => {
    const reference = references[i];
    return curve.flatMap(({ x, value }) =>
      reference ? [value, Math.min(relation.curve(reference.values, x), 2 * Math.abs(value) + 10)] : [value],
    );
  });
  const yDomain = domainOf(
    [...points.flatMap((point) => [point[name], ...(point.interval ?? [])]), ...levels],
    0.1,
  );
  const panel = new Panel(
    MAIN_BOX,
    { title: TITLES[relation.x], domain: xDomain },
    { title: TITLES[name], domain: yDomain },
  );

  const by = relation.by ?? (name === 'b' ? 'foliage' : 'terrain');
  const labels = [
    ...new Set([
      ...(relation.by ? curves.map(({ regression }) => regression.label) : []),
      ...points.map((point) => point[by]),
    ]),
  ];
  const items = labels.map((text, i): LegendItem => ({
    text: by === 'foliage' ? `${text} foliage` : text,
    style: groupStyle(i),
    mark: relation.by ? 'both' : 'dot',
  }));
  curves.forEach(({ regression, curve }, i) => {
    const colour = relation.by ? groupStyle(labels.indexOf(regression.label)).colour : INK;
    const [lower, upper] = [0, 1].map((end) =>
      curve.flatMap(({ x, interval }): Point[] => (interval ? [[x, interval[end]]] : [])),
    );
    if (lower.length) panel.band(lower, upper, colour);
    const { fit } = regression;
    const within = curve.length ? steps(curve[0].x, curve[curve.length - 1].x, 80) : [];
    if (fit)
      panel.line(
        within.map((x) => [x, relation.curve(fit.values, x)]),
        { colour },
      );
    const reference = references[i];
    if (!reference) return;
    const valid = relation.by
      ? xs.filter((x) => x >= reference.windsMph[0] && x <= reference.windsMph[1])
      : xs;
    if (valid.length)
      panel.line(
        valid.map((x) => [x, relation.curve(reference.values, x)]),
        { colour, dash: DASHED, width: 1.2 },
      );
  });
  if (billingsley)
    panel.line(
      xs.map((x) => [x, billingsley(x)]),
      { colour: INK, dash: DOTTED },
    );
  for (const point of points) {
    const style = {
      ...groupStyle(labels.indexOf(point[by])),
      hollow: Boolean(flawOf(point, relation.needs)),
    };
    panel.estimate([point[relation.x], point[name]], point.interval, style, point.name);
  }
  if (!points.length) panel.corner(all.length ? 'No case measures this.' : 'No case has a usable gate.');

  if (curves.some(({ curve }) => curve.length))
    items.push({ text: 'fitted', style: { colour: INK }, mark: 'line' });
  if (curves.some(({ curve }) => curve[0]?.interval))
    items.push({ text: '95% band', style: { colour: INK, hollow: true }, mark: 'swatch' });
  if (references.some(Boolean))
    items.push({ text: 'published (2009)', style: { colour: INK, dash: DASHED, width: 1.2 }, mark: 'line' });
  if (billingsley)
    items.push({ text: 'Billingsley (2002)', style: { colour: INK, dash: DOTTED }, mark: 'line' });
  const flaws = new Set(points.flatMap((point) => flawOf(point, relation.needs) ?? []));
  if (flaws.size) {
    const text = [...flaws].map((flaw) => FLAW_NAMES[flaw]).join(', or ');
    items.push({ text, style: { colour: GREY, hollow: true }, mark: 'dot' });
  }
  const key = legend(items, MAIN_BOX.x, MAIN_BOX.y + MAIN_BOX.height + AXIS_BELOW, PAGE_WIDTH);
  return figure(PAGE_WIDTH, key.bottom, { title: HEADINGS[name], simulated }, [panel.toString(), key.markup]);
}
