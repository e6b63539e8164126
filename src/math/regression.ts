import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { TenorlineError } from '../base/errors.js';
import { checkOptions, is } from '../base/options.js';
import { studentCdf } from './distributions.js';
import { sum } from './statistics.js';

export interface RegressionOptions {
  /** Default true. */
  readonly intercept?: boolean;
  /** One per row, zero or more. Default equal. */
  readonly weights?: ArrayLike<number>;
}

export interface Estimate {
  readonly value: number;
  readonly standardError: number;
  readonly tValue: number;
  /** Two-sided. */
  readonly pValue: number;
}

export interface Regression {
  readonly coefficients: number[];
  /** 0 if none was fitted. */
  readonly intercept: number;
  readonly residuals: number[];
  /** About the mean with an intercept, about zero without. */
  readonly rSquared: number;
  /** The number of independent columns, not counting the intercept. */
  readonly rank: number;
  readonly degreesOfFreedom: number;
  /** Classical inference: the intercept first, if one was fitted, then each coefficient. */
  estimates(): Estimate[];
}

/** Singular values below this share of the largest count as zero. */
const RANK_TOLERANCE = 1e-11;

function singularParts(design: Matrix): { diagonal: number[]; u: Matrix; v: Matrix; kept: number[] } {
  const {
    diagonal,
    leftSingularVectors: u,
    rightSingularVectors: v,
  } = new SingularValueDecomposition(design, { autoTranspose: true });
  return { diagonal, u, v, kept: diagonal.flatMap((value, k) => (value > RANK_TOLERANCE * diagonal[0] ? [k] : [])) };
}

/** A column that is merely small beside the others looks like no column at all, until they are scaled alike. */
function decompose(design: Matrix): ReturnType<typeof singularParts> {
  const plain = singularParts(design);
  if (plain.kept.length === design.columns) return plain;
  const sizes = design
    .transpose()
    .to2DArray()
    .map((column) => Math.sqrt(sum(column.map((x) => x * x))) || 1);
  const scaled = singularParts(design.clone().divRowVector(sizes));
  return scaled.kept.length > plain.kept.length ? { ...scaled, v: scaled.v.divColumnVector(sizes) } : plain;
}

/** Weighted least squares of `y` on `rows`. Collinear or constant columns get the solution of least norm. */
export function leastSquares(
  rows: readonly ArrayLike<number>[],
  y: ArrayLike<number>,
  options: RegressionOptions = {},
): Regression {
  const { intercept = true, weights } = checkOptions('leastSquares', options, {
    intercept: is.boolean,
    weights: is.arrayOf(is.number({ min: 0 })),
  });
  const w = Array.from(y, (_, i) => weights?.[i] ?? 1);
  const width = rows[0]?.length ?? 0;
  const total = sum(w);
  if (width === 0 || rows.length !== y.length || (weights ?? y).length !== y.length || !(total > 0)) {
    throw new TenorlineError(
      'INVALID_DATA',
      `leastSquares: needs one row of features and one weight for each of ${y.length} targets.`,
    );
  }
  const bad = rows.findIndex((row, i) => row.length !== width || !Number.isFinite(sum(row) + y[i]));
  if (bad >= 0) throw new TenorlineError('INVALID_DATA', `leastSquares: row ${bad} is ragged or not finite.`);

  // Measured from the first value, so that a constant column centres to exactly zero.
  const centre = (at: (i: number) => number): number =>
    intercept ? at(0) + sum(w.map((weight, i) => weight * (at(i) - at(0)))) / total : 0;
  const xMean = Array.from({ length: width }, (_, j) => centre((i) => rows[i][j]));
  const yMean = centre((i) => y[i]);
  const design = new Matrix(rows.map((row, i) => xMean.map((m, j) => (row[j] - m) * Math.sqrt(w[i]))));
  const { diagonal, u, v, kept } = decompose(design);
  const loadings = kept.map(
    (k) => sum(w.map((weight, i) => u.get(i, k) * (y[i] - yMean) * Math.sqrt(weight))) / diagonal[k],
  );
  const coefficients = xMean.map((_, j) => sum(kept.map((k, n) => v.get(j, k) * loadings[n])));
  const dot = (row: ArrayLike<number>, by: readonly number[]): number => by.reduce((acc, b, j) => acc + b * row[j], 0);
  const constant = yMean - dot(xMean, coefficients);
  const residuals = rows.map((row, i) => y[i] - constant - dot(row, coefficients));
  const unexplained = sum(residuals.map((residual, i) => w[i] * residual ** 2));
  const degreesOfFreedom = w.filter((weight) => weight > 0).length - kept.length - Number(intercept);

  /** The estimate of `direction` · coefficients, with `extra` more variance per unit of noise. */
  const estimate = (value: number, direction: readonly number[], extra: number): Estimate => {
    const spread = extra + sum(kept.map((k) => (dot(v.getColumn(k), direction) / diagonal[k]) ** 2));
    const standardError = degreesOfFreedom > 0 ? Math.sqrt((spread * unexplained) / degreesOfFreedom) : NaN;
    const tValue = value / standardError;
    return { value, standardError, tValue, pValue: 2 * studentCdf(-Math.abs(tValue), degreesOfFreedom) };
  };
  return {
    coefficients,
    intercept: constant,
    residuals,
    rSquared: 1 - unexplained / sum(w.map((weight, i) => weight * (y[i] - yMean) ** 2)),
    rank: kept.length,
    degreesOfFreedom,
    estimates: () => [
      ...(intercept ? [estimate(constant, xMean, 1 / total)] : []),
      ...coefficients.map((value, j) =>
        estimate(
          value,
          xMean.map((_, k) => Number(k === j)),
          0,
        ),
      ),
    ],
  };
}
