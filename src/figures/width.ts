import { InputError } from '../errors.js';
import { billingsley } from '../model/billingsley.js';
import { evaluateConstants, type Conditions, type Constants } from '../model/constants.js';
import { clutterWidth } from '../model/shape.js';
import { groupBy } from '../statistics/descriptive.js';
import { legend, type LegendItem } from './legend.js';
import { emptyFigure, figure, PAGE_WIDTH } from './markup.js';
import { AXIS_BELOW, MAIN_BOX, Panel, steps, WIND_TITLE, type Point } from './panel.js';
import { DASHED, DOTTED, GREY, groupStyle, INK } from './style.js';

export interface CaseWidth extends Conditions {
  name: string;
  widthMps: number;
  /** Its misfit is over the tolerance. */
  misfit?: boolean;
  nyquistMps: number;
  wavelengthCm: number;
}

/** More curves than this hide the cases. */
const MAX_CURVES = 6;

/** A table's widths at those winds where it gives a spectrum and has nothing to warn of. */
function modelWidths(constants: Constants, group: CaseWidth, winds: readonly number[]): Point[] {
  return winds.flatMap((windMph): Point[] => {
    try {
      const model = evaluateConstants(constants, { ...group, windMph });
      return model.warnings.length ? [] : [[windMph, clutterWidth(model, group.nyquistMps).widthMps]];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

export function widthFigure(
  cases: readonly CaseWidth[],
  fitted: Constants,
  published: Constants,
  simulated: boolean,
): string {
  const title = 'Clutter width against wind: DC and AC together, without the floor';
  if (!cases.length) return emptyFigure(title, 'No case gives a width.', simulated);
  const topMph = 1.06 * Math.max(...cases.map((each) => each.windMph));
  const theirs = steps(1, Math.max(topMph, 1), 16).map((windMph): Point => [
    windMph,
    clutterWidth(billingsley(windMph, cases[0].wavelengthCm), cases[0].nyquistMps).widthMps,
  ]);
  const topMps =
    1.1 * Math.max(...cases.map((each) => each.widthMps), ...theirs.map(([, widthMps]) => widthMps));
  const panel = new Panel(
    MAIN_BOX,
    { title: WIND_TITLE, domain: [0, topMph] },
    { title: 'Clutter width (m/s)', domain: [0, topMps] },
  );
  panel.line(theirs, { colour: INK, dash: DOTTED });

  const groups = [...groupBy(cases, ({ foliage, terrain }) => `${foliage} foliage, ${terrain}`)];
  const drawn = new Set<Constants>();
  const items = groups.map(([text, members], i): LegendItem => {
    const style = groupStyle(i);
    const winds = members.map((each) => each.windMph);
    for (const constants of groups.length > MAX_CURVES ? [] : [fitted, published]) {
      const curve = modelWidths(
        constants,
        members[0],
        steps(Math.min(...winds), Math.max(...winds) * (1 - 1e-12), 14),
      );
      if (curve.length) drawn.add(constants);
      if (curve.length)
        panel.line(curve, constants === fitted ? style : { ...style, dash: DASHED, width: 1.2 });
    }
    for (const each of members)
      panel.dot([each.windMph, each.widthMps], { ...style, hollow: each.misfit }, each.name);
    return { text, style, mark: 'dot' };
  });
  if (cases.some((each) => each.misfit))
    items.push({ text: 'misfit over the tolerance', style: { colour: GREY, hollow: true }, mark: 'dot' });
  if (drawn.has(fitted)) items.push({ text: 'fitted constants', style: { colour: INK }, mark: 'line' });
  if (drawn.has(published))
    items.push({ text: 'published (2009)', style: { colour: INK, dash: DASHED, width: 1.2 }, mark: 'line' });
  items.push({ text: 'Billingsley (2002)', style: { colour: INK, dash: DOTTED }, mark: 'line' });
  const key = legend(items, MAIN_BOX.x, MAIN_BOX.y + MAIN_BOX.height + AXIS_BELOW, PAGE_WIDTH);
  return figure(PAGE_WIDTH, key.bottom, { title, simulated }, [panel.toString(), key.markup]);
}
