import { InputError, messageOf } from '../../src/errors.js';

/** Whether some text is JSON, or would be if it went on. */
function beginsJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch (error) {
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    return position ? Number(position) >= text.length : /end of JSON/.test(messageOf(error));
  }
}

/** Node gives the position of only some syntax errors, so it is found as the longest beginning that could be JSON. */
function faultPosition(text: string): number {
  let [sound, broken] = [0, text.length + 1];
  while (broken - sound > 1) {
    const middle = Math.floor((sound + broken) / 2);
    if (beginsJson(text.slice(0, middle))) sound = middle;
    else broken = middle;
  }
  return sound;
}

/** JSON.parse, with an error that names the line and column. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const position = faultPosition(text);
    const lines = text.slice(0, position).split('\n');
    const what =
      position < text.length ? `an unexpected ${JSON.stringify(text[position])}` : 'it ends too soon';
    throw new InputError(
      `line ${lines.length}, column ${lines[lines.length - 1].length + 1} is not valid JSON: ${what}`,
    );
  }
}
