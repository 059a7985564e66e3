// The mean of n independent periodogram bins has a gamma distribution of shape n.

/** Its mean logarithm less the logarithm of its mean: ψ(n) − ln n, which for one bin is −2.507 dB. */
export function decibelBias(n: number): number {
  let shifted = n;
  let sum = 0;
  for (; shifted < 10; shifted++) sum -= 1 / shifted;
  return sum + Math.log(shifted / n) - 1 / (2 * shifted) - 1 / (12 * shifted ** 2) + 1 / (120 * shifted ** 4);
}

/** Its median over its mean, within 0.1% (Choi, 1994). */
export function medianOverMean(n: number): number {
  return 1 - 1 / (3 * n) + 8 / (405 * n ** 2) + 184 / (25515 * n ** 3);
}
