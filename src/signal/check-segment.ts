import type { GateFault } from '../spectrum/beam.js';
import type { Segment } from '../spectrum/engine.js';
import { bridge, type Run } from './bridge.js';
import { findClipping } from './clipping.js';
import { findDrift, mayShareChanges, removeDrift, type Drift } from './drift.js';
import type { EchoMean, Offset } from './echo-means.js';
import { findGainSteps, undoingFactors, type GainStep } from './gain-steps.js';
import { hasImpulse, IMPULSE_LIMITS, mendImpulses, SUSPECT_SPIKE, type Impulses } from './impulses.js';
import { findOffset, removeOffset } from './offset.js';
import { above, liveGates, lowest } from './ranking.js';
import { multiply, referenceGates, type References } from './references.js';
import { deeplyLimitedPower, measureCompression, type Compression } from './soft-limiting.js';
import { findSpurs, type SpurLine } from './spurs.js';

// Runs the checks on one segment and repairs it in place. The order matters: each fault would mislead the checks
// that follow it.

export interface SegmentCheck {
  /** Whether any sample was changed. */
  changed: boolean;
  faults: Map<number, GateFault>;
  rail?: number;
  compression: Compression[];
  offset?: Offset;
  /** Given if the segment has no empty gate and shows no offset, so that the whole recording can be searched. */
  means?: EchoMean[];
  steps: GainStep[];
  impulses: Map<number, Impulses>;
  /** The spurs of the strong gates, and the tones that the quiet gates have. */
  spurs: SpurLine[];
  tones: SpurLine[];
  /** 1 for each bin up to points / 2 that the spurs spoil. */
  leftOut?: Uint8Array;
  drift?: Drift;
  references: readonly number[];
}

/** A shorter segment is checked only for lost pulses, clipping and offset. */
const LEAST_PULSES = 64;
/** How many gates are looked at: references in the quick checks and in the repair of drift, and quiet gates. */
const GATES = { screen: 12, drift: 30, quiet: 4 };
/** So many gates with a certain impulse show that the whole beam is being struck. */
const STRUCK_GATES = 3;
/** An echo must be this many times stronger than the error of an offset that was removed from it. */
const CLEAR_OF_ERROR = 30;

function referencesOf({ survey, series }: Segment, sound: readonly number[], most: number): References {
  const gates = referenceGates(survey, sound, most);
  return { gates, series: gates.map((gate) => series[gate]) };
}

function mayShare({ survey }: Segment, references: References): boolean {
  const floorShares = references.gates.map((gate) => survey.whitePower[gate] / survey.power[gate]);
  return floorShares.length > 1 && mayShareChanges(references, Math.min(...floorShares));
}

function mendSegmentImpulses(segment: Segment, sound: readonly number[]): Map<number, Impulses> {
  const { series, survey } = segment;
  const struck = above(sound, survey.spike, SUSPECT_SPIKE).filter((gate) => hasImpulse(series[gate]));
  const isStruck = struck.length >= STRUCK_GATES;
  const limit = isStruck ? IMPULSE_LIMITS.keen : IMPULSE_LIMITS.strict;
  const found = new Map<number, Impulses>();
  for (const gate of isStruck ? sound : struck) {
    const own = mendImpulses(series[gate], limit);
    if (own) found.set(gate, own);
  }
  segment.resurvey(found.keys());
  return found;
}

function binsOf(lines: readonly SpurLine[], points: number): Uint8Array | undefined {
  if (!lines.length) return undefined;
  const leftOut = new Uint8Array(points / 2 + 1);
  for (const { first, end } of lines) leftOut.fill(1, first, end);
  return leftOut;
}

/** `gaps` are the segment's lost pulses, which must be bridgeable. */
export function checkSegment(segment: Segment, gaps: readonly Run[]): SegmentCheck {
  const { series, survey, points } = segment;
  const check: SegmentCheck = {
    changed: false,
    faults: new Map(),
    compression: [],
    steps: [],
    impulses: new Map(),
    spurs: [],
    tones: [],
    references: [],
  };
  const repair = (mend: () => void): void => {
    mend();
    segment.resurvey();
    check.changed = true;
  };
  let ignored = new Set<number>();
  const soundGates = (): number[] =>
    liveGates(survey).filter((gate) => !check.faults.has(gate) && !ignored.has(gate));

  // Bridged samples can lie beyond a rail and hide it, so the gaps are blanked for that search.
  if (gaps.length)
    repair(() => series.forEach((iq) => gaps.forEach(({ first, end }) => iq.fill(0, 2 * first, 2 * end))));
  let sound = liveGates(survey);
  const clipping = findClipping(segment, sound);
  check.rail = clipping?.rail;
  for (const gate of clipping?.gates ?? []) check.faults.set(gate, 'clipped');
  if (gaps.length) repair(() => series.forEach((iq) => bridge(iq, gaps)));
  if (clipping || gaps.length) sound = soundGates();

  const { offset, means } = findOffset(segment, sound);
  check.offset = offset;
  check.means = means;
  if (offset) {
    // A gate that was blanked after the offset was added must stay blank.
    repair(() => liveGates(survey).forEach((gate) => removeOffset(series[gate], offset)));
    for (const gate of sound)
      if (survey.power[gate] < CLEAR_OF_ERROR * (offset.errorPower ?? 0)) check.faults.set(gate, 'offset');
    sound = soundGates();
  }
  if (points < LEAST_PULSES) return check;
  check.compression = measureCompression(segment, sound);
  const limitedPower = deeplyLimitedPower(check.compression);
  // Such gates will be left out, and their distortion would pass for other faults.
  if (limitedPower) {
    ignored = new Set(above(sound, survey.power, limitedPower));
    sound = soundGates();
  }

  let references = referencesOf(segment, sound, GATES.screen);
  let isSuspect = mayShare(segment, references);
  if (isSuspect || above(references.gates, survey.spike, SUSPECT_SPIKE).length >= STRUCK_GATES)
    check.steps = findGainSteps(references.series);
  if (check.steps.length) {
    const factors = undoingFactors(check.steps, points);
    repair(() => series.forEach((iq) => multiply(iq, factors)));
  }

  check.impulses = mendSegmentImpulses(segment, sound);
  for (const [gate, { fault }] of check.impulses) if (fault) check.faults.set(gate, fault);
  if (check.impulses.size || check.steps.length) {
    check.changed = true;
    sound = soundGates();
    references = referencesOf(segment, sound, GATES.screen);
    isSuspect = mayShare(segment, references);
  }

  const quiet = lowest(sound, survey.power, GATES.quiet).filter((gate) => !references.gates.includes(gate));
  check.spurs = findSpurs(segment, references.gates, true);
  check.tones = findSpurs(
    segment,
    quiet.sort((x, y) => x - y),
    false,
  );
  check.leftOut = binsOf([...check.spurs, ...check.tones], points);

  if (isSuspect) {
    references = referencesOf(segment, sound, GATES.drift);
    const drift = (check.drift = findDrift(references, check.leftOut));
    if (drift?.isRemovable) repair(() => removeDrift(series, drift));
  }
  check.references = references.gates;
  return check;
}
