import { nyquistMps } from '../../../src/model/dc.js';
import { timeOf } from '../../../src/scans/outline.js';
import { describeSegments, MIN_POINTS, planSegments } from '../../../src/spectrum/segments.js';
import { commonest } from '../../../src/statistics/descriptive.js';
import { short } from '../../../src/text.js';
import type { RecordingOptions } from '../../campaign/campaign.js';
import { unusable, type Ingested } from '../../stages/ingest.js';
import { dwellsInRegion, hasRegion } from '../../stages/region.js';

/** What `--json` prints for a recording. A value that is not known is null. */
interface Inspection {
  format: string;
  simulated: boolean;
  sweeps: number;
  beams: number;
  pulses: number;
  gates: number;
  prt_ms: number | null;
  pulse_spacing_ms: number | null;
  wavelength_cm: number | null;
  nyquist_mps: number | null;
  range_km: number[] | null;
  azimuths_deg: number[];
  /** True if the file has no angles and none were given. */
  azimuths_assumed: boolean;
  elevation_deg: number | null;
  gaps: number;
  rotation_deg_per_s: number | null;
  beams_used: number[];
  azimuths_used_deg: number[];
  /** The first and last gate in the range window, if there is one. */
  gates_used: number[] | null;
  /** When the beams used began and ended, as ISO 8601 in UTC. */
  start_time: string | null;
  end_time: string | null;
  periodogram: string | null;
  notes: string[];
  damage: string[];
  refusal: string | null;
}

function exactTime(ms: number | undefined): string | null {
  return ms === undefined ? null : new Date(ms).toJSON();
}

export function inspectionOf(recording: Ingested, options: RecordingOptions): Inspection {
  const { dwells, wavelengthCm } = recording;
  const region = hasRegion(options) ? dwellsInRegion(recording.used, options) : undefined;
  const used = region ? [...region.keys()] : recording.used;
  const gatesUsed =
    (options.rangeMinKm ?? options.rangeMaxKm) === undefined ? undefined : region?.get(used[0]);
  const { startMs, endMs } = timeOf(used);
  const whole = used.length ? used : dwells.filter((dwell) => !dwell.lost);
  const usual = commonest(whole.map((dwell) => dwell.pulses));
  const {
    pulses,
    gates,
    prtMs,
    pulseStep = 1,
    rangesM,
    elevationDeg,
  } = whole.find((dwell) => dwell.pulses === usual) ?? whole[0];
  const [all, centre] = [dwells, used].map(
    (some) => new Map(some.map((dwell) => [dwell.beam, dwell.azimuthDeg])),
  );
  return {
    format: recording.format,
    simulated: recording.simulated ?? false,
    sweeps: recording.sweeps,
    beams: all.size,
    pulses,
    gates,
    prt_ms: prtMs ?? null,
    pulse_spacing_ms: prtMs ? prtMs * pulseStep : null,
    wavelength_cm: wavelengthCm ?? null,
    nyquist_mps: prtMs && wavelengthCm ? nyquistMps(prtMs * pulseStep, wavelengthCm) : null,
    range_km: rangesM ? [rangesM[0] / 1000, rangesM[gates - 1] / 1000] : null,
    azimuths_deg: [...all.values()],
    azimuths_assumed: recording.anglesAssumed,
    elevation_deg: elevationDeg ?? null,
    gaps: recording.gaps ?? 0,
    rotation_deg_per_s: recording.rotationDegPerS ?? null,
    beams_used: [...centre.keys()],
    azimuths_used_deg: [...centre.values()],
    gates_used: gatesUsed ? [gatesUsed[0], gatesUsed[gatesUsed.length - 1]] : null,
    start_time: exactTime(startMs),
    end_time: exactTime(endMs),
    periodogram: pulses >= MIN_POINTS ? describeSegments(pulses, planSegments(pulses)) : null,
    notes: recording.notes,
    damage: recording.damage,
    refusal: unusable(recording)?.message ?? null,
  };
}

const ASSUMED_ANGLES =
  'The file has no angles. Unless first_azimuth_deg and beam_step_deg say otherwise, beam 0 is at 0° and the beams are 1° apart.';

/** "40–49, 130–139". */
function spans(numbers: readonly number[]): string {
  const starts = numbers.filter((n, i) => n !== numbers[i - 1] + 1);
  const ends = numbers.filter((n, i) => n !== numbers[i + 1] - 1);
  return starts.map((start, i) => (start === ends[i] ? start : `${start}–${ends[i]}`)).join(', ');
}

export function inspectionText(found: Inspection): string {
  const arc = (azimuths: number[]): string =>
    `azimuth ${short(azimuths[0], 5)}°${azimuths.length > 1 ? ` to ${short(azimuths.at(-1), 5)}°` : ''}${found.azimuths_assumed ? ' (assumed)' : ''}`;
  const rows = [
    ['format', found.format + (found.simulated ? ', simulated' : '')],
    [
      'beams',
      `${found.beams}, ${arc(found.azimuths_deg)}${found.elevation_deg === null ? '' : `, elevation ${short(found.elevation_deg, 3)}°`}`,
    ],
    ['pulses', found.periodogram ?? `${found.pulses}`],
    [
      'gates',
      `${found.gates}, ${found.range_km ? `${found.range_km.map((km) => short(km)).join(' to ')} km` : 'ranges not in the file'}`,
    ],
    ['PRT', found.prt_ms ? `${short(found.prt_ms, 5)} ms` : 'not in the file: give prt_ms'],
    [
      'wavelength',
      found.wavelength_cm ? `${short(found.wavelength_cm, 5)} cm` : 'not in the file: give wavelength_cm',
    ],
    ['Nyquist', found.nyquist_mps ? `${short(found.nyquist_mps)} m/s` : 'unknown'],
    ['gaps', `${found.gaps}`],
    found.refusal
      ? ['unusable', found.refusal]
      : ['beams used', `${spans(found.beams_used)}, ${arc(found.azimuths_used_deg)}`],
    ...(found.gates_used ? [['gates used', found.gates_used.join('–')]] : []),
    ['time', found.start_time ? `${found.start_time} to ${found.end_time} (UTC)` : 'not in the file'],
    ...(found.azimuths_assumed ? [['note', ASSUMED_ANGLES]] : []),
    ...found.notes.map((note) => ['note', note]),
    ...found.damage.map((damage) => ['damage', damage]),
  ];
  return rows.map(([name, text]) => `  ${name.padEnd(12)}${text}`).join('\n');
}
