/** dB in one unit of the natural logarithm of power. */
export const DB_PER_LN = 10 / Math.LN10;

export function toDb(power: number): number {
  return DB_PER_LN * Math.log(power);
}

export function fromDb(db: number): number {
  return Math.exp(db / DB_PER_LN);
}
