import type { Options } from 'yargs';
import { messageOf, UsageError } from '../../src/errors.js';
import { DEFAULT_SETTINGS, SETTING_FIELDS, type Settings } from '../campaign/settings.js';
import type { RecordingOptions } from '../campaign/campaign.js';
import { checkField, flagName, type Field } from '../campaign/field.js';
import { RECORDING_FIELDS } from '../campaign/recording-fields.js';

/** What the parser gives a command: its flags by their camel-case names. */
export type Arguments = Record<string, unknown>;

export type Flags = Record<string, Options>;

export function switchFlag(describe: string): Options {
  return { type: 'boolean', describe };
}

/** Flags that take a value, checked as a sheet's cells are. Defaults are only shown, so that a given flag can be told. */
export function valueFlags(fields: Record<string, Field>, defaults: object = {}, group?: string): Flags {
  const entries = Object.entries(fields).map(([key, field]): [string, Options] => {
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
    const usual = (defaults as Record<string, string | number | undefined>)[key];
    const describe = `${field.meaning}${field.choices ? `: ${field.choices.join(' or ')}` : ''}${usual === undefined ? '' : ` (default ${usual})`}`;
    return [flagName(key), { type: 'string', requiresArg: true, coerce, describe, group }];
  });
  return Object.fromEntries(entries);
}

export const RECORDING_FLAGS = valueFlags(
  RECORDING_FIELDS,
  {},
  'Recordings (each is also a sheet column, as prt_ms):',
);
export const SETTING_FLAGS = valueFlags(SETTING_FIELDS, DEFAULT_SETTINGS, 'Settings:');

/** The given flags among some fields. */
export function given<T>(args: Arguments, fields: Record<keyof T, unknown>): Partial<T> {
  return Object.fromEntries(
    Object.keys(fields).flatMap((key) => (args[key] === undefined ? [] : [[key, args[key]]])),
  ) as Partial<T>;
}

export function recordingOptionsOf(args: Arguments): RecordingOptions {
  return given<RecordingOptions>(args, RECORDING_FIELDS);
}

export function settingsOf(args: Arguments, base: Settings = DEFAULT_SETTINGS): Settings {
  return { ...base, ...given<Settings>(args, SETTING_FIELDS) };
}
