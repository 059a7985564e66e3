import { UsageError } from '../../errors.js';
import type { Setting, Values } from './trait.js';
import { TRAITS, type TraitName, type Traits } from './traits.js';

function checkName(name: string): asserts name is TraitName {
  if (!Object.hasOwn(TRAITS, name))
    throw new UsageError(`There is no trait "${name}". Choose from ${Object.keys(TRAITS).join(', ')}.`);
}

/** A trait's severity and every option, checked, with the usual values for those not given. */
export function traitValues(name: string, given: number | Values | true): Values {
  checkName(name);
  const { options = {} } = TRAITS[name];
  const settings: Record<string, Setting> = { severity: TRAITS[name], ...options };
  const values = Object.fromEntries(Object.entries(settings).map(([key, { usual }]) => [key, usual]));
  for (const [key, value] of Object.entries(
    typeof given === 'number' ? { severity: given } : given === true ? {} : given,
  )) {
    if (!Object.hasOwn(settings, key))
      throw new UsageError(
        `The trait ${name} has no option "${key}". It has ${Object.keys(options).join(', ') || 'none'}.`,
      );
    const { meaning, range } = settings[key];
    if (!(value >= range[0] && value <= range[1]))
      throw new UsageError(
        `The trait ${name} needs "${key}" from ${range[0]} to ${range[1]}, not ${value}. It gives ${meaning}.`,
      );
    values[key] = value;
  }
  if (values.from >= values.to)
    throw new UsageError(
      `The trait ${name} needs "from" below "to", but they are ${values.from} and ${values.to}.`,
    );
  return values;
}

/** Traits from texts such as `insects`, `insects=25`, `insects=25,mps=5,to=50` and `insects=off`. */
export function parseTraits(texts: readonly string[]): Traits {
  const traits: Traits = {};
  for (const text of texts) {
    const [[name, ...severity], ...options] = text
      .toLowerCase()
      .split(',')
      .map((part) => part.split('=').map((word) => word.trim()));
    checkName(name);
    if (name in traits) throw new UsageError(`The trait ${name} is given twice. Give it once.`);
    if (severity.join() === 'off' && !options.length) {
      traits[name] = false;
      continue;
    }
    const pairs = severity.length ? [['severity', ...severity], ...options] : options;
    if (pairs.some((pair) => pair.length !== 2 || !pair[1] || Number.isNaN(Number(pair[1]))))
      throw new UsageError(
        `Cannot read the trait "${text}". Write ${name}=NUMBER, and then ,OPTION=NUMBER for each option.`,
      );
    traits[name] = traitValues(name, Object.fromEntries(pairs.map(([key, value]) => [key, Number(value)])));
  }
  return traits;
}
