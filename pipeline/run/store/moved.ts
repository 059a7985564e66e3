import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Task } from '../../campaign/campaign.js';

function namesIn(path: string): string[] {
  return path.split(/[\\/]/).filter((name) => name && name !== '..' && name !== '.');
}

/**
 * When a folder that holds both the data and the results is moved, the end of a recording's old path leads to it
 * from one of the folders above the results. The longest end that leads to a file wins, and then the nearest folder.
 */
function findMoved(folder: string, { file, path }: Pick<Task, 'file' | 'path'>): string {
  if (existsSync(path)) return path;
  const above = [resolve(folder)];
  while (dirname(above[0]) !== above[0]) above.unshift(dirname(above[0]));
  const names = namesIn(path);
  // The new path must still end in the whole relative path that the sheet gave.
  const least = Math.min(namesIn(file).length, names.length);
  for (let kept = names.length; kept >= least; kept--) {
    const found = above.map((base) => join(base, ...names.slice(-kept))).findLast((each) => existsSync(each));
    if (found) return found;
  }
  return path;
}

/** An input of the result folder `folder`, with the paths that its files have now. One that is not found keeps its old path. */
export function relocated<Input extends Task>(folder: string, input: Input): Input {
  const parts = input.parts?.map((part) => ({ ...part, path: findMoved(folder, part) }));
  return { ...input, path: findMoved(folder, input), parts };
}
