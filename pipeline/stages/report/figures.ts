import { billingsleyFigure } from '../../../src/figures/billingsley.js';
import type { CaseSpectrum } from '../../../src/figures/case-spectrum.js';
import { notchFigure, residualFigure } from '../../../src/figures/measures.js';
import { relationFigure, type RelationData } from '../../../src/figures/relation.js';
import { publishedFigure } from '../../../src/figures/published.js';
import { residualsFigure } from '../../../src/figures/residuals.js';
import { sizesFigure } from '../../../src/figures/sizes.js';
import { spectraFigure } from '../../../src/figures/spectra.js';
import { widthFigure, type CaseWidth } from '../../../src/figures/width.js';
import { billingsley } from '../../../src/model/billingsley.js';
import { dnFromR } from '../../../src/model/dc.js';
import { PUBLISHED } from '../../../src/model/published.js';
import type { Analysis } from '../judge.js';
import type { CaseResult, Results } from '../results.js';
import { caseFigures } from './case-figures.js';
import { filterFigures } from './html/filters.js';
import { backgroundFigures } from './html/health.js';
import type { Figure } from './html/html-parts.js';
import { windFigures } from './wind-figure.js';

export interface ReportFigures {
  /** What the page opens with. */
  lead: Figure[];
  sizes: Figure[];
  main: Figure[];
  /** For the comparison of shapes. */
  shapes: Figure[];
  /** The wind log, with the recordings marked. */
  winds: Figure[];
  filters: Figure[];
  backgrounds: Figure[];
  byCase: Figure[][];
}

type Curves = RelationData['curves'];

const RELATION_FIGURES: [RelationData['name'], file: string, caption: string][] = [
  ['f', 'figure6.svg', "The paper's Figure 6. Bars and bands are 95% intervals."],
  [
    'dn',
    'figures/dn-wind.svg',
    'Only light winds constrain d0 and d1, and the two trade off, so judge the curves. The comparison depends on our reading of d_n.',
  ],
  [
    'b',
    'figures/b-f.svg',
    'b = 2f − S in every fit, so a tight line is partly built in. What it tests is the tail slope, S.',
  ],
  [
    'P0',
    'figures/p0-dn.svg',
    'The slope is held at 1, as eq 4 implies. The knee belongs to the clutter, so c0 − q0 should be the same on every radar.',
  ],
  [
    'c',
    'figures/c-dn.svg',
    "The slope is held at −1, as in the paper. c0 reflects the radar's phase noise and Nyquist interval, so another radar can rightly differ.",
  ],
];

function spectrumOf(each: CaseResult): CaseSpectrum[] {
  const { name, foliage, terrain, windMph, median, spectrum, shapes, wavelengthCm = NaN } = each;
  if (!median) return [];
  const { values, grid, dcRemoved } = median;
  const d = dcRemoved ? undefined : values.d;
  const misfit = shapes?.modelFits === false;
  return [{ name, foliage, terrain, windMph, wavelengthCm, ...values, d, grid, measured: spectrum, misfit }];
}

function widthOf({ median, windMph, wavelengthCm = NaN, shapes, ...each }: CaseResult): CaseWidth[] {
  if (!median || median.dcRemoved || windMph === undefined) return [];
  const { widthMps, grid } = median;
  return [
    {
      ...each,
      windMph,
      wavelengthCm,
      widthMps,
      nyquistMps: grid.nyquistMps,
      misfit: shapes?.modelFits === false,
    },
  ];
}

function relationFigures(
  { cases, settings, simulated }: Results,
  { points }: Analysis,
  curves: Curves,
): Figure[] {
  const intervals = new Map(cases.map(({ name, median }) => [name, median?.intervals]));
  const [radar] = cases.flatMap(spectrumOf);
  const billingsleyDn = (windMph: number): number =>
    dnFromR(billingsley(windMph, radar.wavelengthCm).R, settings.dnDefinition, radar.grid);
  const drawn = RELATION_FIGURES.filter(([name]) =>
    curves.some(({ regression }) => regression.relation === name),
  );
  return drawn.map(([name, file, caption]) => {
    const data: RelationData = {
      name,
      points: points.map((point) => ({ ...point, interval: intervals.get(point.name)?.[name] })),
      curves: curves.filter(({ regression }) => regression.relation === name),
      published: PUBLISHED,
      billingsley: name === 'dn' && radar ? billingsleyDn : undefined,
    };
    return { file, svg: relationFigure(data, simulated), caption };
  });
}

function mainFigures(results: Results, analysis: Analysis, curves: Curves): Figure[] {
  const { cases, simulated } = results;
  const spectra = cases.flatMap(spectrumOf);
  const aboutTail =
    results.settings.method === 'paper'
      ? " The paper's method fits only the parabola, so the tails are extrapolated, and left out where the root was clamped."
      : '';
  const figure5 = {
    file: 'figure5.svg',
    svg: spectraFigure(spectra, simulated),
    caption: `The paper's Figure 5: each case's fitted spectrum down to its floor, with the DC line standing d above the AC peak. The small dots are the median of its gates' measured spectra, less the floor. spectra.csv has the numbers.${aboutTail}`,
  };
  const beside = {
    file: 'figures/billingsley.svg',
    svg: billingsleyFigure(spectra, simulated),
    caption:
      "Cases from the lightest wind to the strongest. Billingsley's model is for the same wind and wavelength, and knows nothing of foliage or terrain.",
  };
  if (results.single) return spectra[0]?.windMph ? [figure5, beside] : [figure5];

  const notches = {
    file: 'figures/notch-wind.svg',
    svg: notchFigure(cases, simulated),
    caption:
      'The half-width that an ideal filter must cut to suppress the clutter by 20, 30 and 40 dB, and the rms velocity. They are measured with no model. Bars are 95% intervals, and a value that the floor hides is left out.',
  };
  return [
    figure5,
    ...(cases.some(({ measures }) => measures) ? [notches] : []),
    ...relationFigures(results, analysis, curves),
    beside,
    {
      file: 'figures/width-wind.svg',
      svg: widthFigure(cases.flatMap(widthOf), analysis.constants, PUBLISHED, simulated),
      caption:
        'The standard deviation of velocity, by eq 3. It depends on our reading of d_n where it comes from the published constants.',
    },
  ];
}

function publishedFigures({ cases }: Analysis, simulated: boolean): Figure[] {
  const compared = cases.flatMap(({ size, ...each }) =>
    size ? spectrumOf(each).map((own) => ({ ...own, windMph: size.windMph, published: size.reference })) : [],
  );
  if (!compared.length) return [];
  const caption =
    "The dots are the median of the gates' spectra, with no model. Each panel shows up to four cases.";
  return [{ file: 'figures/published.svg', svg: publishedFigure(compared, simulated), caption }];
}

function sizeFigures({ sizes }: Analysis, simulated: boolean): Figure[] {
  if (sizes.cases.length < 2) return [];
  const caption = "Bars are 95% intervals, which take each case's wind as exact.";
  return [{ file: 'figures/sizes-wind.svg', svg: sizesFigure(sizes, simulated), caption }];
}

function shapeFigures({ cases, single, simulated }: Results): Figure[] {
  const residuals = cases.flatMap(({ name, foliage, median, residual }) =>
    median && residual?.db.length ? { name, foliage, shape: median.values, residual } : [],
  );
  const figures: Figure[] = [];
  if (residuals.length) {
    const caption = "The gates' mean residual in each case, drawn toward zero by as much as chance explains.";
    figures.push({ file: 'figures/residuals.svg', svg: residualsFigure(residuals, simulated), caption });
  }
  if (!single && cases.some(({ shapes }) => shapes)) {
    const caption = "The rms of the gates' mean residual, for each case and shape. Lower is better.";
    figures.push({ file: 'figures/shapes-wind.svg', svg: residualFigure(cases, simulated), caption });
  }
  return figures;
}

export function reportFigures(results: Results, analysis: Analysis, curves: Curves): ReportFigures {
  const main = mainFigures(results, analysis, curves);
  const published = publishedFigures(analysis, results.simulated);
  const leading = [...(published.length && !results.single ? [] : ['figure5.svg']), 'figure6.svg'];
  return {
    lead: [...published, ...main.filter(({ file }) => leading.includes(file))],
    sizes: sizeFigures(analysis, results.simulated),
    main: main.filter(({ file }) => !leading.includes(file)),
    shapes: shapeFigures(results),
    winds: windFigures(results, analysis.clock),
    filters: filterFigures(analysis.filters, results.simulated),
    backgrounds: backgroundFigures(results),
    byCase: results.cases.map(caseFigures),
  };
}
