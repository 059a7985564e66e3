import { join } from 'node:path';
import paper from '../../../data/paper-cases.json' with { type: 'json' };
import { UsageError } from '../../../src/errors.js';
import { LIMITS } from '../../../src/formats/limits.js';
import { writingArrowIq, writingNpyIq } from '../../../src/formats/arrow/write-iq.js';
import { evaluateConstants, type Conditions, type Constants } from '../../../src/model/constants.js';
import { NWRT } from '../../../src/model/dc.js';
import { SCENES, simulatedSector, type SectorPlan } from '../../../src/simulation/sector.js';
import { csvText } from '../../campaign/sheet/csv-text.js';
import { writeAtomically, writeInSteps } from '../../run/store/atomic.js';
import { Progress, warn } from '../terminal.js';

export type Design = Omit<SectorPlan, 'spectrum'>;
export type NamedConditions = Conditions & { name: string };

export const PAPER_CASES: readonly NamedConditions[] = paper.cases;

/** About 200 usable gates in each case, in 31 MB. Two beams lie outside the centre 10°. */
export const CAMPAIGN_DESIGN: Design = { ...NWRT, scene: SCENES.mixed, beams: 12, gates: 80, seed: 1 };

export function spectrumFor(constants: Constants, conditions: Conditions): SectorPlan['spectrum'] {
  const model = evaluateConstants(constants, conditions);
  for (const warning of model.warnings) warn('warning', warning);
  return model;
}

export async function writeSector(path: string, plan: SectorPlan): Promise<void> {
  if (8 * plan.pulses * plan.gates > LIMITS.segmentBytes)
    throw new UsageError(
      `One beam would exceed ${LIMITS.segmentBytes} bytes. Use fewer --gates or --pulses.`,
    );
  const sector = simulatedSector(plan);
  await writeInSteps(path, (temporary) =>
    (/\.npy$/i.test(path) ? writingNpyIq : writingArrowIq)(temporary, sector, sector.dwells),
  );
}

export function campaignFiles(cases: readonly NamedConditions[], format: string): string[] {
  return cases.map(
    ({ name }, i) =>
      `${String(i + 1).padStart(2, '0')}-simulated-${name.replace(/[^\w-]+/g, '-').slice(0, 60)}.${format}`,
  );
}

/** Writes a sector for each case and then their sheet, whose path it returns. */
export async function writeCampaign(
  folder: string,
  cases: readonly NamedConditions[],
  constants: Constants,
  design: Design,
  format: string,
): Promise<string> {
  const spectra = cases.map((conditions) => spectrumFor(constants, conditions));
  const files = campaignFiles(cases, format);
  const progress = new Progress('Simulated', cases.length);
  for (const [i, { name, windMph }] of cases.entries()) {
    await writeSector(join(folder, files[i]), { ...design, name, windMph, spectrum: spectra[i] });
    progress.advance();
  }
  const radar = format === 'npy' ? { prt_ms: design.prtMs, wavelength_cm: design.wavelengthCm } : {};
  const rows = cases.map(({ name, foliage, terrain, windMph }, i) => ({
    file: files[i],
    case: name,
    foliage,
    terrain,
    wind_mph: windMph,
    ...radar,
  }));
  const sheet = join(folder, 'campaign.csv');
  writeAtomically(sheet, csvText(rows));
  return sheet;
}
