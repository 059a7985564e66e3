import { DB_PER_LN, fromDb, toDb } from '../../decibels.js';
import { nyquistMps } from '../../model/dc.js';
import { acDb } from '../../model/shape.js';
import { Random } from '../../statistics/random.js';
import { putGate, type BeamSamples } from '../faults.js';
import { acIntegral, simulateEchoes, type Clutter } from '../series.js';
import { traitValues } from './settings.js';
import { addSwaying } from './swaying.js';
import type { CellSpectrum, SiteGate, SitePlan, Values } from './trait.js';
import { TIDY, TRAITS, type TraitName, type Traits } from './traits.js';

export interface Site extends CellSpectrum {
  plan: SitePlan;
  /** In the order in which they act. */
  traits: [TraitName, Values][];
  /** Of `acPower`, over all velocities. */
  acIntegralMps: number;
  phaseNoiseDbc: number;
}

const INTEGRAL_STEPS = 16384;
/** Enough for a tilt of 20 dB. */
const TILT_TAPS = 8;

export function siteOf(plan: SitePlan, given: Traits): Site {
  const limitMps = nyquistMps(plan.prtMs, plan.wavelengthCm);
  const integralOf = ({ acPower }: CellSpectrum): number =>
    acIntegral(acPower, limitMps / INTEGRAL_STEPS, INTEGRAL_STEPS);
  let spectrum: CellSpectrum = {
    acPower: plan.acPower ?? ((v) => fromDb(acDb(plan.spectrum, v))),
    R: plan.spectrum.R,
  };
  const floorDbc = toDb((2 * limitMps) / (spectrum.R + integralOf(spectrum))) - plan.spectrum.c;

  const values = new Map<string, Values>();
  if (given['phase-noise'] === undefined) values.set('phase-noise', { severity: floorDbc });
  for (const [name, each] of Object.entries({ ...TIDY, ...given }))
    if (each !== false && each !== undefined) values.set(name, traitValues(name, each));
  const traits = (Object.keys(TRAITS) as TraitName[]).flatMap((name): Site['traits'] => {
    const own = values.get(name);
    return own ? [[name, own]] : [];
  });
  for (const [name, own] of traits)
    spectrum = { ...spectrum, ...TRAITS[name].spectrum?.(spectrum, own, plan) };
  const phaseNoiseDbc = values.get('phase-noise')?.severity ?? -Infinity;
  return { ...spectrum, plan, traits, acIntegralMps: integralOf(spectrum), phaseNoiseDbc };
}

function randomOf({ plan }: Site, ...labels: (string | number)[]): Random {
  return new Random(plan.seed, plan.name ?? '', 'site', ...labels);
}

/** What each gate of a beam holds. */
export function siteGates(site: Site, beam: number): SiteGate[] {
  const { plan } = site;
  const gates = Array.from({ length: plan.gates }, (_, index): SiteGate => ({
    index,
    percent: (100 * (index + 0.5)) / plan.gates,
    kind: 'noise',
    clutterPower: 0,
    stretch: 1,
    dcFactor: 1,
    steadyPower: 0,
    weather: [],
    incoherentPower: 0,
    noisePower: 1,
    noiseTiltDb: 0,
  }));
  for (const [name, values] of site.traits)
    TRAITS[name].gates?.(gates, values, { plan, random: randomOf(site, 'gates', name, beam) });
  return gates;
}

function clutterOf({ plan, acPower, acIntegralMps, R }: Site, gate: SiteGate): Clutter {
  return {
    spectrum: { ...plan.spectrum, R: R * gate.dcFactor, c: Infinity },
    acPower: (speedMps) => acPower(speedMps / gate.stretch),
    acIntegralMps: acIntegralMps * gate.stretch,
    power: gate.clutterPower,
    gustDepth: plan.gustDepth,
    broadeningMps: plan.broadeningMps,
  };
}

function echoesOf(site: Site, gate: SiteGate, random: Random): Float64Array {
  const { pulses, prtMs, wavelengthCm } = site.plan;
  const { clutterPower, scatterers, steadyPower, weather, noisePower } = gate;
  const clutter = clutterPower && !scatterers ? clutterOf(site, gate) : undefined;
  const target = steadyPower ? { power: steadyPower, velocityMps: 0 } : undefined;
  const iq = simulateEchoes(
    { noisePower, noiseless: true, clutter, weather, target },
    pulses,
    nyquistMps(prtMs, wavelengthCm),
    random,
  );
  if (clutterPower && scatterers) addSwaying(iq, scatterers, clutterPower, prtMs, random);
  return iq;
}

/** The filter exp(a/z) has the power response exp(2a cos ω), whose ends differ by 4a nepers. Its taps are aᵏ/k!. */
function tiltTaps(tiltDb: number): number[] {
  const taps = [1];
  for (let k = 1; tiltDb && k < TILT_TAPS; k++) taps.push((taps[k - 1] * tiltDb) / DB_PER_LN / 4 / k);
  return taps;
}

/** Adds the receiver's noise and any incoherent echo, which pass through the same filter. */
function addNoise({ iq, gates }: BeamSamples, gate: SiteGate, white: Float64Array, random: Random): void {
  const sigma = Math.sqrt((gate.noisePower + gate.incoherentPower) / 2);
  const taps = tiltTaps(gate.noiseTiltDb);
  for (let i = 0; i < white.length; i++) white[i] = sigma * random.normal();
  for (let k = 0; k < taps.length; k++)
    for (let at = 2 * gate.index, i = 2 * k; at < iq.length; at += 2 * gates, i += 2) {
      iq[at] += taps[k] * white[i];
      iq[at + 1] += taps[k] * white[i + 1];
    }
}

/** Simulates one beam, as [pulse][gate][I, Q]. */
export function fillSiteBeam(site: Site, beam: number, iq: Float32Array): void {
  const { plan, phaseNoiseDbc } = site;
  const samples = { iq, gates: plan.gates, prtMs: plan.prtMs };
  const gates = siteGates(site, beam);
  for (const gate of gates)
    putGate(samples, gate.index, echoesOf(site, gate, randomOf(site, 'samples', beam, gate.index)));
  for (const [name, values] of site.traits)
    TRAITS[name].echoes?.(samples, values, {
      plan,
      gates,
      phaseNoiseDbc,
      random: randomOf(site, 'echoes', name, beam),
    });
  const white = new Float64Array(2 * (plan.pulses + TILT_TAPS));
  for (const gate of gates) addNoise(samples, gate, white, randomOf(site, 'noise', beam, gate.index));
}
