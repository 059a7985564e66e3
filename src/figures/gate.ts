import { STATUS_MEANINGS } from '../gates/status.js';
import { short } from '../text.js';
import { reachMps } from './case-spectrum.js';
import { modelDb, type GatePicture } from './gate-picture.js';
import { legend, type LegendItem } from './legend.js';
import { figure, label, round, shorten, tag, TITLE_HEIGHT } from './markup.js';
import {
  AXIS_BELOW,
  AXIS_LEFT,
  domainOf,
  Panel,
  POWER_TITLE,
  steps,
  VELOCITY_TITLE,
  type Point,
} from './panel.js';
import { COLOURS, DASHED, DOTTED, GREY, INK } from './style.js';

/** A vertical double arrow with its name beside it. */
function measure(panel: Panel, x: number, [from, to]: Point, text: string): void {
  const [at, top, bottom] = [panel.x(x), panel.y(to), panel.y(from)].map(round);
  const heads = bottom - top > 12 ? `M${at} ${top}l-3 5m3-5l3 5M${at} ${bottom}l-3-5m3 5l3-5` : '';
  panel.add(tag('path', { d: `M${at} ${top}V${bottom}${heads}`, stroke: INK, fill: 'none' }));
  panel.add(label(at - 5, (top + bottom) / 2 + 4, text, { 'text-anchor': 'end' }));
}

function drawFit(panel: Panel, { fit, line, floorDb = NaN }: GatePicture, limitMps: number): LegendItem[] {
  if (!fit) return [];
  const quadratic = { colour: COLOURS.vermilion, width: 1.8 };
  const linear = { colour: COLOURS.blue, dash: DASHED };
  const kneeMps = Math.min(fit.v0, limitMps);
  const side = [
    ...steps(0, kneeMps, 12),
    ...steps(0, 1, 20).map((share) => kneeMps + (limitMps - kneeMps) * share ** 2),
  ];
  panel.line(
    [...side.map((v) => -v).reverse(), ...side].map((v) => [v, modelDb(fit, floorDb, v)]),
    quadratic,
  );
  const lineMps = Math.min(kneeMps, reachMps(fit, 0));
  if (line)
    panel.line(
      [-lineMps, 0, lineMps].map((v) => [v, line.peakDb - line.b * Math.abs(v)]),
      linear,
    );
  const x = 0.93 * limitMps;
  for (const db of [0, fit.d])
    panel.line(
      [
        [0, db],
        [x, db],
      ],
      { colour: GREY, width: 0.7, dash: DOTTED },
    );
  measure(panel, x, [-fit.c, 0], `c ${fit.floorIsNoise ? '≥' : '='} ${fit.c.toFixed(1)} dB`);
  measure(panel, x, [0, fit.d], `d = ${fit.d.toFixed(1)} dB`);
  [`a = ${short(fit.a, 3)}`, `b = ${short(fit.b, 3)}`, `f = ${short(fit.f, 3)}`].forEach((text, i) =>
    panel.corner(text, i),
  );
  return [
    { text: 'quadratic fit', style: quadratic, mark: 'line' },
    ...(line ? [{ text: 'linear fit', style: linear, mark: 'line' as const }] : []),
  ];
}

/** One gate as in the paper's Figures 3 and 4: spectrum, linear and quadratic fits, floor, c and d. */
export function gateFigure(picture: GatePicture, width: number, simulated: boolean): string {
  const { trace, fit, floorDb, status, reason, binsPerPoint } = picture;
  const box = {
    x: AXIS_LEFT,
    y: TITLE_HEIGHT + 16,
    width: width - AXIS_LEFT - 14,
    height: Math.round(0.43 * width),
  };
  const limitMps = Math.abs(trace[0]?.[0] ?? 1);
  const [, topDb] = domainOf([10, ...trace.map(([, db]) => db), fit?.d ?? 0]);
  const y = {
    title: fit ? POWER_TITLE : 'Power over floor (dB)',
    domain: [(floorDb ?? 0) - 18, topDb] as const,
  };
  const panel = new Panel(box, { title: VELOCITY_TITLE, domain: [-limitMps, limitMps] }, y);
  const items: LegendItem[] = [];
  if (floorDb === undefined) {
    panel.corner('This gate has no spectrum.');
  } else {
    const [spectrum, floor] = [
      { colour: GREY, width: 0.8 },
      { colour: INK, dash: DOTTED, width: 1.2 },
    ];
    panel.line(trace, spectrum);
    panel.level(floorDb, floor);
    items.push(
      { text: binsPerPoint > 1 ? `${binsPerPoint}-bin means` : 'spectrum', style: spectrum, mark: 'line' },
      ...drawFit(panel, picture, limitMps),
      { text: 'floor', style: floor, mark: 'line' },
    );
  }
  const key = legend(items, box.x, box.y + box.height + AXIS_BELOW, width);
  const title = `Beam ${picture.beam}, gate ${picture.gate} of ${picture.file}`;
  const verdict = label(
    8,
    TITLE_HEIGHT + 6,
    shorten(`${status}${reason ? ` (${reason})` : ''}: ${STATUS_MEANINGS[status]}`, width - 16),
  );
  return figure(width, key.bottom, { title, simulated }, [verdict, panel.toString(), key.markup]);
}
