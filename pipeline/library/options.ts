import { messageOf, UsageError } from '../../src/errors.js';
import { list } from '../../src/text.js';
import { checkField, WIND, type Field } from '../campaign/field.js';

export const CONDITION_FIELDS: Record<string, Field> = {
  case: { meaning: 'case name' },
  foliage: { meaning: 'foliage label' },
  terrain: { meaning: 'terrain label' },
  windMph: WIND,
};

/** Checks a function's options as the command checks its flags. A misspelt one is refused, since it would go unheeded. */
export function checkOptions(functionName: string, options: object, fields: Record<string, Field>): void {
  for (const [key, value] of Object.entries(options) as [string, unknown][]) {
    if (value === undefined) continue;
    if (!Object.hasOwn(fields, key))
      throw new UsageError(
        `${functionName} has no option "${key}". It takes ${list(Object.keys(fields), Infinity)}.`,
      );
    const type = fields[key].range ? 'number' : 'string';
    try {
      if (typeof value !== type) throw new UsageError(`it must be a ${type}`);
      checkField(fields[key], value as string | number);
    } catch (error) {
      throw new UsageError(`The option ${key} of ${functionName}: ${messageOf(error)}.`);
    }
  }
}
