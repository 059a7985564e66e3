import { mean, median } from '../../statistics/descriptive.js';
import { SIGNAL } from '../thresholds.js';

// Where every gate has an echo, none shows a receiver offset exactly. The means of the weakest still gather about it.

export interface Offset {
  i: number;
  q: number;
  /** Its power over the white power of the gates that show it. */
  overNoise: number;
  /** The power of its error, if no empty gate showed it exactly. */
  errorPower?: number;
}

export interface EchoMean {
  gate: number;
  i: number;
  q: number;
  /** The power of its fluctuation, and of the white part of that. */
  unrest: number;
  whitePower: number;
}

/** Whether so many of the distances, as shares of the mean's size, are too small for chance. */
export function agree(shares: readonly number[], chance: number): boolean {
  let ways = 1;
  return shares
    .toSorted((x, y) => x - y)
    .some((share, i) => {
      ways *= (shares.length - i) / (i + 1);
      return i > 0 && share < SIGNAL.nearMeanShare && ways * (share / Math.PI) ** (i + 1) < chance;
    });
}

function resultantOf(angles: readonly number[]): number {
  return Math.hypot(mean(angles.map(Math.cos)), mean(angles.map(Math.sin)));
}

function areUnequal(rising: readonly EchoMean[]): boolean {
  return rising[rising.length - 1].unrest > SIGNAL.offsetEchoSpread * rising[0].unrest;
}

/** Whether the means lie all around a point, as echoes of random phase do, and not along a line through it. */
function surround(echoes: readonly EchoMean[], i: number, q: number): boolean {
  return (
    resultantOf(echoes.map((echo) => 2 * Math.atan2(echo.q - q, echo.i - i))) < SIGNAL.offsetSurroundResultant
  );
}

/** The constant about which the weakest echoes' means gather, if they do. */
export function offsetUnderEchoes(echoes: readonly EchoMean[]): Offset | undefined {
  const rising = echoes.toSorted((x, y) => x.unrest - y.unrest);
  const quiet: EchoMean[] = [];
  for (const echo of rising.slice(0, 4 * SIGNAL.offsetGates))
    if (quiet.every(({ gate }) => Math.abs(gate - echo.gate) >= SIGNAL.neighbourGates)) quiet.push(echo);
  const [centre, ...others] = quiet.slice(0, SIGNAL.offsetGates);
  if (!others.length || !areUnequal(rising)) return undefined;
  const shares = others.map(
    ({ i, q }) => Math.hypot(i - centre.i, q - centre.q) / Math.hypot(centre.i, centre.q),
  );
  if (!agree(shares, SIGNAL.echoOffsetChance)) return undefined;
  const near = [centre, ...others.filter((_, place) => shares[place] < SIGNAL.nearMeanShare)];
  const gates = near.map(({ gate }) => gate);
  if (Math.max(...gates) - Math.min(...gates) < SIGNAL.apartGates) return undefined;

  const weighted = (value: (echo: EchoMean) => number): number =>
    mean(near.map((echo) => value(echo) / echo.unrest)) / mean(near.map(({ unrest }) => 1 / unrest));
  const [i, q] = [weighted((echo) => echo.i), weighted((echo) => echo.q)];
  if (!surround(rising, i, q)) return undefined;
  return {
    i,
    q,
    overNoise: (i * i + q * q) / weighted(({ whitePower }) => whitePower),
    errorPower: weighted((echo) => (echo.i - i) ** 2 + (echo.q - q) ** 2) / (near.length - 1),
  };
}

/** The offset that shows in the echoes of many beams, as a phase that the weaker half of them prefer. It is rough. */
export function offsetAcrossBeams(echoes: readonly EchoMean[]): Offset | undefined {
  const rising = echoes.toSorted((x, y) => x.unrest - y.unrest);
  const weaker = rising.slice(0, rising.length / 2);
  const resultant = resultantOf(weaker.map(({ i, q }) => Math.atan2(q, i)));
  const isAligned =
    resultant > SIGNAL.offsetResultant && weaker.length * resultant ** 2 > SIGNAL.offsetAlignment;
  if (!isAligned || !areUnequal(rising)) return undefined;
  const [i, q] = [median(weaker.map((echo) => echo.i)), median(weaker.map((echo) => echo.q))];
  const overNoise = (i * i + q * q) / median(weaker.map(({ whitePower }) => whitePower));
  return surround(rising, i, q) ? { i, q, overNoise } : undefined;
}
