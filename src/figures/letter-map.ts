import { round, tag } from './markup.js';
import type { Panel } from './panel.js';

// Maps are stored as rows of letters, which keeps them small: "a" is step 0, and a space is an empty cell.

export function letterOf(step: number): string {
  return String.fromCharCode(97 + step);
}

export function stepOf(letter: string): number {
  return letter.charCodeAt(0) - 97;
}

/**
 * Fills a panel with a map whose first row lies at the bottom. `columns` is how many cells span the panel. Returns the
 * steps that the map holds, in rising order.
 */
export function drawLetters(
  panel: Panel,
  rows: readonly string[],
  colourOf: (step: number) => string,
  columns = rows[0].length,
): number[] {
  const paths = new Map<number, string>();
  rows.forEach((letters, row) => {
    for (const { 0: run, index } of letters.matchAll(/(\S)\1*/g))
      paths.set(
        stepOf(run),
        `${paths.get(stepOf(run)) ?? ''}M${index} ${rows.length - 1 - row}h${run.length}v1h-${run.length}z`,
      );
  });
  const steps = [...paths.keys()].sort((x, y) => x - y);
  const cells = steps.map((step) => tag('path', { d: paths.get(step), fill: colourOf(step) }));
  const frame = {
    width: round(panel.box.width),
    height: panel.box.height,
    viewBox: `0 0 ${columns} ${rows.length}`,
  };
  panel.add(
    tag('svg', { ...frame, preserveAspectRatio: 'none', 'shape-rendering': 'crispEdges' }, cells.join('')),
  );
  return steps;
}
