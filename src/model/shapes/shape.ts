/** What a spectrum shows before any fit, from which a shape guesses its parameters. */
export interface Outline {
  /** Height over the floor of the bins beside the DC line, and their speed. */
  heightDb: number;
  nearMps: number;
  /** The speed at which the spectrum has come down to a height over the floor. It is always above `nearMps`. */
  speedAt(heightDb: number): number;
}

export interface ShapeParameter {
  name: string;
  unit: string;
  /** Set for a positive quantity, which is then fitted as its logarithm. */
  positive?: boolean;
  limits?: [least: number, most: number];
  /**
   * Where the parameter comes to rest if the spectrum says nothing of it. `spread` is the standard deviation of that
   * pull (of the logarithm, if `positive`), and is so wide that a spectrum which does say something overrules it.
   */
  rest?: { value: number; spread: number };
}

/** One candidate for the AC part of a clutter spectrum. */
export interface Shape {
  name: string;
  formula: string;
  parameters: readonly ShapeParameter[];
  /** The AC power over its peak, in dB, as a function of speed. `values` are in the order of `parameters`. */
  curveDb(values: readonly number[]): (speedMps: number) => number;
  /** Starting values, from the spectrum alone. */
  guess(outline: Outline): number[];
}
