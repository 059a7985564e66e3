import { CASE } from '../../../../src/cases/thresholds.js';
import { count, list, short } from '../../../../src/text.js';
import { gateCount, type Results } from '../../results.js';

// The report's methods paragraph, written so that it can go into a paper as it stands.

type Sentences = (string | false)[];

function distinct(values: readonly string[]): string {
  return list([...new Set(values)], 4);
}

function recordings({ settings, inputs, simulated, version }: Results): Sentences {
  const summaries = inputs.flatMap((input) => input.summary ?? []);
  return [
    `${simulated ? 'Simulated' : 'Recorded'} I/Q from ${count(summaries.length, 'recording')} (wavelength ${distinct(summaries.map((each) => short(each.wavelengthCm)))} cm,`,
    `PRT ${distinct(summaries.map((each) => short(each.prtMs)))} ms) was processed with clutterfit ${version}.`,
    summaries.some(({ health }) => health) &&
      `The time series were checked for faults of the radar${settings.repair === 'yes' ? ', which were repaired or left out' : ', but not repaired'}.`,
    `Beams in the centre ${settings.centreDeg}° were kept, and Hann-windowed periodograms computed with the mean retained (${distinct(summaries.flatMap((each) => each.periodograms))}).`,
    summaries.some((each) => each.noiseSource === 'unknown') &&
      'In some recordings the receiver noise could not be measured.',
  ];
}

function gateFits({ settings, cases }: Results): Sentences {
  const { method, q0Db } = settings;
  const fit =
    method === 'paper'
      ? `by least squares in dB to its eq 2, over the bins more than ${q0Db} dB above the floor`
      : `by maximising the Whittle likelihood of its eq 3 plus a floor, with the knee ${q0Db === null ? 'free' : `assumed ${q0Db} dB above the floor`}`;
  const usable = cases.reduce((sum, each) => sum + (each.counts.ok ?? 0), 0);
  const examined = cases.reduce((sum, each) => sum + gateCount(each.counts), 0);
  return [
    'The background of receiver noise, clear air and rain was measured by range and velocity from the weakest gates nearby.',
    `On top of it, the quadratic clutter model of Curtis, Zrnić and Yu (2009) was fitted to each gate ${fit}.`,
    q0Db !== null && "The results therefore depend on the radar's floor.",
    `Gates were chosen by their power over the background, and needed an AC peak ${settings.minAcDb} dB above the floor.`,
    `One was left out if it held another echo: an asymmetry beyond ${settings.maxAsymmetrySigma} standard deviations, a pedestal beyond ${settings.maxMisfitSigma} of the other gates', or a line ${settings.maxLineDb} dB above the model; ${usable} of ${examined} gates were used.`,
    `c was taken from the gates whose floor stood ${settings.minFloorDb} dB above the receiver noise${q0Db === null ? '; others counted for the shape if they showed the knee' : ''}.`,
    cases.some((each) => each.cIsLowerBound) &&
      'Where that noise or the tail hid the floor, c is a lower bound.',
  ];
}

function caseMedians({ settings, cases }: Results): Sentences {
  const dn =
    settings.dnDefinition === 'density'
      ? '10 log10(1 + R / (1 m/s)), where R is the DC power over the AC peak density'
      : 'd − 10 log10 N';
  const shapes = cases.find((each) => each.shapes)?.shapes;
  return [
    `Each case is the geometric median of its gates in ln b, ${settings.method === 'paper' ? 'aP0/b²' : 'ln |S|'}, P0 and ln R, with 95% intervals from a jackknife over beams.`,
    settings.q0Db === null &&
      'It was corrected for the bias of a free knee by refitting a sample of the gates with their knees drawn to one shared level.',
    `d_n was taken as ${dn}; the paper does not define it.`,
    cases.some((each) => each.measures) &&
      "Notch half-widths and the rms width were summed from each gate's periodogram less its floor and background, with no model, and their medians taken over the gates that show the most of the tail.",
    cases.some((each) => each.filters?.rows.length) &&
      `The suppression of each clutter filter on ${settings.filterPulses} pulses was worked out from the strongest gates' measured spectra, with the phase noise and without the background.`,
    cases.some((each) => each.worstCells) &&
      "Figures for nine cells in ten were corrected for the scatter of one gate's estimate.",
    shapes !== undefined &&
      `The shapes ${list(shapes.results.map(({ shape }) => shape))} were fitted gate by gate to a sample of each case, and ranked by Akaike's criterion.`,
    cases.some((each) => each.residual) &&
      "The misfit of eq 3 is the rms of the gates' mean residual. How far it moves each value was measured by fitting again over four other ranges of the spectrum, and is part of the intervals.",
    cases.some((each) => each.parabolaGain) &&
      `A parabola and a straight line were fitted by least squares in dB to each gate's spectrum more than ${CASE.claimOverFloorDb} dB above its floor; the gain is the median rms distance between the two.`,
    cases.some((each) => each.median && each.windMph !== undefined) &&
      `The width ratio is the stretch in velocity that best superposes the published spectrum on the top ${CASE.widthDepthDb} dB of the measured one, with a free level. The clutter was held to differ where a 95% interval lay wholly beyond ${settings.widthTolerancePercent}% in width or ${settings.dnToleranceDb} dB in d_n.`,
  ];
}

function regressions({ cases, settings }: Results): Sentences {
  const spread = cases.some((each) => each.windSpreadMph) ? ' (allowing for its spread in the log)' : '';
  return [
    `The constants are unweighted least-squares fits to the ${count(cases.filter((each) => each.median).length, 'case')}, with a natural logarithm of wind in mph;`,
    'a case was left out of any fit that it would have spoilt, as the notes to the table say.',
    `Their 95% intervals come from a parametric bootstrap that carries sampling error, scatter between cases, error in the logged wind${spread}, the misfit of eq 3 and the method's own bias.`,
    `Comparisons are adjusted by Holm's method. The random seed was ${settings.seed}.`,
  ];
}

export function methodsParagraph(results: Results): string {
  const parts = [recordings, gateFits, caseMedians, ...(results.single ? [] : [regressions])];
  return parts
    .flatMap((part) => part(results))
    .filter(Boolean)
    .join(' ');
}

export const CITATION =
  'Curtis, C. D., D. S. Zrnić and T.-Y. Yu, 2009: Spectral characterization of ground clutter using the NWRT. 34th Conference on Radar Meteorology, American Meteorological Society, P10.15.';
