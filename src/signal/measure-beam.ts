import { BeamAverage, type Keeping } from '../spectrum/average.js';
import type { BeamSpectra } from '../spectrum/beam.js';
import type { Segment, SegmentSource, SpectrumEngine } from '../spectrum/engine.js';
import { planSegments, type SegmentPlan } from '../spectrum/segments.js';
import { lostPulseFindings, segmentFindings, type CheckedSegment } from './beam-findings.js';
import { isBridgeable, joinRuns, type Run } from './repair/bridge.js';
import { checkSegment } from './check-segment.js';
import type { EchoMean } from './checks/offset-under-echoes.js';
import { mergeFindings, type Findings } from './health.js';
import { findLostPulses, gapsWithin, isBlank, planAroundGaps } from './checks/lost-pulses.js';
import type { Compression } from './checks/soft-limiting.js';
import { leaveOut, markFaults } from './spoilt-gates.js';
import { SIGNAL } from './thresholds.js';

// One dwell, from samples to checked spectra. A sound dwell is read once. One whose gaps cannot be bridged is read
// again to cut it around them, and with repairs off a faulty one is read again as it is.

export interface DwellSource extends Pick<SegmentSource, 'gates' | 'read' | 'readsWhole'> {
  pulses: number;
  /** The time between two of its samples. */
  stepS: number;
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
  /** Absent if some gap could not be bridged. */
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
  eachSegment(source, plan, options.engine, (segment, firstPulse) => {
    const gaps = gapsOf(segment, firstPulse);
    isWhole &&= isBridgeable(gaps, points);
    if (!isWhole) return false;
    const check = checkSegment(segment, gaps);
    checks.push({ ...check, firstPulse });
    average.add(segment, check.leftOut);
    return check.changed;
  });
  const gaps = known ?? joinRuns(lost);
  return isWhole ? { gaps, checks, beam: average.finish() } : { gaps, checks: [] };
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
  const { gaps, checks } = pass;
  const isAltered = isCut || checks.some(({ changed, leftOut }) => changed || leftOut);
  const repaired = options.repair || !isAltered ? pass.beam : undefined;
  const beam = repaired ?? unchecked(source, fullPlan, options);
  if (options.repair && !repaired) leaveOut(beam, beam.power.keys(), 'lost_pulses');
  markFaults(beam, checks, options.repair);

  const findings = mergeFindings(
    lostPulseFindings(gaps, cutPlan?.points),
    segmentFindings(checks, 1 / (source.stepS * (cutPlan ?? fullPlan).points)),
  );
  if (beam.sharedFraction > SIGNAL.notableSharedFraction) findings.shared_fraction = beam.sharedFraction;
  const plan = (repaired && cutPlan) ?? fullPlan;
  const compression = checks.flatMap((check) => check.compression);
  return { beam, plan, findings, compression, means: checks[0]?.means };
}
