import { fromDb, toDb } from '../decibels.js';
import { echoGates, GATE_FAULTS, type GateFault } from '../spectrum/beam.js';
import { offsetAcrossBeams } from './checks/offset-under-echoes.js';
import { mergeFindings, type Findings, type RadarHealth } from './health.js';
import type { CheckedBeam } from './measure-beam.js';
import { limitingLevelDb } from './checks/soft-limiting.js';
import { leaveOut } from './spoilt-gates.js';
import { groupBy, median } from '../statistics/descriptive.js';
import { fitSkirt, skirtInBands, type Skirt } from './drift/skirt.js';
import { spoiltBySidelobes } from './checks/shared-echo/sidelobes.js';
import { dominatedGates } from './drift/dominated-gates.js';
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
  transmit_phase: 'transmit_phase',
  alternating: 'alternating',
  swapped_axes: 'swapped_axes',
  leakage: 'leakage',
  sidelobes: 'sidelobes',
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

/** Range sidelobes are the radar's, so once two beams show them they count in all, even where they cannot be seen. */
function markSidelobes(beams: readonly Beam[]): Findings['sidelobes'] {
  const seen = beams.flatMap(({ sidelobes }) => sidelobes ?? []);
  if (!seen.length) return undefined;
  const usual = {
    level: median(seen.map(({ level }) => level)),
    reach: median(seen.map(({ reach }) => reach)),
  };
  for (const { beam } of seen.length > 1 ? beams : [])
    leaveOut(beam, spoiltBySidelobes(usual, echoGates(beam), beam.power), 'sidelobes');
  return { level_db: toDb(usual.level), beams: seen.length, gates_left_out: 0 };
}

/** The skirt of each beam that has one. Beams of one length and pulse rate are fitted together. */
function skirtsOf(beams: readonly Beam[]): Map<Beam, Skirt> {
  const kinds = groupBy(
    beams.filter(({ phaseNoise }) => phaseNoise),
    ({ beam, phaseNoise }) => `${beam.spectra.bands.points} ${phaseNoise?.binHz.toPrecision(2)}`,
  );
  const skirts = new Map<Beam, Skirt>();
  for (const alike of kinds.values()) {
    const skirt = fitSkirt(alike.flatMap(({ phaseNoise }) => phaseNoise?.sharings ?? []));
    if (skirt) for (const each of alike) skirts.set(each, skirt);
  }
  return skirts;
}

/** Gives a beam what the repairs left of its skirt. One that was removed throughout is reported as drift instead. */
function addSkirt({ beam, phaseNoise }: Beam, skirt: Skirt | undefined): Findings {
  if (!skirt || !phaseNoise) return {};
  beam.skirt = skirtInBands(skirt, beam.spectra.bands, phaseNoise.errors);
  if (phaseNoise.errors.every(Boolean)) return {};
  return { phase_noise: { exponent: skirt.exponent, corner_hz: phaseNoise.binHz * skirt.cornerBin } };
}

/** Leaves out the gates of a beam that the drift which remains in it dominates. */
function markDrift({ beam, drift, phaseNoise }: Beam, skirt: Skirt | undefined, repair: boolean): Findings {
  if (!drift) return {};
  // A power law is steadier than what a few gates share in each band. A beam's own shows if it drifts more than most.
  const law = drift.isSkirt && skirt ? (fitSkirt(phaseNoise?.sharings ?? []) ?? skirt) : undefined;
  const power = law ? drift.power.map((_, bin) => bin && law.height / bin ** law.exponent) : drift.power;
  const { gates, sharedFraction } = dominatedGates(beam, { ...drift, power }, { repair, isFitted: !!law });
  leaveOut(beam, gates, 'phase_drift');
  beam.sharedFraction = sharedFraction;
  return sharedFraction > SIGNAL.notableSharedFraction ? { shared_fraction: sharedFraction } : {};
}

/** Gathers the findings of a recording's beams, and makes the checks that need them all, which add to their faults. */
export function checkRecording(beams: readonly Beam[], repaired: boolean): RadarHealth {
  const skirts = skirtsOf(beams);
  const findings = beams
    .flatMap((each) => [
      each.findings,
      addSkirt(each, skirts.get(each)),
      markDrift(each, skirts.get(each), repaired),
    ])
    .reduce((x, y) => mergeFindings(x, y), {});
  const pooled = pooledOffset(beams);
  const offset = (findings.offset ??= pooled);
  if (
    repaired &&
    offset &&
    offset.over_noise_db > 0 &&
    (pooled || offset.beams >= SIGNAL.offsetBeamShare * beams.length)
  )
    markHiddenOffsets(beams, offset);
  findings.sidelobes = markSidelobes(beams);
  markGeneralDrift(beams);
  const faults = beams.flatMap(({ beam }) => [...beam.faults.values()]);
  for (const fault of GATE_FAULTS) {
    const finding = findings[FINDING_OF[fault]];
    if (finding) finding.gates_left_out = faults.filter((each) => each === fault).length;
  }
  const health = {
    repaired,
    ...findings,
    soft_limiting: markSoftLimiting(beams),
  };
  // As it will be stored: without absent keys, and without digits that mean nothing.
  const rounded = (_key: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value;
  return JSON.parse(JSON.stringify(health, rounded)) as RadarHealth;
}
