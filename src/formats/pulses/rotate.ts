/** Multiplies each I/Q pair by e^(j·radians). */
export function rotate(row: Float32Array, radians: number): void {
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  for (let at = 0; at < row.length; at += 2) {
    const i = row[at];
    row[at] = i * cos - row[at + 1] * sin;
    row[at + 1] = i * sin + row[at + 1] * cos;
  }
}
