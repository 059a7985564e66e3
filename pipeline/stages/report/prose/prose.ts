import { NWRT_GRID } from '../../../../src/model/dc.js';
import { groupBy } from '../../../../src/statistics/descriptive.js';
import { list } from '../../../../src/text.js';
import type { Results } from '../../results.js';

// What the terminal and the report say besides the finding and the warnings.

export const SIMULATED_NOTICE =
  'Simulated data: recovering its constants validates the pipeline, not the paper.';

/** Each distinct note once, after the names of all that it applies to. */
function gathered(pairs: readonly (readonly [name: string, note: string])[]): string[] {
  return [...groupBy(pairs, ([, note]) => note)].map(([note, group]) => {
    const names = [...new Set(group.map(([name]) => name))];
    return `${list(names, 4)}: ${note}`;
  });
}

/** How the recordings were read. */
export function notesOf({ inputs, cases, settings, single }: Results): string[] {
  const usual = `${settings.points} pulses: one ${settings.points}-point periodogram`;
  const notes = gathered(
    inputs.flatMap(({ file, summary }) => {
      const unusual = (summary?.periodograms ?? [])
        .filter((text) => text !== usual)
        .map((text) => `Dwells of ${text}.`);
      return [...(summary?.notes ?? []), ...unusual].map((note) => [file, note] as const);
    }),
  );
  const otherRadar = cases.some(
    ({ median }) => median && Math.abs(median.grid.nyquistMps / NWRT_GRID.nyquistMps - 1) > 0.05,
  );
  if (otherRadar && !single)
    notes.push(
      "The Nyquist velocity is not the paper's 29.4 m/s. The floor is spread over that interval, so c0 and q0 can rightly differ from the published ones.",
    );
  return notes;
}
