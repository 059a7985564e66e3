import type { Findings, RadarHealth } from '../../../../src/signal/health.js';
import { count, list, short } from '../../../../src/text.js';

// One account for each fault of the time series: what was found, how much, and what was done about it.

export function decibels(db: number): string {
  // Rounding first keeps −0.04 from showing as −0.0.
  return `${Number(db.toFixed(1)).toFixed(1)} dB`;
}

function gatesLeftOut(gates: number, why: string): string {
  return gates ? ` ${count(gates, 'gate')} ${why} ${gates === 1 ? 'was' : 'were'} left out.` : '';
}

const NOT_REPAIRED = ' Repairs are off, so this is still in the results.';

type Account<Key extends keyof Findings> = (found: NonNullable<Findings[Key]>, repaired: boolean) => string;

const ACCOUNTS: { [Key in keyof Findings]-?: Account<Key> } = {
  transmit_phase({ beams, burst_gate, gates_left_out }) {
    const cure =
      burst_gate === undefined
        ? "No gate holds a burst of steady amplitude. Set --cohere yes if the file stores the burst's phase, and otherwise record the burst."
        : burst_gate
          ? `Set --cohere yes, and for an array --burst-gate ${burst_gate}: that gate is steady enough to hold the burst.`
          : 'Set --cohere yes to remove it.';
    return `The transmitter's phase is still in the samples, as from a magnetron or an SZ code: in ${count(beams, 'beam')} the echoes keep their amplitude while their phase jumps.${gatesLeftOut(gates_left_out, 'with it')} ${cure}`;
  },
  alternating: ({ beams, gates_left_out }) =>
    `Alternating pulses: in ${count(beams, 'beam')} the even and the odd pulses differ, as if H and V were sent in turn.${gatesLeftOut(gates_left_out, 'of those beams')} Set --alternating even-h, or odd-h if the first pulse is V, to take every second pulse; or --alternating no if they were not.`,
  swapped_axes: ({ beams, gates_left_out }) =>
    `Pulses and gates seem to be swapped: in ${count(beams, 'beam')} the samples change slowly from gate to gate, and jump from pulse to pulse.${gatesLeftOut(gates_left_out, 'of those beams')} Name the array's axes with those two exchanged, as in --axes ${beams > 1 ? 'beam,gate,pulse' : 'gate,pulse'}.`,
  lost_pulses({ pulses, longest_gap_pulses, beams_cut, fewest_points, gates_left_out }, repaired) {
    const found = `Lost pulses: ${count(pulses, 'pulse')} held only zeros, NaN, a fill value or noise, at most ${longest_gap_pulses} in a row.`;
    if (!repaired) return found + NOT_REPAIRED;
    const cut = beams_cut
      ? ` In ${count(beams_cut, 'beam')} only the unbroken runs were used, in periodograms of ${fewest_points} points or more.`
      : '';
    const bridged = beams_cut || gates_left_out ? ' Any short gaps were bridged.' : ' The gaps were bridged.';
    return found + bridged + cut + gatesLeftOut(gates_left_out, 'in beams with no long enough run');
  },
  clipping: ({ rail, gates_left_out }) =>
    `Clipping: I or Q stops at a rail of up to ${short(rail, 6)}.${gatesLeftOut(gates_left_out, 'at the rail')} Lower the receiver's gain to keep the strongest echoes.`,
  soft_limiting: ({ from_db, gates_left_out }) =>
    `Soft limiting: the receiver compresses echoes whose power is over ${decibels(from_db)}.${gatesLeftOut(gates_left_out, 'of such power')}`,
  gain_steps({ steps, largest_db, largest_deg, gates_left_out }, repaired) {
    const shared = steps
      ? ` the gates of a beam jumped together ${count(steps, 'time')}, by up to ${short(largest_db, 2)} dB and ${short(largest_deg, 2)}°.${repaired ? ' The steps were divided out.' : NOT_REPAIRED}`
      : '';
    return `Gain steps:${shared}${gatesLeftOut(gates_left_out, 'with a step that other gates do not share')}`;
  },
  impulses: ({ samples, gates, highest_over_floor_db, gates_left_out }, repaired) =>
    `Impulses: ${count(samples, 'sample')} in ${count(gates, 'gate')} stood out from the pulses on either side, by up to ${decibels(highest_over_floor_db)} over the floor.` +
    (!repaired ? NOT_REPAIRED : gates_left_out < gates ? ' They were bridged.' : '') +
    gatesLeftOut(gates_left_out, 'with too many to bridge'),
  spurs({ lines, gates_left_out }, repaired) {
    const bins = Math.max(...lines.map((line) => line.bins));
    const height = Math.max(...lines.map((line) => line.height_db));
    const done = ` Up to ${count(bins, 'bin')} around each were left out, at +v and −v.`;
    return (
      `Spurs: the gates share ${lines.length === 1 ? 'a line' : `${lines.length} lines`} at ${spurFrequencies(lines)}, up to ${decibels(height)} over the spectrum.` +
      (repaired ? done : NOT_REPAIRED) +
      gatesLeftOut(gates_left_out, 'with too little spectrum between the lines')
    );
  },
  offset: ({ i, q, over_noise_db, beams, gates_left_out }, repaired) =>
    `Receiver offset: the quietest gates of ${beams ? count(beams, 'beam') : 'all beams together'} share a constant of up to I = ${short(i)}, Q = ${short(q)}, which is ${decibels(over_noise_db)} relative to their noise.` +
    (!repaired ? NOT_REPAIRED : beams ? ' It was removed from every gate of those beams.' : '') +
    gatesLeftOut(gates_left_out, 'in beams with no empty gate to measure it'),
  drift({ rms_deg, rms_db, beams, beams_removed, beams_in_doubt, gates_left_out }, repaired) {
    const sizes = [
      rms_deg ? `${short(rms_deg, 2)}° in phase` : '',
      rms_db ? `${short(rms_db, 2)} dB in gain` : '',
    ];
    const tooFew = beams - beams_removed - beams_in_doubt;
    const done: string[] = [];
    if (beams_removed)
      done.push(repaired ? ` Its slow part was removed in ${count(beams_removed, 'beam')}.` : NOT_REPAIRED);
    if (tooFew) done.push(` In ${count(tooFew, 'beam')} too few gates are strong enough to remove it.`);
    if (beams_in_doubt)
      done.push(
        ` In ${count(beams_in_doubt, 'beam')} it was not removed, since those gates lie close together and may all see one echo.`,
      );
    return (
      `Shared ${rms_deg ? 'phase' : 'gain'} drift: the gates of ${count(beams, 'beam')} wander together, by up to ${list(sizes.filter(Boolean))} (rms).` +
      done.join('') +
      gatesLeftOut(gates_left_out, 'dominated by it')
    );
  },
  leakage: ({ beams, last_gate, gates_left_out }) =>
    `Transmitter leakage: in ${count(beams, 'beam')} the first gates, as far as gate ${last_gate}, hold one steady series that the others lack.${gatesLeftOut(gates_left_out, 'with much of it')}`,
  sidelobes: ({ beams, level_db, gates_left_out }) =>
    `Range sidelobes: in ${count(beams, 'beam')} one strong echo reaches many other gates, at roughly ${decibels(level_db)}.${gatesLeftOut(gates_left_out, 'with much of such a shared echo')}`,
  phase_noise: ({ exponent, corner_hz }) =>
    `Phase noise with a skirt: below about ${short(corner_hz, 2)} Hz, the noise that the strong gates share rises as 1/f${exponent === 1 ? '' : `^${exponent}`}. The fits take that as the radar's, not the clutter's.`,
  shared_fraction: (fraction) =>
    `The gates are not independent: they have up to ${Math.round(100 * fraction)}% of their AC power in common, and the intervals are widened for that.`,
};

/** "50 and 150 Hz", each to the precision of a bin. */
export function spurFrequencies(lines: NonNullable<Findings['spurs']>['lines']): string {
  const digits = (binHz: number): number => Math.min(3, Math.max(0, Math.ceil(-Math.log10(binHz))));
  return `${list(lines.map(({ frequency_hz, bin_hz }) => frequency_hz.toFixed(digits(bin_hz))))} Hz`;
}

export const FINDING_NAMES = Object.keys(ACCOUNTS) as (keyof Findings)[];

/** The account of one fault; none if it was not found. */
export function accountOf(name: keyof Findings, health: RadarHealth): string | undefined {
  const found = health[name];
  return found === undefined ? undefined : (ACCOUNTS[name] as Account<typeof name>)(found, health.repaired);
}
