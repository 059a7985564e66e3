import { acDb, speedAtDepth, type AcShape } from '../model/shape.js';
import { groupBy } from '../statistics/descriptive.js';
import { short } from '../text.js';
import { groupName, measuredAc, SPECTRA_AREA, type CaseSpectrum } from './case-spectrum.js';
import { legend, legendItem } from './legend.js';
import { figure, PAGE_WIDTH, shorten } from './markup.js';
import { headed, panelGrid, POWER_TITLE, steps, type Point } from './panel.js';
import { groupStyle, INK } from './style.js';

export type ComparedSpectrum = CaseSpectrum & { windMph: number; published: AcShape };

const SHOWN_DB = 50;
const MAX_PANELS = 6;
const CASES_PER_PANEL = 4;

/** From the lightest wind to the strongest. */
function someOf(cases: readonly ComparedSpectrum[]): ComparedSpectrum[] {
  const byWind = cases.toSorted((p, q) => p.windMph - q.windMph);
  return [
    ...new Set(steps(0, byWind.length - 1, CASES_PER_PANEL - 1).map((place) => byWind[Math.round(place)])),
  ];
}

/** The measured AC spectra, with no fit, over the published model's for the same winds. */
export function publishedFigure(cases: readonly ComparedSpectrum[], simulated: boolean): string {
  const groups = [...groupBy(cases, groupName)]
    .slice(0, MAX_PANELS)
    .map(([name, all]) => ({ name, shown: someOf(all) }));
  const reaches = groups.flatMap(({ shown }) => shown.flatMap((each) => [each, each.published]));
  const limitMps = 1.25 * Math.max(...reaches.map((shape) => speedAtDepth(shape, 0.8 * SHOWN_DB)));
  const { panels, bottom } = panelGrid(
    groups.length,
    Math.min(groups.length, 2),
    SPECTRA_AREA,
    groups.length > 2 ? 150 : 280,
    { title: 'Speed, |v| (m/s)', domain: [0, limitMps] },
    { title: POWER_TITLE, domain: [-SHOWN_DB, 2] },
  );
  const content = groups.map(({ name, shown }, i) => {
    const panel = panels[i];
    shown.forEach((each, place) => {
      const style = groupStyle(place);
      const endMps = Math.min(limitMps, speedAtDepth(each.published, SHOWN_DB));
      const curve = steps(0, endMps, 30).map((v): Point => [v, acDb(each.published, v)]);
      panel.line(curve, { ...style, width: 1.1 }, `published, for ${each.name}`);
      panel.specks(
        measuredAc(each).filter(([v, db]) => v <= limitMps && db > -SHOWN_DB),
        { ...style, width: 1.3 },
      );
      const text = `${short(each.windMph, 3)} mph`;
      panel.add(legendItem(panel.box.width - 82, 15 + 13 * place, { text, style, mark: 'line' }));
    });
    return headed(panel, shorten(name, panel.box.width));
  });
  const key = legend(
    [
      { text: 'measured, less the floor', style: { colour: INK, width: 1.3 }, mark: 'specks' },
      { text: 'published (2009), at the same wind', style: { colour: INK, width: 1.1 }, mark: 'line' },
    ],
    SPECTRA_AREA.x,
    bottom,
    PAGE_WIDTH,
  );
  const title = 'Measured spectra over the published ones';
  return figure(PAGE_WIDTH, key.bottom, { title, simulated }, [...content, key.markup]);
}
