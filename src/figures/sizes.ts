import type { CaseSize, SizeName, Sizes } from '../regression/sizes.js';
import { groupBy } from '../statistics/descriptive.js';
import { legend, type LegendItem } from './legend.js';
import { figure, PAGE_WIDTH, TITLE_HEIGHT } from './markup.js';
import { AXIS_BELOW, AXIS_LEFT, domainOf, headed, Panel, WIND_TITLE, type Point } from './panel.js';
import { GREY, groupStyle } from './style.js';

const PANELS: [name: SizeName, heading: string, axis: string, same: number][] = [
  ['width', 'Width', 'Measured over published (ratio)', 1],
  ['dn', 'DC ratio, d_n', 'Measured less published (dB)', 0],
];
const TOP = TITLE_HEIGHT + 20;
const HEIGHT = 190;

function sizePanel(place: number, groups: readonly CaseSize[][], { limits, cases }: Sizes): Panel {
  const [name, , title, same] = PANELS[place];
  const box = {
    x: AXIS_LEFT + (place * PAGE_WIDTH) / 2,
    y: TOP,
    width: PAGE_WIDTH / 2 - AXIS_LEFT - 14,
    height: HEIGHT,
  };
  const winds = [0, 1.06 * Math.max(...cases.map(({ windMph }) => windMph))] as const;
  const levels = cases.flatMap(({ [name]: size }) => (size ? [size.value, ...(size.interval ?? [])] : []));
  const panel = new Panel(
    box,
    { title: WIND_TITLE, domain: winds },
    { title, domain: domainOf([...levels, ...limits[name]], 0.12) },
  );
  const [lower, upper] = limits[name].map((limit) => winds.map((windMph): Point => [windMph, limit]));
  panel.band(lower, upper, GREY);
  panel.level(same, { colour: GREY, width: 1 });
  groups.forEach((members, i) => {
    for (const { [name]: size, windMph, extrapolated, name: caseName } of members)
      if (size)
        panel.estimate(
          [windMph, size.value],
          size.interval,
          { ...groupStyle(i), hollow: extrapolated },
          caseName,
        );
  });
  return panel;
}

/** Each case's width ratio and difference in d_n, against wind, over the band that counts as the same. */
export function sizesFigure(sizes: Sizes, simulated: boolean): string {
  const groups = groupBy(sizes.cases, ({ foliage }) => `${foliage} foliage`);
  const content = PANELS.map(([, heading], place) =>
    headed(sizePanel(place, [...groups.values()], sizes), heading),
  );
  const items = [...groups.keys()].map((text, i): LegendItem => ({
    text,
    style: groupStyle(i),
    mark: 'dot',
  }));
  items.push({ text: 'within the tolerance', style: { colour: GREY, hollow: true }, mark: 'swatch' });
  if (sizes.cases.some(({ extrapolated }) => extrapolated))
    items.push({ text: "outside the model's winds", style: { colour: GREY, hollow: true }, mark: 'dot' });
  const key = legend(items, AXIS_LEFT, TOP + HEIGHT + AXIS_BELOW, PAGE_WIDTH);
  const title = 'How far the clutter lies from the published model';
  return figure(PAGE_WIDTH, key.bottom, { title, simulated }, [...content, key.markup]);
}
