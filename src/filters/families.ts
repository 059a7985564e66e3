/** Each filter of a family weights the pulses, and then removes their projection on the first few of some vectors. */
export interface Family {
  name: string;
  /** The weight of a pulse, to within a factor. `turn` is its place in the dwell, from 0 to under 2π. */
  window(turn: number): number;
  /** A value of the next vector, given the last one's after it was made orthonormal to those before it. */
  vector(index: number, turn: number, previous: number): number;
  /** The number in the name of the filter that removes so many vectors, if there is such a filter. */
  size(removed: number): number | undefined;
}

/** A window, a DFT, and an odd number of bins about zero set to nothing. Bins ±k span a cosine and a sine. */
function spectralNotch(name: string, window: Family['window']): Family {
  return {
    name,
    window,
    vector: (index, turn) => (index % 2 ? Math.sin : Math.cos)(Math.ceil(index / 2) * turn),
    size: (removed) => (removed % 2 ? removed : undefined),
  };
}

export const FAMILIES: readonly Family[] = [
  // Subtracts the least-squares polynomial (Torres and Zrnić, 1999). Plain powers would lose all precision at high orders.
  {
    name: 'regression',
    window: () => 1,
    vector: (index, turn, previous) => (index ? (turn - Math.PI) * previous : 1),
    size: (removed) => removed - 1,
  },
  spectralNotch('hann', (turn) => 0.5 - 0.5 * Math.cos(turn)),
  spectralNotch('blackman', (turn) => 0.42 - 0.5 * Math.cos(turn) + 0.08 * Math.cos(2 * turn)),
];
