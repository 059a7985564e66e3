// Small symmetric systems are solved thousands of times in a run, so these work in place.

type Vector = Float64Array | number[];

/** Replaces the lower triangle of a row-major matrix by its Cholesky factor. False if not positive definite. */
export function factor(matrix: Vector, size: number): boolean {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let sum = matrix[row * size + column];
      for (let k = 0; k < column; k++) sum -= matrix[row * size + k] * matrix[column * size + k];
      if (row === column && !(sum > 0)) return false;
      matrix[row * size + column] = row === column ? Math.sqrt(sum) : sum / matrix[column * size + column];
    }
  }
  return true;
}

/** Replaces x by L⁻¹x and returns its squared length, which is xᵀA⁻¹x. */
export function whiten(lower: Vector, size: number, x: Vector): number {
  let square = 0;
  for (let row = 0; row < size; row++) {
    let sum = x[row];
    for (let k = 0; k < row; k++) sum -= lower[row * size + k] * x[k];
    x[row] = sum / lower[row * size + row];
    square += x[row] * x[row];
  }
  return square;
}

/** Replaces x by A⁻¹x. */
export function solve(lower: Vector, size: number, x: Vector): void {
  whiten(lower, size, x);
  for (let row = size - 1; row >= 0; row--) {
    let sum = x[row];
    for (let k = row + 1; k < size; k++) sum -= lower[k * size + row] * x[k];
    x[row] = sum / lower[row * size + row];
  }
}
