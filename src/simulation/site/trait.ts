import type { ClutterSpectrum } from '../../model/constants.js';
import type { Random } from '../../statistics/random.js';
import type { BeamSamples } from '../faults.js';
import type { Weather } from '../series.js';
import type { Scatterer } from './swaying.js';

/** What a site takes from the plan of its sector. */
export interface SitePlan {
  spectrum: ClutterSpectrum;
  acPower?: (speedMps: number) => number;
  windMph?: number;
  gustDepth?: number;
  broadeningMps: number;
  gates: number;
  pulses: number;
  prtMs: number;
  wavelengthCm: number;
  seed: number;
  name?: string;
}

/** The spectrum of a site's median cell. */
export interface CellSpectrum {
  /** AC power over its peak, linear. */
  acPower: (speedMps: number) => number;
  /** DC power over AC peak density, m/s. */
  R: number;
}

/** What one gate of a site holds. Powers are linear, and the receiver's usual noise has unit power. */
export interface SiteGate {
  index: number;
  /** Where its middle lies among the beam's gates, from 0 to 100. */
  percent: number;
  /** `rain` and `target` are in this gate alone. Air that fills a patch of ranges changes no gate's kind. */
  kind: 'noise' | 'clutter' | 'tower' | 'rain' | 'target' | 'blanked' | 'leakage' | 'burst';
  /** Of DC and AC together; 0 in an empty cell. */
  clutterPower: number;
  /** The factors by which this cell's velocities, and its R, differ from the median cell's. */
  stretch: number;
  dcFactor: number;
  /** They replace the site's spectrum. */
  scatterers?: Scatterer[];
  /** Of a tower, the transmitter's leakage or its burst. */
  steadyPower: number;
  weather: Weather[];
  /** Of a white echo. */
  incoherentPower: number;
  noisePower: number;
  /** By how much the noise falls from zero velocity to the Nyquist velocity. */
  noiseTiltDb: number;
}

export interface Setting {
  meaning: string;
  usual: number;
  range: readonly [number, number];
}

/** A trait's `severity`, and its options by name. */
export type Values = Record<string, number>;

export interface Surroundings {
  plan: SitePlan;
  /** This trait's own stream, so that adding one trait leaves the draws of the others as they were. */
  random: Random;
}

/** One way in which a site is untidy. Its own `meaning`, `usual` and `range` are those of its severity. */
export interface Trait extends Setting {
  options?: Record<string, Setting>;
  /** Changes the spectrum of every cell. */
  spectrum?(spectrum: CellSpectrum, values: Values, plan: SitePlan): Partial<CellSpectrum>;
  /** Changes what a beam's gates hold. */
  gates?(gates: SiteGate[], values: Values, around: Surroundings): void;
  /** Changes a beam's echoes, before the receiver adds its noise. */
  echoes?(
    beam: BeamSamples,
    values: Values,
    around: Surroundings & { gates: SiteGate[]; phaseNoiseDbc: number },
  ): void;
}

export function setting(meaning: string, usual: number, least: number, most: number): Setting {
  return { meaning, usual, range: [least, most] };
}

/** The options of a trait that fills a patch of ranges. */
export function patch(usualEnd: number): Record<string, Setting> {
  return {
    from: setting('where it starts, in percent of the gates', 0, 0, 100),
    to: setting('where it ends, in percent of the gates', usualEnd, 0, 100),
  };
}

export function inPatch(gates: SiteGate[], { from, to }: Values): SiteGate[] {
  return gates.filter(({ percent }) => percent >= from && percent < to);
}
