/** The shortest turn from one azimuth to another, from −180° to 180°. */
export function turnDeg(fromDeg: number, toDeg: number): number {
  const turn = toDeg - fromDeg;
  return turn - 360 * Math.round(turn / 360);
}

/** From 0° up to 360°. */
export function bearingDeg(angleDeg: number): number {
  return angleDeg - 360 * Math.floor(angleDeg / 360);
}
