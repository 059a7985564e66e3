// The intervals solve thousands of systems of up to 4 × 4, so these work in place.

/** Replaces the lower triangle of a row-major matrix by its Cholesky factor. False if not positive definite. */
export function factor(matrix: Float64Array, size: number): boolean {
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
export function whiten(lower: Float64Array, size: number, x: Float64Array): number {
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
export function solve(lower: Float64Array, size: number, x: Float64Array): void {
  whiten(lower, size, x);
  for (let row = size - 1; row >= 0; row--) {
    let sum = x[row];
    for (let k = row + 1; k < size; k++) sum -= lower[k * size + row] * x[k];
    x[row] = sum / lower[row * size + row];
  }
}
