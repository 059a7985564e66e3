import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import { PUBLISHED } from '../../../src/model/published.js';
import { settingsOf } from '../../campaign/settings.js';
import { SETTING_FLAGS, type ArgumentsOf } from '../flags.js';
import { CAMPAIGN_DESIGN, campaignFiles, PAPER_CASES, writeCampaign } from './simulated-files.js';
import { writeAtomically } from '../../run/store/atomic.js';
import { lockFolder } from '../../run/store/folder.js';
import { checkFree } from '../../run/store/outputs.js';
import { tell } from '../terminal.js';
import { VERSION } from '../../version.js';
import { run } from './run.js';
import type { Command } from '../command.js';
import { JOBS, outFlag } from './common-flags.js';

const NOTICE = 'Simulated by "clutterfit demo" from the published constants. This folder can be deleted.\n';

const FLAGS = { ...outFlag('result folder (default reports/demo)'), ...JOBS, ...SETTING_FLAGS };
type DemoArguments = ArgumentsOf<typeof FLAGS>;

async function demo(args: DemoArguments): Promise<number> {
  const out = args.out ?? join('reports', 'demo');
  const folder = join(out, 'simulated');
  const readme = join(folder, 'README.txt');
  const written = existsSync(readme) ? readFileSync(readme, 'utf8') : '';
  if (!written.startsWith(NOTICE) && existsSync(folder) && readdirSync(folder).length) {
    throw new UsageError(
      `${folder} holds files that the demo did not write. Move it, or give another --out.`,
    );
  }
  checkFree(out);
  const unlock = await lockFolder(out);

  const { seed } = settingsOf(args);
  const complete = `${NOTICE}Version ${VERSION}, seed ${seed}.\n`;
  const present = ['campaign.csv', ...campaignFiles(PAPER_CASES, 'arrow')].every((name) =>
    existsSync(join(folder, name)),
  );
  if (written !== complete || !present) {
    tell(`Simulating the paper's ${PAPER_CASES.length} cases from its published constants, in ${folder}`);
    writeAtomically(readme, NOTICE);
    await writeCampaign(folder, PAPER_CASES, PUBLISHED, { ...CAMPAIGN_DESIGN, seed }, 'arrow');
    writeAtomically(readme, complete);
  }
  unlock();
  return run({ ...args, input: join(folder, 'campaign.csv'), out });
}

export const demoCommand: Command<DemoArguments> = {
  usage: 'demo',
  summary: "Simulate the paper's 14 cases and process them",
  examples: ['demo --out reports/demo'],
  flags: FLAGS,
  run: demo,
};
