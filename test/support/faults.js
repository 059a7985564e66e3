// Simulated sectors that are kept in memory, so that many faults can be added to the same samples.
import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { ingest } from '../../pipeline/stages/ingest.ts';
import { recordingSpectra } from '../../pipeline/stages/periodogram.ts';
import { evaluateConstants } from '../../src/model/constants.ts';
import { NWRT } from '../../src/model/dc.ts';
import { PUBLISHED } from '../../src/model/published.ts';
import { addFault } from '../../src/simulation/faults.ts';
import { SCENES, simulatedSector } from '../../src/simulation/sector.ts';
import { Random } from '../../src/statistics/random.ts';

export const TREES = evaluateConstants(PUBLISHED, { foliage: 'full', terrain: 'urban', windMph: 10 });

/** Sound radars' sectors, as changes to the usual plan. */
export const CLEAN_SECTORS = {
  quadratic: {},
  exponential: { acPower: (v) => Math.exp(-6 * v) },
  'power law': { acPower: (v) => 1 / (1 + (v / 0.1) ** 3) },
  Gaussian: { acPower: (v) => Math.exp(-0.5 * (v / 0.25) ** 2) },
  'two slopes': { acPower: (v) => 0.1 * Math.exp(-6 * v) + 0.9 * Math.exp(-30 * v) },
  gusts: { gustDepth: 0.7 },
  'shared phase noise': { spectrum: { ...TREES, c: 85 }, fault: { name: 'phase-noise' } },
};

/** A recording of `beams`, each of them a Float32Array of [pulse][gate][I, Q]. */
function heldRecording(recording, beams) {
  const read = ({ beam, gates }, first, pulses, target) =>
    target.set(beams[beam].subarray(2 * gates * first, 2 * gates * (first + pulses)));
  return { ...recording, beams, read };
}

export function heldSector(plan) {
  const sector = simulatedSector({
    ...NWRT,
    spectrum: TREES,
    scene: SCENES.mixed,
    beams: 10,
    gates: 40,
    seed: 1,
    ...plan,
  });
  const beams = sector.dwells.map((dwell) => {
    const iq = new Float32Array(2 * dwell.pulses * dwell.gates);
    sector.read(dwell, 0, dwell.pulses, iq);
    return iq;
  });
  return heldRecording(sector, beams);
}

/** A copy in which `change({ iq, gates, pulses, prtMs }, beam)` has altered each beam. */
export function altered(held, change) {
  const beams = held.beams.map((own, beam) => {
    const iq = own.slice();
    change({ ...held.dwells[beam], iq }, beam);
    return iq;
  });
  return heldRecording(held, beams);
}

export function withFault(held, name, severity, frequencyHz) {
  return altered(held, (samples, beam) =>
    addFault(samples, { name, severity, frequencyHz }, new Random(1, name, beam)),
  );
}

/** Stages 1 and 2. */
export function spectraOf(recording, settings = {}) {
  const all = { ...DEFAULT_SETTINGS, ...settings };
  return recordingSpectra(ingest(recording, {}, all.centreDeg), all);
}
