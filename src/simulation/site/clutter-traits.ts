import { fromDb } from '../../decibels.js';
import { UsageError } from '../../errors.js';
import { billingsley, BILLINGSLEY_MIN_WIND_MPH } from '../../model/billingsley.js';
import { drawScatterers } from './swaying.js';
import { inPatch, patch, setting, type SitePlan, type Trait } from './trait.js';

/** The wind at which `swaying` has its severity. */
const SWAY_WIND_MPH = 10;
/** Ripples are evenly spaced in the logarithm of speed above about this speed. */
const RIPPLE_MPS = 0.05;

function windOf({ windMph }: SitePlan, trait: string): number {
  if (windMph === undefined) throw new UsageError(`The trait ${trait} needs a wind.`);
  return windMph;
}

/** Traits of the ground and what grows on it. */
export const CLUTTER_TRAITS = {
  clutter: {
    ...setting('the strongest clutter, in dB over the noise', 85, -20, 130),
    options: {
      span: setting('how far below that the powers are evenly spread, in dB', 55, 0, 150),
      ...patch(100),
    },
    gates(gates, values, { random }) {
      for (const gate of inPatch(gates, values))
        Object.assign(gate, {
          kind: 'clutter',
          clutterPower: fromDb(values.severity - random.uniform(0, values.span)),
        });
    },
  },
  empty: {
    ...setting('the percentage of cells with no clutter', 20, 0, 100),
    gates(gates, { severity }, { random }) {
      for (const gate of gates)
        if (random.uniform(0, 100) < severity) Object.assign(gate, { kind: 'noise', clutterPower: 0 });
    },
  },
  'width-spread': {
    ...setting('the standard deviation of ln width between cells', 0.1, 0, 1),
    gates(gates, { severity }, { random }) {
      for (const gate of gates) gate.stretch = Math.exp(severity * random.normal());
    },
  },
  'dc-spread': {
    ...setting('the standard deviation of the DC ratio R between cells, in dB', 1.5, 0, 20),
    gates(gates, { severity }, { random }) {
      for (const gate of gates) gate.dcFactor = fromDb(severity * random.normal());
    },
  },
  billingsley: {
    ...setting("how far, in dB, the spectrum goes from the table's (0) to Billingsley's (1)", 1, 0, 1),
    spectrum({ acPower, R }, { severity }, plan) {
      const windMph = windOf(plan, 'billingsley');
      if (windMph <= BILLINGSLEY_MIN_WIND_MPH)
        throw new UsageError(`Billingsley's model needs a wind above ${BILLINGSLEY_MIN_WIND_MPH} mph.`);
      const his = billingsley(windMph, plan.wavelengthCm);
      return {
        acPower: (v) => acPower(v) ** (1 - severity) * Math.exp(-severity * his.beta * v),
        R: R ** (1 - severity) * his.R ** severity,
      };
    },
  },
  tail: {
    ...setting('how much steeper the spectrum falls beyond the knee, in dB per m/s', 25, 0, 500),
    spectrum: ({ acPower }, { severity }, { spectrum }) => ({
      acPower: (v) => acPower(v) * fromDb(-severity * Math.max(0, v - spectrum.v0)),
    }),
  },
  stands: {
    ...setting('the ratio of widths between three stands of equal power in each cell', 1.4, 1, 5),
    spectrum: ({ acPower }, { severity: k }) => ({
      acPower: (v) => (acPower(v / k) / k + acPower(v) + acPower(v * k) * k) / (1 / k + 1 + k),
    }),
  },
  ripples: {
    ...setting('the height of ripples on the spectrum, in dB either way', 1.2, 0, 6),
    spectrum: ({ acPower }, { severity }) => ({
      acPower: (v) => acPower(v) * fromDb(severity * Math.sin(3 * Math.log(1 + v / RIPPLE_MPS))),
    }),
  },
  wider: {
    ...setting("the factor by which every cell's velocities are stretched", 1.25, 0.2, 5),
    spectrum: ({ acPower }, { severity }) => ({ acPower: (v) => acPower(v / severity) }),
  },
  swaying: {
    ...setting(
      `the sway of scatterers on springs, in cm at ${SWAY_WIND_MPH} mph; they replace the spectrum`,
      2.3,
      0.01,
      20,
    ),
    options: { scatterers: setting('how many a cell holds', 30, 1, 1000) },
    gates(gates, { severity, scatterers }, { plan, random }) {
      const swayCm = (severity * windOf(plan, 'swaying')) / SWAY_WIND_MPH;
      for (const gate of gates)
        gate.scatterers = drawScatterers(
          Math.round(scatterers),
          (4 * Math.PI * swayCm * gate.stretch) / plan.wavelengthCm,
          random,
        );
    },
  },
} satisfies Record<string, Trait>;
