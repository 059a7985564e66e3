import { BeamAverage, type Keeping } from '../spectrum/average.js';
import type { BeamSpectra } from '../spectrum/beam.js';
import type { Segment, SegmentSource, SpectrumEngine } from '../spectrum/engine.js';
import { planSegments, type SegmentPlan } from '../spectrum/segments.js';
import { lostPulseFindings, segmentFindings, type CheckedSegment } from './beam-findings.js';
import { isBridgeable, joinRuns, type Run } from './repair/bridge.js';
import { findMisreading, type Misreading } from './checks/misreading.js';
import type { Sidelobes } from './checks/shared-echo/sidelobes.js';
import { checkSegment } from './check-segment.js';
import type { EchoMean } from './checks/offset-under-echoes.js';
import { liveGates } from './choose-gates.js';
import { remainingDrift, type RemainingDrift } from './drift/dominated-gates.js';
import type { PhaseSharing } from './drift/skirt.js';
import { mergeFindings, type Findings } from './health.js';
import { findLostPulses, gapsWithin, isBlank, planAroundGaps } from './checks/lost-pulses.js';
import type { Compression } from './checks/soft-limiting.js';
import { leaveOut, markFaults } from './spoilt-gates.js';

// One dwell, from samples to checked spectra. A sound dwell is read once. One whose gaps cannot be bridged is read
// again to cut it around them, and with repairs off a faulty one is read again as it is.

export interface DwellSource extends Pick<SegmentSource, 'gates' | 'read' | 'readsWhole'> {
  pulses: number;
  /** The time between two of its samples. */
  stepS: number;
  /** False if H and V are known not to take turns in it. */
  mayAlternate: boolean;
}

export interface BeamOptions {
  engine: SpectrumEngine;
  maxPoints: number;
  repair: boolean;
  keeping: Keeping;
}

export interface CheckedBeam {
  beam: BeamSpectra;
  plan: SegmentPlan;
  findings: Findings;
  /** Evidence of soft limiting, which is judged over the whole recording. */
  compression: Compression[];
  /** Evidence of an offset, likewise, from a beam that has no empty gate and shows none alone. */
  means?: EchoMean[];
  /** The range sidelobes that it shows, which the other beams then have too. */
  sidelobes?: Sidelobes;
  /** Which gates it spoils depends on the recording's skirt. */
  drift?: RemainingDrift;
  /** Evidence of the phase noise's skirt, likewise. Absent if repairs are off. */
  phaseNoise?: {
    binHz: number;
    sharings: PhaseSharing[];
    /** By segment, the error of the shared phase that was removed from it, if any was. */
    errors: (Float64Array | undefined)[];
  };
}

/**
 * Loads a plan's segments in turn. `visit` says whether it changed the samples, since those that it left alone need
 * not be read again where the next segment overlaps. Pulses outside the dwell read as zeros.
 */
function eachSegment(
  { gates, pulses, read, readsWhole }: DwellSource,
  { points, firstPulses }: SegmentPlan,
  engine: SpectrumEngine,
  visit: (segment: Segment, firstPulse: number) => boolean,
): void {
  let heldEnd = -Infinity;
  for (const firstPulse of firstPulses) {
    const readInside: SegmentSource['read'] = (first, wanted, target) => {
      const start = firstPulse + first;
      const [from, to] = [Math.max(start, 0), Math.min(start + wanted, pulses)];
      if (to - from < wanted) target.fill(0);
      if (to > from)
        read(from, to - from, target.subarray(2 * gates * (from - start), 2 * gates * (to - start)));
    };
    const overlap = Math.max(0, heldEnd - firstPulse);
    const changed = visit(engine.load({ points, gates, read: readInside, readsWhole, overlap }), firstPulse);
    heldEnd = changed ? -Infinity : firstPulse + points;
  }
}

function unchecked(source: DwellSource, plan: SegmentPlan, { engine, keeping }: BeamOptions): BeamSpectra {
  const average = new BeamAverage(source.gates, plan, keeping);
  eachSegment(source, plan, engine, (segment) => {
    average.add(segment);
    return false;
  });
  return average.finish();
}

interface Pass {
  /** The dwell's lost pulses. */
  gaps: Run[];
  checks: CheckedSegment[];
  /** It ends the checks, since it would mislead them all. */
  misreading?: Misreading;
  /** Absent if some gap could not be bridged, or the samples were misread. */
  beam?: BeamSpectra;
}

/** Checks and averages a plan's segments. It looks for lost pulses unless they are `known`. */
function checkedPass(source: DwellSource, plan: SegmentPlan, options: BeamOptions, known?: Run[]): Pass {
  const { points, firstPulses } = plan;
  const average = new BeamAverage(source.gates, plan, options.keeping);
  const checks: CheckedSegment[] = [];
  const lost: Run[] = [];
  const gapsOf = (segment: Segment, firstPulse: number): Run[] => {
    if (known) return gapsWithin(known, source.pulses, firstPulse, points);
    const gaps =
      firstPulses.length > 1 && isBlank(segment) ? [{ first: 0, end: points }] : findLostPulses(segment);
    for (const { first, end } of gaps) lost.push({ first: firstPulse + first, end: firstPulse + end });
    return gaps;
  };
  let isWhole = true;
  let misreading: Misreading | undefined;
  eachSegment(source, plan, options.engine, (segment, firstPulse) => {
    if (firstPulse === firstPulses[0]) misreading = findMisreading(segment, source.mayAlternate);
    if (misreading) return false;
    const gaps = gapsOf(segment, firstPulse);
    isWhole &&= isBridgeable(gaps, points);
    if (!isWhole) return false;
    const check = checkSegment(segment, gaps);
    checks.push({ ...check, firstPulse });
    average.add(segment, check.leftOut);
    return check.changed;
  });
  const gaps = known ?? joinRuns(lost);
  if (misreading) return { gaps, checks, misreading };
  return isWhole ? { gaps, checks, beam: average.finish() } : { gaps, checks: [] };
}

/** The spectra of a dwell as it was read, with every gate left out. */
function misreadBeam(
  source: DwellSource,
  plan: SegmentPlan,
  options: BeamOptions,
  { fault, burstGate }: Misreading,
): CheckedBeam {
  const beam = unchecked(source, plan, options);
  leaveOut(beam, liveGates(beam), fault);
  const findings = { [fault]: { beams: 1, burst_gate: burstGate, gates_left_out: 0 } };
  return { beam, plan, findings, compression: [] };
}

export function measureBeam(source: DwellSource, options: BeamOptions): CheckedBeam {
  const fullPlan = planSegments(source.pulses, options.maxPoints);
  let pass = checkedPass(source, fullPlan, options);
  // A dwell with no sample at all is blank, not broken.
  if (pass.gaps[0]?.first === 0 && pass.gaps[0].end === source.pulses)
    return { beam: unchecked(source, fullPlan, options), plan: fullPlan, findings: {}, compression: [] };

  const isCut = !pass.beam;
  const cutPlan = isCut ? planAroundGaps(pass.gaps, source.pulses, fullPlan.points) : undefined;
  if (cutPlan) pass = checkedPass(source, cutPlan, options, pass.gaps);
  const { gaps, checks, misreading } = pass;
  if (misreading) return misreadBeam(source, fullPlan, options, misreading);
  const isAltered = isCut || checks.some(({ changed, leftOut }) => changed || leftOut);
  const repaired = options.repair || !isAltered ? pass.beam : undefined;
  const beam = repaired ?? unchecked(source, fullPlan, options);
  if (options.repair && !repaired) leaveOut(beam, beam.power.keys(), 'lost_pulses');
  markFaults(beam, checks);
  const drift = remainingDrift(checks, beam.spectra.bands.points, options.repair);

  const binHz = 1 / (source.stepS * (cutPlan ?? fullPlan).points);
  const findings = mergeFindings(lostPulseFindings(gaps, cutPlan?.points), segmentFindings(checks, binHz));
  const plan = (repaired && cutPlan) ?? fullPlan;
  const compression = checks.flatMap((check) => check.compression);
  const [sidelobes] = checks.flatMap((check) => check.sharedEchoes).flatMap((echo) => echo.sidelobes ?? []);
  const sharings = checks.flatMap((check) => check.phaseSharing ?? []);
  const errors = checks.map(({ drift }) => (drift?.isRemovable ? drift.phaseError : undefined));
  const phaseNoise = options.repair && checks.length ? { binHz, sharings, errors } : undefined;
  return { beam, plan, findings, compression, means: checks[0]?.means, sidelobes, drift, phaseNoise };
}
