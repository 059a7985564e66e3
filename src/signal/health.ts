// What the checks of the time series found. It is stored with the fits and written to run.json, hence the keys' style.

/** A fault that was not found is absent. Counts are over the beams that were used. */
export interface Findings {
  /** Beams whose samples hold the transmitter's phase. `burst_gate` is a gate that could supply it, if one was found. */
  transmit_phase?: BeamCount & { burst_gate?: number };
  /** Beams in which H and V seem to take turns. */
  alternating?: BeamCount;
  /** Beams whose gates seem to be pulses, and whose pulses gates. */
  swapped_axes?: BeamCount;
  lost_pulses?: {
    pulses: number;
    longest_gap_pulses: number;
    /** Beams whose gaps were too long to bridge, so that only the unbroken runs between them were used. */
    beams_cut: number;
    /** The shortest periodogram of those beams. */
    fewest_points?: number;
    gates_left_out: number;
  };
  /** `rail` is the largest value of I or Q, in the file's units. */
  clipping?: { rail: number; gates_left_out: number };
  /** `from_db` is the power above which gates are compressed, as 10 log10 of mean I² + Q². */
  soft_limiting?: { from_db: number; gates_left_out: number };
  /** `steps` are those that a beam's gates share. A gate with a step of its own is left out. */
  gain_steps?: { steps: number; largest_db: number; largest_deg: number; gates_left_out: number };
  impulses?: { samples: number; gates: number; highest_over_floor_db: number; gates_left_out: number };
  spurs?: { lines: Spur[]; gates_left_out: number };
  /** The largest of the beams' offsets, in the file's units. `beams` is 0 if only all beams together show it. */
  offset?: { i: number; q: number; over_noise_db: number; beams: number; gates_left_out: number };
  /**
   * The largest rms values within a periodogram. `beams_removed` had the strong steady gates that removal needs.
   * In `beams_in_doubt` the gates may instead all be seeing one echo.
   */
  drift?: {
    rms_deg: number;
    rms_db: number;
    beams: number;
    beams_removed: number;
    beams_in_doubt: number;
    gates_left_out: number;
  };
  /** `last_gate` is the farthest that the transmitter's leakage spoils. */
  leakage?: BeamCount & { last_gate: number };
  /** `level_db` is their power over the main lobe's: the median of the `beams` that show them. */
  sidelobes?: BeamCount & { level_db: number };
  /** Phase noise that rises as 1 / f^`exponent` and was not all removed as drift. It equals the white floor at `corner_hz`. */
  phase_noise?: { exponent: number; corner_hz: number };
  /** The largest share of their AC power that a beam's gates still have in common. */
  shared_fraction?: number;
}

interface BeamCount {
  beams: number;
  gates_left_out: number;
}

export interface Spur {
  /** Its distance from zero Doppler, after any aliasing. */
  frequency_hz: number;
  /** Over the spectrum beside it. */
  height_db: number;
  /** The bins that it spoils on each side of zero, and their width. */
  bins: number;
  bin_hz: number;
}

export interface RadarHealth extends Findings {
  /** False if repairs were turned off, so that the faults are still in the spectra. */
  repaired: boolean;
}

/** Spurs within two bins of each other are one, and keep the highest's values. */
export function mergeSpurs(spurs: readonly Spur[]): Spur[] {
  const distinct: Spur[] = [];
  for (const spur of spurs.toSorted((x, y) => y.height_db - x.height_db))
    if (
      !distinct.some(
        (other) => Math.abs(other.frequency_hz - spur.frequency_hz) < 2 * Math.max(other.bin_hz, spur.bin_hz),
      )
    )
      distinct.push(spur);
  return distinct.sort((x, y) => x.frequency_hz - y.frequency_hz);
}

type Merge<T> = (x: T, y: T) => T;
type Merges<T> = { [Key in keyof T]-?: Merge<NonNullable<T[Key]>> };

const sum: Merge<number> = (x, y) => x + y;
const { max, min } = Math;

/** Merges two records key by key. A key that only one has is kept as it is. */
function byKey<T extends object>(merges: Merges<T>): Merge<T> {
  return (x, y) => {
    const merged = { ...x };
    for (const key of Object.keys(y) as (keyof T)[]) {
      const [own, other] = [x[key], y[key]];
      if (other != null) merged[key] = own == null ? other : merges[key](own, other);
    }
    return merged;
  };
}

type Found<Key extends keyof Findings> = NonNullable<Findings[Key]>;

const BEAM_COUNT: Merges<BeamCount> = { beams: sum, gates_left_out: sum };

/** The findings of two beams or recordings together: counts add, and sizes keep the worst. */
export const mergeFindings = byKey<Findings>({
  transmit_phase: byKey<Found<'transmit_phase'>>({ ...BEAM_COUNT, burst_gate: min }),
  alternating: byKey<BeamCount>(BEAM_COUNT),
  swapped_axes: byKey<BeamCount>(BEAM_COUNT),
  lost_pulses: byKey<Found<'lost_pulses'>>({
    pulses: sum,
    longest_gap_pulses: max,
    beams_cut: sum,
    fewest_points: min,
    gates_left_out: sum,
  }),
  clipping: byKey<Found<'clipping'>>({ rail: max, gates_left_out: sum }),
  soft_limiting: byKey<Found<'soft_limiting'>>({ from_db: min, gates_left_out: sum }),
  gain_steps: byKey<Found<'gain_steps'>>({
    steps: sum,
    largest_db: max,
    largest_deg: max,
    gates_left_out: sum,
  }),
  impulses: byKey<Found<'impulses'>>({
    samples: sum,
    gates: sum,
    highest_over_floor_db: max,
    gates_left_out: sum,
  }),
  spurs: byKey<Found<'spurs'>>({ lines: (x, y) => mergeSpurs([...x, ...y]), gates_left_out: sum }),
  offset: (x, y) => ({
    ...(x.over_noise_db > y.over_noise_db ? x : y),
    beams: x.beams + y.beams,
    gates_left_out: x.gates_left_out + y.gates_left_out,
  }),
  drift: byKey<Found<'drift'>>({
    rms_deg: max,
    rms_db: max,
    beams: sum,
    beams_removed: sum,
    beams_in_doubt: sum,
    gates_left_out: sum,
  }),
  leakage: byKey<Found<'leakage'>>({ ...BEAM_COUNT, last_gate: max }),
  sidelobes: byKey<Found<'sidelobes'>>({ ...BEAM_COUNT, level_db: max }),
  phase_noise: (x, y) => (x.corner_hz > y.corner_hz ? x : y),
  shared_fraction: max,
});
