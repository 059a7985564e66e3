import type { Residual } from '../cases/results.js';
import { acDb, type AcShape } from '../model/shape.js';
import { groupBy } from '../statistics/descriptive.js';
import { legend, type LegendItem } from './legend.js';
import { figure, PAGE_WIDTH } from './markup.js';
import { AXIS_BELOW, domainOf, MAIN_BOX, Panel, type Point } from './panel.js';
import { GREY, groupStyle } from './style.js';

export interface CaseResidual {
  name: string;
  foliage: string;
  shape: AcShape;
  residual: Residual;
}

/** Each case's mean residual from eq 3. It is drawn against depth, where spectra of unlike widths line up. */
export function residualsFigure(cases: readonly CaseResidual[], simulated: boolean): string {
  const pointsOf = ({ shape, residual: { speedsMps, db } }: CaseResidual): Point[] =>
    speedsMps.map((speedMps, i) => [-acDb(shape, speedMps), db[i]]);
  const points = cases.flatMap(pointsOf);
  const box = { ...MAIN_BOX, height: 180 };
  const panel = new Panel(
    box,
    {
      title: 'Depth of the fitted spectrum under its AC peak (dB)',
      domain: [
        0,
        domainOf(
          points.map(([depthDb]) => depthDb),
          0.02,
        )[1],
      ],
    },
    { title: 'Measured less eq 3 (dB)', domain: domainOf([-1, 1, ...points.map(([, db]) => db)]) },
  );
  panel.level(0, { colour: GREY, width: 1 });
  const items = [...groupBy(cases, ({ foliage }) => foliage)].map(([foliage, members], i): LegendItem => {
    const style = { ...groupStyle(i), width: 1 };
    for (const each of members) panel.line(pointsOf(each), style, each.name);
    return { text: foliage ? `${foliage} foliage` : members[0].name, style, mark: 'line' };
  });
  const key = legend(items, box.x, box.y + box.height + AXIS_BELOW, PAGE_WIDTH);
  const title = 'Where the spectra depart from eq 3';
  return figure(PAGE_WIDTH, key.bottom, { title, simulated }, [panel.toString(), key.markup]);
}
