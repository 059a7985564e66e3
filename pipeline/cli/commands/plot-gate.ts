import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import { gatePicture } from '../../../src/figures/gate-picture.js';
import { gateFigure } from '../../../src/figures/gate.js';
import { PAGE_WIDTH } from '../../../src/figures/markup.js';
import { recordAt } from '../../../src/gates/table.js';

import { list, short } from '../../../src/text.js';
import type { Settings } from '../../campaign/settings.js';
import type { Task } from '../../campaign/campaign.js';
import { EXIT } from '../exit-codes.js';
import { fitRecording } from '../../stages/fit.js';
import {
  recordingOptionsOf,
  settingsOf,
  RECORDING_FLAGS,
  SETTING_FLAGS,
  valueFlags,
  type Arguments,
} from '../flags.js';
import { unusable } from '../../stages/ingest.js';
import { checkReadable, stemOf } from '../../campaign/sheet/files.js';
import { writeAtomically } from '../../run/store/atomic.js';
import { readResults } from '../../run/store/results.js';
import { say, warn } from '../terminal.js';
import { campaignToRead, withRecording } from './each-recording.js';
import { checkNewFile } from './new-file.js';
import type { Command } from '../command.js';
import { counted, FORCE, needed, outFlag } from './common-flags.js';

type PlotArguments = {
  input: string;
  gate: number;
  beam?: number;
  file?: string;
  out?: string;
  force?: boolean;
};

const TRACE_POINTS = 4096;

/** A result folder brings the options and settings of its run, so that the fit is the one in gates.arrow. */
async function chooseTask(args: Arguments): Promise<{ task: Task; settings: Settings }> {
  const { input, file } = args as PlotArguments;
  const results = statSync(input, { throwIfNoEntry: false })?.isDirectory() ? readResults(input) : undefined;
  const tasks: Task[] = results?.inputs ?? (await campaignToRead(args)).tasks;
  const matches = tasks.filter(
    (task) => !file || [task.file, basename(task.file)].includes(file) || task.path === resolve(file),
  );
  if (new Set(matches.map((task) => task.path)).size !== 1)
    throw new UsageError(
      `Choose a recording with --file: ${list([...new Set(tasks.map((task) => task.file))], 5)}.`,
    );
  checkReadable(matches[0].path);
  const options = {
    ...matches[0].options,
    ...(results && recordingOptionsOf(args)),
    rangeMinKm: undefined,
    rangeMaxKm: undefined,
  };
  return { task: { ...matches[0], options }, settings: settingsOf(args, results?.settings) };
}

export async function plotGate(args: Arguments): Promise<number> {
  const { task, settings } = await chooseTask(args);
  const { gate, beam: wanted, force } = args as PlotArguments;
  return withRecording(task, settings.centreDeg, async (recording) => {
    const { dwells, used } = recording;
    const beams = [...new Set(dwells.map((each) => each.beam))];
    const beam = wanted ?? (beams.length === 1 ? beams[0] : undefined);
    const dwell = dwells.find((each) => each.beam === beam && !each.lost);
    if (!dwell)
      throw new UsageError(`Give a whole beam as --beam: they run from ${beams[0]} to ${beams.at(-1)}.`);
    if (gate >= dwell.gates)
      throw new UsageError(`Its gates run from 0 to ${dwell.gates - 1}, so there is no gate ${gate}.`);
    const out =
      (args as PlotArguments).out ?? `${stemOf(basename(task.file))}-beam${dwell.beam}-gate${gate}.svg`;
    checkNewFile(out, force, [task.path]);
    for (const warning of [unusable(recording)?.message ?? [], recording.damage].flat())
      warn('warning', warning);

    // The other beams of the centre are fitted too, because the receiver noise comes from them all.
    const scope = { ...recording, used: used.includes(dwell) ? used : [dwell] };
    const index = dwells.indexOf(dwell);
    const fits = await fitRecording(scope, task.options, settings, (table) =>
      [...table.gate.keys()].filter((row) => table.dwell[row] === index && table.gate[row] === gate),
    );
    if (!fits.examples.length) throw new UsageError(fits.summary.damage.join(' '));
    const [{ row, power, averages }] = fits.examples;
    const record = recordAt(fits.table, row);
    const { dopplerSign, simulated } = fits.summary;
    writeAtomically(
      out,
      gateFigure(
        gatePicture(record, power, { file: task.file, averages, dopplerSign, tracePoints: TRACE_POINTS }),
        PAGE_WIDTH,
        simulated,
      ),
    );
    const values = (['a', 'b', 'c', 'd', 'f'] as const)
      .filter((name) => Number.isFinite(record[name]))
      .map((name) => `, ${name} = ${short(record[name])}`);
    say(
      `Beam ${dwell.beam}, gate ${gate}${simulated ? ' (simulated)' : ''}: ${record.status}${values.join('')}\nWrote ${out}`,
    );
    return EXIT.done;
  });
}

export const plotGateCommand: Command<Arguments> = {
  usage: 'plot-gate <input>',
  summary: "Draw one gate's spectrum and fit, from a recording, sheet or result folder",
  examples: [
    'plot-gate scan.iwrf_ts --beam 44 --gate 120 --out gate.svg',
    'plot-gate results --file scan.iwrf_ts --beam 44 --gate 120',
  ],
  flags: {
    ...needed(valueFlags({ gate: counted('gate, from 0', 0, 1e9) })),
    ...valueFlags({
      beam: counted('beam, from 0; needed if there are several', 0, 1e9),
      file: { meaning: 'which recording of a sheet or result folder' },
    }),
    ...outFlag('the SVG file to write (default: named after the gate)'),
    ...FORCE,
    ...SETTING_FLAGS,
    ...RECORDING_FLAGS,
  },
  run: plotGate,
};
