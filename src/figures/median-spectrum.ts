import type { MeasuredSpectrum } from '../cases/results.js';
import { HALF_WIDTH } from './gate-map.js';
import { legend } from './legend.js';
import { figure, TITLE_HEIGHT, type Caption } from './markup.js';
import { AXIS_BELOW, AXIS_LEFT, domainOf, Panel, POWER_TITLE, type Point } from './panel.js';
import { COLOURS, GREY, INK } from './style.js';

export function medianSpectrumFigure(spectrum: MeasuredSpectrum, reachMps: number, caption: Caption): string {
  const { velocitiesMps, medianDb, modelDb } = spectrum;
  const domain = [0, Math.min(1.5 * reachMps, velocitiesMps[velocitiesMps.length - 1])] as const;
  const along = (values: readonly number[]): Point[] => values.map((value, i) => [velocitiesMps[i], value]);
  const box = { x: AXIS_LEFT, y: TITLE_HEIGHT + 2, width: HALF_WIDTH - AXIS_LEFT - 14, height: 150 };
  const measured = { colour: COLOURS.blue };
  const model = { colour: INK, width: 1.2 };

  const main = new Panel(
    box,
    { domain },
    { title: POWER_TITLE, domain: domainOf([0, ...medianDb, ...modelDb]) },
  );
  main.band(along(spectrum.lowerQuartileDb), along(spectrum.upperQuartileDb), measured.colour);
  main.line(along(medianDb), { ...measured, width: 3 });
  main.line(along(modelDb), model);
  const residuals = along(medianDb.map((value, i) => value - modelDb[i]));
  const limitDb = Math.max(2.2, ...residuals.map(([v, db]) => (v <= domain[1] ? 1.15 * Math.abs(db) : 0)));
  const tickDb = Math.floor(0.8 * limitDb);
  const ticks = [
    [-tickDb, `−${tickDb}`],
    [0, '0'],
    [tickDb, `${tickDb}`],
  ] as const;
  const below = new Panel(
    { ...box, y: box.y + box.height + 8, height: 62 },
    { title: 'Speed, |v| (m/s)', domain },
    { title: 'Residual (dB)', domain: [-limitDb, limitDb], ticks },
  );
  below.level(0, { colour: GREY, width: 1 });
  below.line(residuals, measured);

  const key = legend(
    [
      { text: `median of ${spectrum.gates} gates`, style: { ...measured, width: 3 }, mark: 'line' },
      { text: 'quartiles', style: { ...measured, hollow: true }, mark: 'swatch' },
      { text: 'model', style: model, mark: 'line' },
    ],
    box.x,
    below.box.y + below.box.height + AXIS_BELOW,
    HALF_WIDTH,
  );
  return figure(HALF_WIDTH, key.bottom, caption, [main.toString(), below.toString(), key.markup]);
}
