import { fromDb, toDb } from '../decibels.js';
import { echoGates, GATE_FAULTS, type GateFault } from '../spectrum/beam.js';
import { offsetAcrossBeams } from './checks/offset-under-echoes.js';
import { mergeFindings, type Findings, type RadarHealth } from './health.js';
import type { CheckedBeam } from './measure-beam.js';
import { limitingLevelDb } from './checks/soft-limiting.js';
import { leaveOut } from './spoilt-gates.js';
import { SIGNAL } from './thresholds.js';

/** The finding that counts the gates which each fault leaves out. */
const FINDING_OF = {
  lost_pulses: 'lost_pulses',
  clipped: 'clipping',
  gain_step: 'gain_steps',
  impulses: 'impulses',
  spurs: 'spurs',
  offset: 'offset',
  phase_drift: 'drift',
} as const satisfies Record<GateFault, keyof Findings>;

type Beam = Omit<CheckedBeam, 'plan'>;

/** Marks the compressed gates as clipped, and says how many. One beam's few strong gates are too little evidence. */
function markSoftLimiting(beams: readonly Beam[]): Findings['soft_limiting'] {
  const levelDb = limitingLevelDb(beams.flatMap(({ compression }) => compression));
  if (levelDb === undefined) return undefined;
  let gates = 0;
  for (const { beam } of beams) {
    const strong = [...beam.power.keys()].filter((gate) => beam.power[gate] > fromDb(levelDb));
    gates += leaveOut(beam, strong, 'clipped');
  }
  return { from_db: levelDb, gates_left_out: gates };
}

/** The offset that only all the beams together show. It is in none of them alone, so it was removed from none. */
function pooledOffset(beams: readonly Beam[]): Findings['offset'] {
  const found = offsetAcrossBeams(beams.flatMap(({ means }) => means ?? []));
  return (
    found && { i: found.i, q: found.q, over_noise_db: toDb(found.overNoise), beams: 0, gates_left_out: 0 }
  );
}

/** A beam with no empty gate may keep the offset that the recording has, so its weaker echoes are left out. */
function markHiddenOffsets(beams: readonly Beam[], { i, q }: NonNullable<Findings['offset']>): void {
  for (const { beam, findings } of beams) {
    if (findings.offset || beam.white.includes(1)) continue;
    const weaker = echoGates(beam).filter(
      (gate) => beam.steady[gate] < SIGNAL.clearOfOffset * (i * i + q * q),
    );
    leaveOut(beam, weaker, 'offset');
  }
}

/** Where drift dominates most echoes, the others pass by luck, with their floors raised. */
function markGeneralDrift(beams: readonly Beam[]): void {
  const drifting = beams.filter(({ findings }) => findings.drift).map(({ beam }) => beam);
  const faults = drifting.flatMap((beam) => echoGates(beam).map((gate) => beam.faults.get(gate)));
  if (faults.filter((fault) => fault === 'phase_drift').length > faults.length / 2)
    for (const beam of drifting) leaveOut(beam, echoGates(beam), 'phase_drift');
}

/** Gathers the findings of a recording's beams, and makes the checks that need them all, which add to their faults. */
export function checkRecording(beams: readonly Beam[], repaired: boolean): RadarHealth {
  const findings = beams.map((each) => each.findings).reduce((x, y) => mergeFindings(x, y), {});
  const pooled = pooledOffset(beams);
  const offset = (findings.offset ??= pooled);
  if (
    repaired &&
    offset &&
    offset.over_noise_db > 0 &&
    (pooled || offset.beams >= SIGNAL.offsetBeamShare * beams.length)
  )
    markHiddenOffsets(beams, offset);
  markGeneralDrift(beams);
  const faults = beams.flatMap(({ beam }) => [...beam.faults.values()]);
  for (const fault of GATE_FAULTS) {
    const finding = findings[FINDING_OF[fault]];
    if (finding) finding.gates_left_out = faults.filter((each) => each === fault).length;
  }
  const health = { repaired, ...findings, soft_limiting: markSoftLimiting(beams) };
  // As it will be stored: without absent keys, and without digits that mean nothing.
  const rounded = (_key: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value;
  return JSON.parse(JSON.stringify(health, rounded)) as RadarHealth;
}
