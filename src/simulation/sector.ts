import { fromDb, toDb } from '../decibels.js';
import type { Recording } from '../formats/recording.js';
import type { ClutterSpectrum } from '../model/constants.js';
import { nyquistMps } from '../model/dc.js';
import { shapeFromSlopes } from '../model/shape.js';
import { Random } from '../statistics/random.js';
import { addFault, putGate, type Fault } from './faults.js';
import { rotationWidthMps, simulateEchoes, type Clutter, type Echoes } from './series.js';
import { fillSiteBeam, siteOf, type Site } from './site/site.js';
import { UNTIDY, type Traits } from './site/traits.js';

export type GateKind = 'noise' | 'clutter' | 'tower' | 'rain' | 'target';

export interface Scene {
  /** Shares of the gates. */
  mix: Partial<Record<GateKind, number>>;
  /** Clutter powers over the noise are spread evenly across this range. */
  clutterDb: [number, number];
  /** 1 for the gate-to-gate scatter of scatterSpectrum, 0 for none. */
  scatter: number;
  /** Whether neighbouring gates scatter alike, as real ones do. */
  correlated: boolean;
  /** Makes the scene a site, whose gates its traits describe in place of the fields above. */
  traits?: Traits;
}

const SITE = { mix: {}, clutterDb: [0, 0], scatter: 1, correlated: false } satisfies Scene;

export const SCENES = {
  /** Every gate has exactly the given spectrum. */
  uniform: { mix: { clutter: 1 }, clutterDb: [80, 80], scatter: 0, correlated: false },
  mixed: {
    mix: { noise: 0.25, clutter: 0.62, tower: 0.03, rain: 0.05, target: 0.05 },
    clutterDb: [15, 90],
    scatter: 1,
    correlated: true,
  },
  tidy: { ...SITE, traits: {} },
  site: { ...SITE, traits: UNTIDY },
} satisfies Record<string, Scene>;

export interface SectorPlan {
  spectrum: ClutterSpectrum;
  /** Any AC shape in place of eq 3, as linear power over its peak. `spectrum` then gives only R and c. */
  acPower?: (speedMps: number) => number;
  /** From 0 to below 1: the share by which gusts swing the AC part's amplitude and width within a dwell. */
  gustDepth?: number;
  scene: Scene;
  /** Added to those of the scene. With a scene that is no site, they are added to the tidy site. */
  traits?: Traits;
  /** The wind of `spectrum`, which some traits need. */
  windMph?: number;
  beams: number;
  gates: number;
  pulses: number;
  prtMs: number;
  wavelengthCm: number;
  seed: number;
  /** Tells apart the sectors of one campaign, which share a seed. */
  name?: string;
  fault?: Fault;
  rotationDegPerS?: number;
  beamwidthDeg?: number;
}

const GATE_SPACING_M = 240;
export const DEFAULT_BEAMWIDTH_DEG = 1.5;

/** Shares of the scatter's variance that a whole beam has in common, and that runs of four gates do. */
const BEAM_SHARE = 0.15;
const RUN_SHARE = 0.45;

/** A gate's own spectrum, from five standard normal values: 15% in b and S, 1.5 dB in c and P0, and up to 1 dB in d_n. */
function scatterSpectrum(base: ClutterSpectrum, z: number[]): ClutterSpectrum {
  const dn = toDb(1 + base.R);
  const c = base.c + 1.5 * z[2];
  const shape = shapeFromSlopes(
    base.b * Math.exp(0.15 * z[0]),
    base.S * Math.exp(0.15 * z[1]),
    Math.min(base.P0 + 1.5 * z[4], -1),
  );
  return { ...shape, c, R: fromDb(Math.max(0, dn + Math.min(1, dn / 4) * z[3])) - 1 };
}

function broadeningOf({
  rotationDegPerS = 0,
  beamwidthDeg = DEFAULT_BEAMWIDTH_DEG,
  wavelengthCm,
}: SectorPlan): number {
  return rotationWidthMps(rotationDegPerS, beamwidthDeg, wavelengthCm);
}

/** The site of a plan that has traits. */
export function plannedSite(plan: SectorPlan): Site | undefined {
  if (!plan.traits && !plan.scene.traits) return undefined;
  return siteOf({ ...plan, broadeningMps: broadeningOf(plan) }, { ...plan.scene.traits, ...plan.traits });
}

/** What one gate of a sector that is no site holds. Noise has unit power. */
export function gateTruth(plan: SectorPlan, beam: number, gate: number): { kind: GateKind; echoes: Echoes } {
  const { scene, seed, name = '' } = plan;
  const random = new Random(seed, name, 'gate', beam, gate);
  const kinds = Object.keys(scene.mix) as GateKind[];
  let total = 0;
  const kind = kinds[random.pick(kinds.map((each) => (total += scene.mix[each] ?? 0)))];
  const [beamShare, runShare] = scene.correlated ? [BEAM_SHARE, RUN_SHARE] : [0, 0];
  const ofBeam = new Random(seed, name, 'beam', beam);
  const ofRun = new Random(seed, name, 'run', beam, gate >> 2);
  const z = [0, 1, 2, 3].map(
    () =>
      scene.scatter *
      (Math.sqrt(beamShare) * ofBeam.normal() +
        Math.sqrt(runShare) * ofRun.normal() +
        Math.sqrt(1 - beamShare - runShare) * random.normal()),
  );
  const power = fromDb(random.uniform(...scene.clutterDb));
  const broadeningMps = broadeningOf(plan);
  const kneeZ = scene.scatter * new Random(seed, name, 'knee', beam, gate).normal();
  const { acPower, gustDepth } = plan;
  const narrowing = Math.exp(0.15 * z[0]);
  const clutter: Clutter = {
    spectrum: scatterSpectrum(plan.spectrum, [...z, kneeZ]),
    acPower: acPower && ((speedMps) => acPower(speedMps * narrowing)),
    gustDepth,
    power,
    broadeningMps,
  };
  if (kind === 'noise') return { kind, echoes: { noisePower: 1 } };
  if (kind === 'clutter') return { kind, echoes: { noisePower: 1, clutter } };
  if (kind === 'tower')
    return { kind, echoes: { noisePower: 1 + power * fromDb(-48), target: { power, velocityMps: 0 } } };

  // Half of the rain and the vehicles lie over clutter, from 30 dB weaker than it to 10 dB stronger.
  const overClutter = random.uniform() < 0.5;
  const own = overClutter ? Math.max(power * fromDb(random.uniform(-30, 10)), 10) : power;
  const echoes: Echoes = { noisePower: 1, clutter: overClutter ? clutter : undefined };
  const limitMps = 0.5 * nyquistMps(plan.prtMs, plan.wavelengthCm);
  const velocityMps = random.uniform(-limitMps, limitMps);
  if (kind === 'rain') echoes.weather = { power: own, velocityMps, widthMps: random.uniform(0.5, 3) };
  else echoes.target = { power: own, velocityMps: velocityMps + Math.sign(velocityMps) };
  return { kind, echoes };
}

function fillBeam(plan: SectorPlan, beam: number, beamIq: Float32Array): void {
  const { gates, pulses, prtMs, wavelengthCm } = plan;
  for (let gate = 0; gate < gates; gate++) {
    const random = new Random(plan.seed, plan.name ?? '', 'samples', beam, gate);
    const { echoes } = gateTruth(plan, beam, gate);
    putGate(
      { iq: beamIq, gates, prtMs },
      gate,
      simulateEchoes(echoes, pulses, nyquistMps(prtMs, wavelengthCm), random),
    );
  }
}

/** A recording whose samples are simulated as they are read: beams 1° apart from north, at 0.5° elevation. */
export function simulatedSector(plan: SectorPlan): Recording {
  const { gates, pulses, prtMs, wavelengthCm } = plan;
  const rangesM = Array.from({ length: gates }, (_, gate) => (gate + 1) * GATE_SPACING_M);
  const beamIq = new Float32Array(2 * pulses * gates);
  const site = plannedSite(plan);
  let held = -1;
  return {
    format: 'simulation',
    dwells: Array.from({ length: plan.beams }, (_, beam) => ({
      beam,
      azimuthDeg: beam % 360,
      elevationDeg: 0.5,
      pulses,
      gates,
      prtMs,
      rangesM,
    })),
    wavelengthCm,
    dopplerSign: 1,
    rotationDegPerS: plan.rotationDegPerS || undefined,
    simulated: true,
    notes: [],
    damage: [],
    read({ beam }, firstPulse, count, target) {
      if (held !== beam) {
        if (site) fillSiteBeam(site, beam, beamIq);
        else fillBeam(plan, beam, beamIq);
        if (plan.fault)
          addFault(
            { iq: beamIq, gates, prtMs },
            plan.fault,
            new Random(plan.seed, plan.name ?? '', 'fault', beam),
          );
      }
      held = beam;
      target.set(beamIq.subarray(2 * gates * firstPulse, 2 * gates * (firstPulse + count)));
    },
  };
}
