import { billingsley, BILLINGSLEY_MIN_WIND_MPH } from '../model/billingsley.js';
import { dFromR } from '../model/dc.js';
import { short } from '../text.js';
import { drawSpectrum, groupName, SPECTRA_AREA, spectrumAxes, type CaseSpectrum } from './case-spectrum.js';
import { legend } from './legend.js';
import { emptyFigure, figure, label, PAGE_WIDTH, shorten } from './markup.js';
import { headed, panelGrid, steps } from './panel.js';
import { COLOURS, DOTTED, GREY, INK, type Style } from './style.js';

/** Up to six cases, from the lightest wind to the strongest, each beside Billingsley's model for its wind. */
export function billingsleyFigure(all: readonly CaseSpectrum[], simulated: boolean): string {
  const title = "Billingsley's exponential model beside the quadratic fits";
  const windy = all
    .filter((each) => (each.windMph ?? 0) > BILLINGSLEY_MIN_WIND_MPH)
    .sort((p, q) => (p.windMph ?? 0) - (q.windMph ?? 0));
  if (!windy.length) return emptyFigure(title, 'No case has both a usable gate and a wind.', simulated);
  const cases = [...new Set(steps(0, windy.length - 1, 5).map((place) => windy[Math.round(place)]))];
  const [x, y] = spectrumAxes(cases);
  const { panels, bottom } = panelGrid(cases.length, Math.min(cases.length, 3), SPECTRA_AREA, 150, x, y);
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
    SPECTRA_AREA.x,
    bottom,
    PAGE_WIDTH,
  );
  return figure(PAGE_WIDTH, key.bottom, { title, simulated }, [...content, key.markup]);
}
