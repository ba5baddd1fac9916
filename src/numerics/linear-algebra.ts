import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from "ml-matrix";

export type Vector = readonly number[];
/** A small dense matrix, as a list of rows. */
export type Rows = readonly Vector[];

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** x + factor · direction */
export function step(x: Vector, factor: number, direction: Vector): number[] {
  return x.map((value, i) => value + factor * direction[i]);
}

export function times(matrix: Rows, x: ArrayLike<number>): number[] {
  return matrix.map((row) => dot(row, x));
}

export function transpose(matrix: Rows): number[][] {
  return (matrix[0] ?? []).map((_, j) => matrix.map((row) => row[j]));
}

export function product(a: Rows, b: Rows): number[][] {
  const columns = transpose(b);
  return a.map((row) => times(columns, row));
}

/** The linear index xᵢ′β, where x is stored by column. */
export function indexAt(columns: readonly Float64Array[], coefficients: readonly number[], i: number): number {
  let total = 0;
  for (let k = 0; k < columns.length; k++) total += coefficients[k] * columns[k][i];
  return total;
}

export function symmetrized(matrix: Rows): number[][] {
  return matrix.map((row, i) => row.map((value, j) => (value + matrix[j][i]) / 2));
}

export function submatrix(matrix: Rows, indices: readonly number[]): number[][] {
  return indices.map((i) => indices.map((j) => matrix[i][j]));
}

/** Eigenvalues in ascending order, and their unit eigenvectors. */
export function symmetricEigen(matrix: Rows): { values: number[]; vectors: number[][] } {
  if (matrix.length === 0) return { values: [], vectors: [] };
  const found = new EigenvalueDecomposition(new Matrix(symmetrized(matrix)), { assumeSymmetric: true });
  return { values: found.realEigenvalues, vectors: found.eigenvectorMatrix.transpose().to2DArray() };
}

function factorize(matrix: Rows): CholeskyDecomposition | undefined {
  if (!matrix.every((row) => row.every(Number.isFinite))) return undefined;
  const found = new CholeskyDecomposition(new Matrix(symmetrized(matrix)));
  return found.isPositiveDefinite() ? found : undefined;
}

/** The lower triangle L with L L′ = matrix, or undefined if the matrix is not positive definite. */
export function cholesky(matrix: Rows): number[][] | undefined {
  return matrix.length === 0 ? [] : factorize(matrix)?.lowerTriangularMatrix.to2DArray();
}

/** Solves matrix · x = b, or gives undefined if the matrix is not positive definite. */
export function solvePositive(matrix: Rows, b: Vector): number[] | undefined {
  return matrix.length === 0
    ? []
    : factorize(matrix)
        ?.solve(Matrix.columnVector([...b]))
        .getColumn(0);
}

/** The inverse, or undefined if the matrix is not positive definite. */
export function invertPositive(matrix: Rows): number[][] | undefined {
  if (matrix.length === 0) return [];
  const inverse = factorize(matrix)?.solve(Matrix.eye(matrix.length));
  return inverse && symmetrized(inverse.to2DArray());
}

/** `dot(weights, column)` for each column, to the bit. Four at a time keep the processor's adders busy. */
export function dots(weights: Float64Array, columns: readonly Float64Array[]): number[] {
  const results: number[] = [];
  for (let k = 0; k < columns.length; k += 4) {
    const [a, b = a, c = a, d = a] = columns.slice(k, k + 4);
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let j = 0; j < weights.length; j++) {
      const weight = weights[j];
      first += weight * a[j];
      second += weight * b[j];
      third += weight * c[j];
      fourth += weight * d[j];
    }
    results.push(first, second, third, fourth);
  }
  return results.slice(0, columns.length);
}
