import { UsageError } from '../../src/errors.js';
import { count } from '../../src/text.js';
import { fitLocally } from '../executors/local.js';
import type { Arguments } from '../flags.js';
import { FitStore } from '../store/fits.js';
import { lockFolder } from '../store/folder.js';
import { tell } from '../terminal.js';
import { SLURM_FLAG_NAMES } from './index.js';
import { planFrom } from './planning.js';

export async function run(args: Arguments): Promise<number> {
  const onCluster = args.executor === 'slurm';
  const stray = SLURM_FLAG_NAMES.find((name) => args[name] !== undefined);
  if (stray && !onCluster) throw new UsageError(`--${stray} needs --executor slurm.`);
  if (args.jobs && onCluster)
    throw new UsageError('--jobs is for a local run. On Slurm, use --cpus-per-task and --max-concurrent.');
  const { folder, plan } = await planFrom(args);
  if (!args.dryRun) await lockFolder(folder);
  const { tasks } = plan.campaign;
  const missing = new FitStore(folder, plan.settings).missing(tasks);
  tell(
    `${count(tasks.length, 'recording')}: ${missing.length} to fit, ${tasks.length - missing.length} reused.`,
  );
  if (onCluster) return (await import('../executors/slurm/run.js')).runOnSlurm(folder, plan, missing, args);

  // The later stages load while the workers are busy.
  const [, { finish }] = await Promise.all([
    fitLocally(folder, plan, missing, args.jobs as number | undefined),
    import('../finish.js'),
  ]);
  return finish(folder, plan, { fitted: new Set(missing) });
}
