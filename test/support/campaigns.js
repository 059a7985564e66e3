// Simulated campaigns that are fitted in memory, for the accuracy and coverage checks.
import paper from '../../data/paper-cases.json' with { type: 'json' };
import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { checkFittable, fitRecording } from '../../pipeline/stages/fit.ts';
import { ingest } from '../../pipeline/stages/ingest.ts';
import { poolCase } from '../../pipeline/stages/median.ts';
import { caseNotes } from '../../pipeline/stages/report/prose/case-warnings.ts';
import { withKneeSettled } from '../../src/fitting/options.ts';
import { GatePool } from '../../src/cases/pool.ts';
import { applyAdmission } from '../../src/cases/rules.ts';
import { evaluateConstants } from '../../src/model/constants.ts';
import { NWRT } from '../../src/model/dc.ts';
import { shapeFromSlopes } from '../../src/model/shape.ts';
import { SCENES, simulatedSector } from '../../src/simulation/sector.ts';

export const CASES = paper.cases;

/** Unlike the published table in every constant. */
export const OTHER_CONSTANTS = {
  b0: 16.5,
  b1: 1.88,
  c0: 61.5,
  q0: 15,
  foliage: { full: { f0: 112, f1: -33 }, light: { f0: 170, f1: -42 } },
  terrain: { urban: { d0: 28, d1: -0.45, d2: 3.4 }, prairie: { d0: 150, d1: -0.7, d2: 1.3 } },
};

/** Takes one recording through stages 1 to 4. */
export function fitWhole(recording, settings = {}, options = {}) {
  const all = withKneeSettled({ ...DEFAULT_SETTINGS, ...settings });
  const ingested = ingest(recording, options, all.centreDeg);
  checkFittable(ingested);
  const fits = fitRecording(ingested, options, all);
  return repool({ unpooled: fits }, all);
}

/** Stage 4 again, on what `fitWhole` returned, with other settings. */
export function repool({ unpooled }, settings) {
  const pool = new GatePool(1);
  pool.add(unpooled);
  const pooled = poolCase(pool.gates, { ...DEFAULT_SETTINGS, ...settings });
  const table = applyAdmission(unpooled.table, pooled.admission);
  return { ...pooled, notes: caseNotes(pooled), ...unpooled, table, unpooled };
}

/** The same for a simulated sector. */
export function fitSector(plan, settings = {}, options = {}) {
  const sector = { ...NWRT, scene: SCENES.mixed, beams: 10, gates: 70, seed: 1, ...plan };
  return { ...fitWhole(simulatedSector(sector), settings, options), sector };
}

/** A case's true spectrum: off its curves by 4% in f, 0.4 in S and 0.3 dB in c and d_n, at a wind that was logged with an error. */
export function scatteredCase(constants, conditions, windError, random) {
  const model = evaluateConstants(constants, {
    ...conditions,
    windMph: conditions.windMph * Math.exp(windError * random.normal()),
  });
  const f = model.f * (1 + 0.04 * random.normal());
  const b = constants.b1 * f + constants.b0 + 0.4 * random.normal();
  const dn = Math.max(0.1, model.dn + 0.3 * random.normal());
  const c = constants.c0 - dn + 0.3 * random.normal();
  return { ...shapeFromSlopes(b, 2 * f - b, constants.q0 - c), c, dn, R: 10 ** (dn / 10) - 1 };
}

export function rms(values) {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
}
