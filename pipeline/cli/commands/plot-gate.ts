import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import { gatePicture } from '../../../src/figures/gate-picture.js';
import { gateFigure } from '../../../src/figures/gate.js';
import { PAGE_WIDTH } from '../../../src/figures/markup.js';
import { GatePool } from '../../../src/cases/pool.js';
import { applyAdmission } from '../../../src/cases/rules.js';
import { recordAt, type GateRecord } from '../../../src/gates/table.js';
import type { PointedDwell } from '../../../src/sector.js';
import { list, short } from '../../../src/text.js';
import type { Task } from '../../campaign/campaign.js';
import { SETTING_FIELDS, type Settings, settingsOf } from '../../campaign/settings.js';
import { checkReadable, stemOf } from '../../campaign/sheet/files.js';
import { writeAtomically } from '../../run/store/atomic.js';
import { storedVerdicts } from '../../run/store/gates.js';
import { relocated } from '../../run/store/moved.js';
import { readResults } from '../../run/store/results.js';
import { checkFittable, fitRecording } from '../../stages/fit.js';
import { unusable, type Ingested } from '../../stages/ingest.js';
import { poolCase } from '../../stages/median.js';
import { hasRegion } from '../../stages/region.js';
import type { Command } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { given } from '../../campaign/field.js';
import { recordingOptionsOf } from '../../campaign/recording-fields.js';
import { RECORDING_FLAGS, SETTING_FLAGS, valueFlags, type ArgumentsOf } from '../flags.js';
import { say, warn } from '../terminal.js';
import { counted, FORCE, needed, outFlag } from './common-flags.js';
import { campaignToRead, withSkimmedRecording } from './each-recording.js';
import { checkNewFile } from './new-file.js';

const FLAGS = {
  ...needed(valueFlags({ gate: counted('gate, from 0', 0, 1e9) })),
  ...valueFlags({
    beam: counted('beam, from 0; needed if there are several', 0, 1e9),
    file: { meaning: 'which recording of a sheet or result folder' },
  }),
  ...outFlag('the SVG file to write (default: named after the gate)'),
  ...FORCE,
  ...SETTING_FLAGS,
  ...RECORDING_FLAGS,
};
type PlotFlags = ArgumentsOf<typeof FLAGS>;
type PlotArguments = PlotFlags & { input: string };

const TRACE_POINTS = 4096;

interface Chosen {
  task: Task;
  settings: Settings;
  /** Set when the input is a result folder, and no flag changes how its run read or fitted. */
  asRun: boolean;
  /** Whether the recording, whole, is all of its case. */
  isWholeCase: boolean;
}

/** A result folder brings the options and settings of its run, so that the fit is the one in gates.arrow. */
async function chooseTask(args: PlotArguments): Promise<Chosen> {
  const { input, file } = args;
  const results = statSync(input, { throwIfNoEntry: false })?.isDirectory() ? readResults(input) : undefined;
  const isNamed = (part: Pick<Task, 'file' | 'path'>): boolean =>
    !file || [part.file, basename(part.file)].includes(file) || part.path === resolve(file);
  const isWanted = (task: Task): boolean => [task, ...(task.parts ?? [])].some(isNamed);
  const tasks: Task[] = results?.inputs ?? (await campaignToRead(args, { isWanted })).tasks;
  const matches = tasks.filter(isWanted);
  if (new Set(matches.map((task) => task.path)).size !== 1)
    throw new UsageError(
      `Choose a recording with --file: ${list([...new Set(tasks.map((task) => task.file))], 5)}.`,
    );
  const task = results ? relocated(input, matches[0]) : matches[0];
  if (task.path !== matches[0].path)
    warn('note', `${task.file} has moved since the run. It is read from ${task.path}.`);
  checkReadable(task.path);
  const flags = results ? recordingOptionsOf(args) : {};
  return {
    task: { ...task, options: { ...task.options, ...flags } },
    settings: settingsOf(args, results?.settings),
    asRun:
      results !== undefined && !Object.keys({ ...flags, ...given<Settings>(args, SETTING_FIELDS) }).length,
    isWholeCase: !hasRegion(task.options) && tasks.filter((each) => each.case === task.case).length === 1,
  };
}

function chooseDwell({ dwells }: Ingested, { beam: wanted, gate }: PlotArguments): PointedDwell {
  const beams = [...new Set(dwells.map((each) => each.beam))];
  const beam = wanted ?? (beams.length === 1 ? beams[0] : undefined);
  const dwell = dwells.find((each) => each.beam === beam && !each.lost);
  if (!dwell)
    throw new UsageError(`Give a whole beam as --beam: they run from ${beams[0]} to ${beams.at(-1)}.`);
  if (gate >= dwell.gates)
    throw new UsageError(`Its gates run from 0 to ${dwell.gates - 1}, so there is no gate ${gate}.`);
  return dwell;
}

/** Some rules need the whole case, so a run's own verdict comes before what this recording alone gives. */
async function withRunVerdict(
  record: GateRecord,
  folder: string,
  { task, asRun, isWholeCase }: Chosen,
): Promise<GateRecord> {
  const [verdict] = asRun ? await storedVerdicts(folder, { file: task.file, ...record }) : [];
  if (verdict) return { ...record, status: verdict.status, reason: verdict.reason };
  if (asRun)
    warn('note', "This gate is not in the run's gates.arrow, so its status is from this recording alone.");
  else if (!isWholeCase)
    warn('note', "The status is from this whole recording alone. For a run's own, give its result folder.");
  return record;
}

function describe(record: GateRecord, simulated: boolean): string {
  const values = (['a', 'b', 'c', 'd', 'f'] as const)
    .filter((name) => Number.isFinite(record[name]))
    .map((name) => `, ${name} ${name === 'c' && record.floorIsNoise ? '≥' : '='} ${short(record[name])}`);
  const rule = record.reason ? `\nIt was turned away by the rule ${record.reason}.` : '';
  return `Beam ${record.beam}, gate ${record.gate}${simulated ? ' (simulated)' : ''}: ${record.status}${values.join('')}${rule}`;
}

async function plotGate(args: PlotArguments): Promise<number> {
  const chosen = await chooseTask(args);
  const { task, settings } = chosen;
  const { gate } = args;
  return withSkimmedRecording(task, settings.centreDeg, async (recording) => {
    const dwell = chooseDwell(recording, args);
    const out = args.out ?? `${stemOf(basename(task.file))}-beam${dwell.beam}-gate${gate}.svg`;
    checkNewFile(out, args.force, [task.path]);
    for (const warning of [unusable(recording)?.message ?? [], recording.damage].flat())
      warn('warning', warning);

    // The other beams of the centre are fitted too, because the background comes from them all.
    const scope = { ...recording, used: recording.used.includes(dwell) ? recording.used : [dwell] };
    checkFittable(scope);
    await recording.prepare?.(scope.used);
    const { table, spectra, examples, summary } = fitRecording(scope, task.options, settings, {
      only: { dwell, gate },
    });
    if (!examples.length) throw new UsageError(summary.damage.join(' '));
    const pool = new GatePool(1);
    pool.add({ table, spectra });
    const judged = applyAdmission(table, poolCase(pool.gates, settings).admission);
    const [{ row, power, averages }] = examples;
    const record = await withRunVerdict(recordAt(judged, row), args.input, chosen);
    const { dopplerSign, simulated } = summary;
    const picture = gatePicture(record, power, {
      file: task.file,
      averages,
      dopplerSign,
      tracePoints: TRACE_POINTS,
    });
    writeAtomically(out, gateFigure(picture, PAGE_WIDTH, simulated));
    say(`${describe(record, simulated)}\nWrote ${out}`);
    return EXIT.done;
  });
}

export const plotGateCommand: Command<PlotFlags, 'input'> = {
  usage: 'plot-gate <input>',
  summary: "Draw one gate's spectrum and fit, from a recording, sheet or result folder",
  examples: [
    'plot-gate scan.iwrf_ts --beam 44 --gate 120 --out gate.svg',
    'plot-gate results --file scan.iwrf_ts --beam 44 --gate 120',
  ],
  flags: FLAGS,
  run: plotGate,
};
