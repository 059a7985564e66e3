import { InputError, messageOf, UsageError } from '../../src/errors.js';
import { bearingDeg, turnDeg } from '../../src/formats/angles.js';
import type { Dwell, Recording } from '../../src/formats/recording.js';
import { evenRanges } from '../../src/formats/scalars.js';
import { profilerNotes } from '../../src/formats/wavelengths.js';
import { memo } from '../../src/memo.js';
import { nyquistMps } from '../../src/model/dc.js';
import { outlineOf, timeOf } from '../../src/scans/outline.js';
import { breaksOff } from '../../src/scans/seams.js';
import { centreDwells, type PointedDwell } from '../../src/sector.js';
import { rotationWidthMps } from '../../src/simulation/series.js';
import { count, short } from '../../src/text.js';
import type { RecordingOptions } from '../campaign/campaign.js';
import { checkField, columnName, flagName } from '../campaign/field.js';
import { RECORDING_FIELDS } from '../campaign/recording-fields.js';

// Stage 1: picks the beams of the centre. A value that the user gave replaces the one in the file, with a note.

/** A recording as the later stages see it. Its `dwells` have azimuths, and the user's PRT and ranges. */
export interface Ingested extends Recording {
  dwells: PointedDwell[];
  /** The whole dwells in the centre. */
  used: PointedDwell[];
  sweeps: number;
  /** Set when neither the file nor the user gave the first azimuth or the step, so that 0° or 1° was taken. */
  anglesAssumed: boolean;
  /** False if the user has said whether H and V take turns. */
  mayAlternate: boolean;
  /** UTC time of the first and the last pulse of `used`, in milliseconds since 1970, where the file has a clock. */
  startMs?: number;
  endMs?: number;
}

/** Outside these Nyquist velocities, a PRT or wavelength in the wrong unit is likelier than such a radar. */
const USUAL_NYQUIST_MPS = [1, 150];
/**
 * A PRT over LONG_PRT_MS that gives a Nyquist velocity under LEAST_NYQUIST_MPS is taken for a cloud radar's PRT that
 * was typed in microseconds.
 */
const [LONG_PRT_MS, LEAST_NYQUIST_MPS] = [20, 0.1];

function nyquistOf(dwell: Dwell | undefined, wavelengthCm: number | undefined): number {
  return nyquistMps((dwell?.prtMs ?? NaN) * (dwell?.pulseStep ?? 1), wavelengthCm ?? NaN);
}

function differs(given: number, own: number): boolean {
  return Math.abs(given - own) > 1e-3 * Math.abs(own);
}

const PIECE_NOTE =
  'Its scan begins or ends within a dwell. If the sector goes on in another file, give both the same case, or its centre is wrong.';

export function ingest(recording: Recording, options: RecordingOptions, centreDeg: number): Ingested {
  const notes = new Set(recording.notes);
  const noted = new Set<string>();
  const choose = (
    key: keyof RecordingOptions,
    own: number | undefined,
    given = options[key] as number | undefined,
  ): number | undefined => {
    if (given !== undefined && own !== undefined && differs(given, own) && !noted.has(key)) {
      noted.add(key);
      notes.add(`${columnName(key)} ${short(given, 6)} overrides the file's ${short(own, 6)}.`);
    }
    return given ?? own;
  };

  const { firstAzimuthDeg, beamStepDeg, firstGateM, gateSpacingM } = options;
  const [first] = recording.dwells;
  const second = recording.dwells.find((dwell) => dwell.beam !== first.beam);
  const ownStepDeg =
    turnDeg(first.azimuthDeg ?? NaN, second?.azimuthDeg ?? NaN) / ((second?.beam ?? NaN) - first.beam) ||
    undefined;
  const stepDeg = choose('beamStepDeg', ownStepDeg) ?? 1;
  const ownStartDeg = first.azimuthDeg === undefined ? undefined : first.azimuthDeg - first.beam * stepDeg;
  const startDeg = choose('firstAzimuthDeg', ownStartDeg) ?? 0;
  const azimuthOf = ({ azimuthDeg, beam }: Dwell): number => {
    if (azimuthDeg === undefined || beamStepDeg !== undefined) return bearingDeg(startDeg + beam * stepDeg);
    return firstAzimuthDeg === undefined
      ? azimuthDeg
      : bearingDeg(azimuthDeg + startDeg - (ownStartDeg ?? 0));
  };
  const evenly = memo((gates: number) => evenRanges(firstGateM ?? 0, gateSpacingM ?? NaN, gates));
  const shifted = memo((own: readonly number[]) => {
    const startM = choose('firstGateM', own[0]) ?? 0;
    choose('gateSpacingM', own.length > 1 ? own[1] - own[0] : undefined);
    return (
      evenRanges(startM, gateSpacingM ?? NaN, own.length) ?? own.map((rangeM) => rangeM + (startM - own[0]))
    );
  });

  const originals = new Map<Dwell, Dwell>();
  const dwells = recording.dwells.map((own) => {
    const rangesM = own.rangesM ? shifted(own.rangesM) : evenly(own.gates);
    const dwell = { ...own, azimuthDeg: azimuthOf(own), prtMs: choose('prtMs', own.prtMs), rangesM };
    originals.set(dwell, own);
    return dwell;
  });
  const centre = centreDwells(dwells, {
    centreDeg,
    centreAzimuthDeg: options.centreAzimuthDeg,
    sweep: options.sweep,
  });
  const used = centre.dwells.filter((dwell) => !dwell.lost);
  if (used.length < centre.dwells.length)
    notes.add(`${count(centre.dwells.length - used.length, 'beam')} in the centre could not be used.`);
  // Several sweeps show the whole sector between them, and a damaged file has a note of its own.
  const centredOnItself = options.centreAzimuthDeg === undefined && centreDeg < 360 && centre.sweeps === 1;
  const isSound = !recording.damage.length && !recording.rotationDegPerS;
  if (centredOnItself && isSound && breaksOff([outlineOf(recording)])) notes.add(PIECE_NOTE);
  const wavelengthCm = choose('wavelengthCm', recording.wavelengthCm);
  const nyquist = nyquistOf(used[0], wavelengthCm);
  const isUsers = options.prtMs !== undefined || options.wavelengthCm !== undefined;
  if (isUsers && (nyquist < USUAL_NYQUIST_MPS[0] || nyquist > USUAL_NYQUIST_MPS[1]))
    notes.add(
      `A PRT of ${short(used[0].prtMs, 5)} ms at ${short(wavelengthCm, 5)} cm gives a Nyquist velocity of ${short(nyquist, 3)} m/s, which is unusual for a weather radar. Check both units.`,
    );
  for (const note of profilerNotes(options.wavelengthCm)) notes.add(note);
  const original = (dwell: Dwell): Dwell => originals.get(dwell) ?? dwell;
  return {
    ...recording,
    dwells,
    used,
    sweeps: centre.sweeps,
    anglesAssumed:
      first.azimuthDeg === undefined &&
      (firstAzimuthDeg === undefined || (beamStepDeg === undefined && second !== undefined)),
    mayAlternate: options.alternating === undefined,
    ...timeOf(used),
    wavelengthCm,
    dopplerSign: choose('dopplerSign', recording.dopplerSign) === 1 ? 1 : -1,
    notes: [...notes, ...centre.notes],
    prepare: async (some) => recording.prepare?.(some.map(original)),
    read: (dwell, ...rest) => recording.read(original(dwell), ...rest),
  };
}

/** A value that the fit cannot do without. */
export function required(key: 'prtMs' | 'wavelengthCm', value: number | undefined): number {
  const cure = `give ${columnName(key)} in the sheet, or --${flagName(key)}`;
  if (value === undefined)
    throw new UsageError(`It does not hold its ${RECORDING_FIELDS[key].meaning}: ${cure}.`);
  try {
    return checkField(RECORDING_FIELDS[key], value);
  } catch (error) {
    throw new UsageError(
      `Its ${RECORDING_FIELDS[key].meaning}, ${messageOf(error)}. To override it, ${cure}.`,
    );
  }
}

/** Why a recording's spectra would say nothing of the wind, if so. */
export function unusable(recording: Ingested): InputError | undefined {
  const { rotationDegPerS, wavelengthCm } = recording;
  if (rotationDegPerS) {
    const stepped = recording.mayBeStepped
      ? " Its angles change in even steps, as a turning antenna's do when they are held between updates. If the beam did stand still between steps, set --stepped yes."
      : '';
    const width = wavelengthCm
      ? ` by about ${short(rotationWidthMps(rotationDegPerS, 1, wavelengthCm), 2)} m/s for a 1° beam`
      : '';
    return new InputError(
      `The antenna was rotating, at ${short(rotationDegPerS, 3)}°/s. Rotation broadens the spectrum${width}, so its widths are not the wind's. Record with the antenna still during each dwell.${stepped}`,
    );
  }
  const prtMs = recording.used[0]?.prtMs ?? 0;
  const nyquist = nyquistOf(recording.used[0], wavelengthCm);
  if (prtMs > LONG_PRT_MS && nyquist < LEAST_NYQUIST_MPS)
    return new UsageError(
      `A PRT of ${short(prtMs, 5)} ms is not plausible at ${short(wavelengthCm, 5)} cm: the Nyquist velocity would be ${short(nyquist, 2)} m/s. If it is in microseconds, give prt_ms ${short(prtMs / 1000, 5)}.`,
    );
  return recording.used.length
    ? undefined
    : new InputError(
        `No whole dwell is left in its centre. ${recording.damage[0] ?? recording.notes.join(' ')}`,
      );
}
