// The convex functions that terms are made of, and how each is put to a solver.
import {
  combined,
  constant,
  difference,
  evaluate,
  magnitude,
  scaled,
  type Linear,
  type Program,
} from '../solvers/program.js';

type Weights = ArrayLike<number>;

/** A convex function of the weights. */
export interface Atom {
  /** About how large it is for weights of about 1. */
  readonly size: number;
  readonly neverNegative: boolean;
  value(weights: Weights): number;
  /** A form that the program keeps at or above the function, and can bring down to it. */
  ceiling(program: Program): Linear;
  /** Ways to minimise and to limit it that are more exact than going through `ceiling`. */
  minimise?(program: Program, factor: number): void;
  limit?(program: Program, most: number): void;
}

const ZERO = constant(0);
const valuesAt = (rows: readonly Linear[], weights: Weights): number[] => rows.map((row) => evaluate(row, weights));
const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export function largest(rows: readonly Linear[], neverNegative = false): Atom {
  const size = magnitude(rows);
  return {
    size,
    neverNegative,
    value: (weights) => valuesAt(rows, weights).reduce((a, b) => Math.max(a, b)),
    ceiling: (program) => program.above(rows, size),
    limit: (program, most) => rows.forEach((row) => program.requireAtMostZero(difference(row, constant(most)))),
  };
}

export const largestSize = (rows: readonly Linear[]): Atom =>
  largest([...rows, ...rows.map((row) => scaled(row, -1))], true);

/** Σ max(row, slope × row): sizes for a slope of -1, positive parts for 0. */
export function sumOfKinks(rows: readonly Linear[], slope: -1 | 0): Atom {
  const size = magnitude(rows);
  return {
    size,
    neverNegative: true,
    value: (weights) => total(valuesAt(rows, weights).map((value) => Math.max(value, slope * value))),
    ceiling: (program) => combined(rows.map((row) => program.above([row, slope ? scaled(row, slope) : ZERO], size))),
  };
}

/** The mean of the `count` largest, the last of them counted in part (Rockafellar and Uryasev's form of CVaR). */
export function meanOfLargest(rows: readonly Linear[], count: number): Atom {
  const size = magnitude(rows);
  return {
    size,
    neverNegative: false,
    value(weights) {
      const descending = valuesAt(rows, weights).sort((a, b) => b - a);
      return total(descending.map((value, rank) => value * Math.max(0, Math.min(1, count - rank)))) / count;
    },
    ceiling(program) {
      const threshold = program.variable(size);
      const excesses = rows.map((row) => program.above([difference(row, threshold), ZERO], size));
      return combined([threshold, combined(excesses)], [1, 1 / count]);
    },
  };
}

function limitLength(program: Program, rows: readonly Linear[], most: number): void {
  // A cone of no width has no interior, which an interior-point solver needs.
  if (most === 0) rows.forEach((row) => program.requireZero(row));
  else if (most < 0) program.requireZero(constant(1));
  else if (rows.length === 1) largestSize(rows).limit!(program, most);
  else program.requireLengthAtMost(rows, constant(most));
}

export function length(rows: readonly Linear[]): Atom {
  const size = magnitude(rows);
  return {
    size,
    neverNegative: true,
    value: (weights) => Math.sqrt(total(valuesAt(rows, weights).map((value) => value * value))),
    ceiling(program) {
      const variable = program.variable(size);
      program.requireLengthAtMost(rows, variable);
      return variable;
    },
    limit: (program, most) => limitLength(program, rows, most),
  };
}

/** A new variable t, with Σ row² ≤ t written as a cone: |(2 row, t - 1)| ≤ t + 1, in units of `size`. */
function aboveSquares(program: Program, rows: readonly Linear[], size: number): Linear {
  const variable = program.variable(1);
  const sides = [...rows.map((row) => scaled(row, 2 / Math.sqrt(size || 1))), { ...variable, constant: -1 }];
  program.requireLengthAtMost(sides, { ...variable, constant: 1 });
  return scaled(variable, size || 1);
}

/** Through a variable of its own: multiplied out, a heavy penalty would drown the fainter terms in rounding. */
function addSquare(program: Program, form: Linear, factor: number): void {
  const variable = program.variable(Math.min(magnitude([form]), 1 / Math.sqrt(factor)));
  program.requireZero(difference(variable, form));
  program.addProduct(variable, variable, factor);
}

const signedRoot = (value: number): number => Math.sign(value) * Math.sqrt(Math.abs(value));

export function sumOfSquares(rows: readonly Linear[]): Atom {
  const size = magnitude(rows) ** 2;
  return {
    size,
    neverNegative: true,
    value: (weights) => total(valuesAt(rows, weights).map((value) => value * value)),
    ceiling: (program) => aboveSquares(program, rows, size),
    minimise(program, factor) {
      const few = rows.length < program.assetCount;
      for (const row of rows) {
        if (few && row.indices.length > 1) addSquare(program, row, factor);
        else program.addProduct(row, row, factor);
      }
    },
    limit: (program, most) => limitLength(program, rows, signedRoot(most)),
  };
}

/** z'Mz. `root` gives rows R with R'R = M; only a limit needs them. */
export function quadraticForm(
  z: readonly Linear[],
  matrix: readonly ArrayLike<number>[],
  root: () => readonly ArrayLike<number>[],
): Atom {
  const size = total(z.map((row, i) => matrix[i][i] * magnitude([row]) ** 2)) / z.length;
  const rooted = (): Linear[] => root().map((row) => combined(z, row));
  return {
    size,
    neverNegative: true,
    value(weights) {
      const x = valuesAt(z, weights);
      return Math.max(0, total(x.map((a, i) => a * x.reduce((sum, b, j) => sum + matrix[i][j] * b, 0))));
    },
    ceiling: (program) => aboveSquares(program, rooted(), size),
    minimise(program, factor) {
      for (let i = 0; i < z.length; i++) {
        for (let j = 0; j <= i; j++) program.addProduct(z[i], z[j], (i === j ? 1 : 2) * factor * matrix[i][j]);
      }
    },
    limit: (program, most) => limitLength(program, rooted(), signedRoot(most)),
  };
}

/** max(inner, 0). */
export function positivePart(inner: Atom): Atom {
  return {
    size: inner.size,
    neverNegative: true,
    value: (weights) => Math.max(0, inner.value(weights)),
    ceiling: (program) => program.above([inner.ceiling(program), ZERO], inner.size),
  };
}

/** The square of a function that is never negative. */
export function square(inner: Atom): Atom {
  const size = inner.size ** 2;
  return {
    size,
    neverNegative: true,
    value: (weights) => inner.value(weights) ** 2,
    ceiling: (program) => aboveSquares(program, [inner.ceiling(program)], size),
    minimise: (program, factor) => addSquare(program, inner.ceiling(program), factor),
  };
}
