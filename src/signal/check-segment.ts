import type { GateFault } from '../spectrum/beam.js';
import type { Segment } from '../spectrum/engine.js';
import { bridge, type Run } from './repair/bridge.js';
import { findClipping } from './checks/clipping.js';
import { findDrift, lookForSharing, type Drift, type QuickLook } from './drift/find-drift.js';
import type { EchoMean, Offset } from './checks/offset-under-echoes.js';
import { findGainSteps } from './checks/gain-steps.js';
import { hasImpulse, mendImpulses, type Impulses } from './checks/impulses.js';
import { findOffset } from './checks/offset.js';
import { multiply, removeDrift, removeOffset, undoingFactors, type GainStep } from './repair/corrections.js';
import { above, liveGates, lowest, referenceGates, type References } from './choose-gates.js';
import { deeplyLimitedPower, measureCompression, type Compression } from './checks/soft-limiting.js';
import { findSpurs, type SpurLine } from './checks/spurs.js';
import { findSharedEchoes, type SharedEcho } from './checks/shared-echo/find.js';
import type { PhaseSharing } from './drift/skirt.js';
import { SIGNAL } from './thresholds.js';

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
  sharedEchoes: SharedEcho[];
  drift?: Drift;
  /** Evidence of the phase noise's shape, which is judged over the whole recording. */
  phaseSharing?: PhaseSharing;
  references: readonly number[];
}

function referencesOf({ survey, series }: Segment, sound: readonly number[], most: number): References {
  const gates = referenceGates(survey, sound, most);
  return { gates, series: gates.map((gate) => series[gate]) };
}

function lookAt({ survey }: Segment, references: References): QuickLook | undefined {
  const floorShares = references.gates.map((gate) => survey.whitePower[gate] / survey.power[gate]);
  return floorShares.length > 1 ? lookForSharing(references, Math.min(...floorShares)) : undefined;
}

function mendSegmentImpulses(segment: Segment, sound: readonly number[]): Map<number, Impulses> {
  const { series, survey } = segment;
  const struck = above(sound, survey.spike, SIGNAL.suspectSpike).filter((gate) => hasImpulse(series[gate]));
  const isStruck = struck.length >= SIGNAL.struckGates;
  const limit = isStruck ? SIGNAL.keenImpulse : SIGNAL.strictImpulse;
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
    sharedEchoes: [],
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
      if (survey.power[gate] < SIGNAL.clearOfOffsetError * (offset.errorPower ?? 0))
        check.faults.set(gate, 'offset');
    sound = soundGates();
  }
  if (points < SIGNAL.leastPulses) return check;
  check.compression = measureCompression(segment, sound);
  const limitedPower = deeplyLimitedPower(check.compression);
  // Such gates will be left out, and their distortion would pass for other faults.
  if (limitedPower) {
    ignored = new Set(above(sound, survey.power, limitedPower));
    sound = soundGates();
  }

  let references = referencesOf(segment, sound, SIGNAL.screenGates);
  let look = lookAt(segment, references);
  if (
    look?.isSuspect ||
    above(references.gates, survey.spike, SIGNAL.suspectSpike).length >= SIGNAL.struckGates
  )
    check.steps = findGainSteps(references.series);
  if (check.steps.length) {
    const factors = undoingFactors(check.steps, points);
    repair(() => series.forEach((iq) => multiply(iq, factors)));
  }

  check.impulses = mendSegmentImpulses(segment, sound);
  for (const [gate, { fault }] of check.impulses) if (fault) check.faults.set(gate, fault);
  const isMended = check.impulses.size > 0 || check.steps.length > 0;
  if (isMended) {
    check.changed = true;
    sound = soundGates();
  }

  check.sharedEchoes = findSharedEchoes(segment, sound);
  for (const { fault, gates } of check.sharedEchoes) for (const gate of gates) check.faults.set(gate, fault);
  if (isMended || check.sharedEchoes.length) {
    sound = soundGates();
    references = referencesOf(segment, sound, SIGNAL.screenGates);
    look = lookAt(segment, references);
  }

  const quiet = lowest(sound, survey.power, SIGNAL.toneGates).filter(
    (gate) => !references.gates.includes(gate),
  );
  check.spurs = findSpurs(segment, references.gates, true);
  check.tones = findSpurs(
    segment,
    quiet.sort((x, y) => x - y),
    false,
  );
  check.leftOut = binsOf([...check.spurs, ...check.tones], points);

  // Hum is shared too, and would pass for a skirt.
  if (!check.spurs.length) check.phaseSharing = look?.phaseSharing;
  if (look?.isSuspect) {
    references = referencesOf(segment, sound, SIGNAL.driftGates);
    const drift = (check.drift = findDrift(references, check.leftOut));
    if (drift?.isRemovable) repair(() => removeDrift(series, drift));
  }
  check.references = references.gates;
  return check;
}
