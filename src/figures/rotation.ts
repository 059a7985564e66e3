import type { RotationSpectra } from '../simulation/rotation.js';
import { traceOf } from './gate-picture.js';
import { legend } from './legend.js';
import { figure, PAGE_WIDTH } from './markup.js';
import { AXIS_BELOW, domainOf, MAIN_BOX, Panel, VELOCITY_TITLE } from './panel.js';
import { COLOURS, DASHED } from './style.js';

/** The paper's Figure 1, from simulated spectra: the same clutter under a still antenna and under a rotating one. */
export function rotationFigure(
  { still, rotating, stepMps }: RotationSpectra,
  rotationDegPerS: number,
): string {
  const half = rotating.subarray(0, rotating.length / 2);
  const lastAboveFloor = half.findLastIndex((power) => power > 2 * half[half.length - 1]);
  const limitMps = 1.4 * Math.max(lastAboveFloor, 8) * stepMps;
  const traces = [still, rotating].map((power) => traceOf(power, stepMps, limitMps, 0, 600).trace);
  const x = {
    title: VELOCITY_TITLE,
    domain: domainOf(
      traces[0].map(([v]) => v),
      0,
    ),
  };
  const panel = new Panel(MAIN_BOX, x, {
    title: 'Power over receiver noise (dB)',
    domain: domainOf(traces.flat().map(([, db]) => db)),
  });
  const styles = [{ colour: COLOURS.blue }, { colour: COLOURS.vermilion, dash: DASHED }];
  traces.forEach((trace, i) => panel.line(trace, styles[i]));
  const items = ['still antenna', `rotating at ${rotationDegPerS}°/s`].map((text, i) => ({
    text,
    style: styles[i],
    mark: 'line' as const,
  }));
  const key = legend(items, MAIN_BOX.x, MAIN_BOX.y + MAIN_BOX.height + AXIS_BELOW, PAGE_WIDTH);
  return figure(
    PAGE_WIDTH,
    key.bottom,
    { title: 'Mean clutter spectrum, with and without antenna rotation', simulated: true },
    [panel.toString(), key.markup],
  );
}
