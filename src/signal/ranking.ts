import { isLive, type Survey } from '../spectrum/survey.js';

// Each check looks at a few of a beam's gates: the strongest, the quietest or the steadiest.

/** The gates that are neither blank nor spoilt by a NaN, in order of range. */
export function liveGates({ power }: Survey): number[] {
  const gates: number[] = [];
  for (let gate = 0; gate < power.length; gate++) if (isLive(power[gate])) gates.push(gate);
  return gates;
}

/** Up to `most` gates, in rising order of `sign` times their key. For a few of many, this is far quicker than a sort. */
function first(gates: readonly number[], keys: Float64Array, most: number, sign: number): number[] {
  const kept: number[] = [];
  for (let i = 0; i < gates.length; i++) {
    const key = sign * keys[gates[i]];
    let place = kept.length;
    if (place < most) kept.push(gates[i]);
    for (; place > 0 && sign * keys[kept[place - 1]] > key; place--)
      if (place < most) kept[place] = kept[place - 1];
    if (place < most) kept[place] = gates[i];
  }
  return kept;
}

/** Up to `most` of some gates, the one with the lowest key first. `keys` are by gate. */
export function lowest(gates: readonly number[], keys: Float64Array, most: number): number[] {
  return first(gates, keys, most, 1);
}

export function highest(gates: readonly number[], keys: Float64Array, most: number): number[] {
  return first(gates, keys, most, -1);
}

/** Those of some gates whose key exceeds a limit. */
export function above(gates: readonly number[], keys: Float64Array, limit: number): number[] {
  const kept: number[] = [];
  for (let i = 0; i < gates.length; i++) if (keys[gates[i]] > limit) kept.push(gates[i]);
  return kept;
}
