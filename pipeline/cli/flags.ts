import type { Options } from 'yargs';
import { messageOf, UsageError } from '../../src/errors.js';
import { DEFAULT_SETTINGS, SETTING_FIELDS, type Settings } from '../campaign/settings.js';
import type { RecordingOptions } from '../campaign/campaign.js';
import { checkField, flagName, type Field } from '../campaign/field.js';
import { RECORDING_FIELDS } from '../campaign/recording-fields.js';

/** A flag as yargs takes it. `Value` is what it parses to, and includes undefined unless the flag is required. */
export interface Flag<Value = unknown> extends Options {
  /** Never set: it only carries the type. */
  readonly parsed?: { value: Value };
}

/** A flag for each argument, under its camel-case name: `prtMs` is `--prt-ms`. */
export type Flags<Args = Record<string, unknown>> = { [Key in keyof Args]-?: Flag<Args[Key]> };

type ValueOf<F> = F extends Flag<infer Value> ? Value : never;

/** The arguments that some flags yield. */
export type ArgumentsOf<F> = { [Key in keyof F]?: ValueOf<F[Key]> } & {
  [Key in keyof F as undefined extends ValueOf<F[Key]> ? never : Key]: ValueOf<F[Key]>;
};

/** A field with a range is a number. Where its type does not show whether it has one, it may be either. */
type FieldValue<F> = F extends { range: unknown }
  ? number
  : F extends { choices: readonly (infer Choice)[] }
    ? Choice
    : 'range' extends keyof F
      ? string | number
      : string;

export function switchFlag(describe: string, group?: string): Flag<boolean | undefined> {
  return { type: 'boolean', describe, group };
}

/** A flag that may be given several times. */
export function listFlag(describe: string, group?: string): Flag<string[] | undefined> {
  return { type: 'string', array: true, requiresArg: true, describe, group };
}

function valueFlag(key: string, field: Field, usual: string | number | undefined, group?: string): Flag {
  const coerce = (given: string | string[]): string | number => {
    const text = String([given].flat().at(-1));
    try {
      if (!text.trim()) throw new UsageError('it needs a value');
      if (field.range && Number.isNaN(Number(text))) throw new UsageError(`"${text}" is not a number`);
      return checkField(field, field.range ? Number(text) : field.choices ? text.toLowerCase() : text);
    } catch (error) {
      throw new UsageError(`--${flagName(key)}: ${messageOf(error).replace(/\.$/, '')}.`);
    }
  };
  const describe = `${field.meaning}${field.choices ? `: ${field.choices.join(' or ')}` : ''}${usual == null ? '' : ` (default ${usual})`}`;
  return { type: 'string', requiresArg: true, coerce, describe, group };
}

/** Flags for a table of fields that describes the type `T`. The help shows the defaults, but they are not filled in. */
export function tableFlags<T>(
  fields: Record<keyof T, Field>,
  defaults: object = {},
  group?: string,
): { [Key in keyof Required<T>]: Flag<T[Key] | undefined> } {
  const usual = new Map<string, string | number>(Object.entries(defaults));
  return Object.fromEntries(
    Object.entries<Field>(fields).map(([key, field]) => [key, valueFlag(key, field, usual.get(key), group)]),
  ) as ReturnType<typeof tableFlags<T>>;
}

/** Flags that take a value, checked as a sheet's cells are, and typed by their fields. */
export function valueFlags<const Fields extends Record<string, Field>>(
  fields: Fields,
  defaults: object = {},
  group?: string,
): { -readonly [Key in keyof Fields]: Flag<FieldValue<Fields[Key]> | undefined> } {
  return tableFlags<Record<string, unknown>>(fields, defaults, group) as ReturnType<
    typeof valueFlags<Fields>
  >;
}

/** Makes flags compulsory. */
export function needed<F extends Flags>(flags: F): { [Key in keyof F]: Flag<NonNullable<ValueOf<F[Key]>>> } {
  return Object.fromEntries(
    Object.entries(flags).map(([name, flag]) => [name, { ...flag, demandOption: true }]),
  ) as ReturnType<typeof needed<F>>;
}

export const RECORDING_FLAGS = tableFlags<RecordingOptions>(
  RECORDING_FIELDS,
  {},
  'Recordings (each is also a sheet column, as prt_ms):',
);
export const SETTING_FLAGS = tableFlags<Settings>(SETTING_FIELDS, DEFAULT_SETTINGS, 'Settings:');
