import { TenorlineError } from '../../base/errors.js';
import { crossProducts, dot, symmetricSolver, type CrossProducts, type Square } from '../../math/cross-products.js';
import type { Dataset, FeatureTable } from '../table.js';

export interface LinearFit {
  readonly coefs: readonly number[];
  /** 0 if none was fitted. */
  readonly intercept: number;
}

export interface LinearProblem {
  readonly fitIntercept?: boolean;
  readonly positive?: boolean;
  readonly weights?: Float64Array;
  readonly l1?: number;
  readonly l2?: number;
}

export function linearForm({ coefs, intercept }: LinearFit, x: FeatureTable): Float64Array {
  const values = new Float64Array(x.length).fill(intercept);
  for (let j = 0; j < coefs.length; j++) {
    const column = x.columns[j];
    const coef = coefs[j];
    for (let row = 0; row < values.length; row++) values[row] += coef * column[row];
  }
  return values;
}

const SHARED = new WeakMap<FeatureTable, { y: Float64Array; centred?: CrossProducts; raw?: CrossProducts }>();

/** Promises that `data` never changes, so that every fit on it can use the same cross-products. */
export function shareProducts(data: Dataset): Dataset {
  SHARED.set(data.x, { y: data.y });
  return data;
}

/** Of the features and then the target. */
export function productsOf({ x, y }: Dataset, centre: boolean, weights?: Float64Array): CrossProducts {
  const shared = weights ? undefined : SHARED.get(x);
  const compute = (): CrossProducts => crossProducts([...x.columns, y], centre, weights);
  return shared?.y === y ? (shared[centre ? 'centred' : 'raw'] ??= compute()) : compute();
}

const MAX_ROUNDS = 2000;

/**
 * Minimises b'Gb / 2 - c'b + l1 |b|. A sweep of coordinate descent finds which coefficients are not zero, and
 * Newton steps on those finish the job exactly, where descent alone would creep along correlated features.
 */
function activeSet(gram: Square, c: readonly number[], l1: number, positive: boolean, targetSize: number): number[] {
  const b = c.map(() => 0);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    let moved = 0;
    gram.forEach((row, j) => {
      if (row[j] === 0) return;
      const pull = c[j] - dot(row, b) + row[j] * b[j];
      const next = pull > l1 ? (pull - l1) / row[j] : pull < -l1 && !positive ? (pull + l1) / row[j] : 0;
      moved = Math.max(moved, Math.abs(next - b[j]) * Math.sqrt(row[j]));
      b[j] = next;
    });
    if (moved <= 1e-12 * targetSize) break;
    for (let blocked = true; blocked;) {
      const active = b.flatMap((value, j) => (value === 0 ? [] : [j]));
      if (active.length === 0) break;
      const step = symmetricSolver(active.map((j) => active.map((k) => gram[j][k]))).solve(
        active.map((j) => c[j] - dot(gram[j], b) - l1 * Math.sign(b[j])),
      );
      const reach = active.map((j, n) => (b[j] * step[n] < 0 ? -b[j] / step[n] : Infinity));
      const length = Math.min(1, ...reach);
      active.forEach((j, n) => (b[j] = reach[n] === length ? 0 : b[j] + length * step[n]));
      blocked = length < 1;
    }
  }
  return b;
}

/** Minimises sum(w e²) / 2 + l1 sum|b| + l2 sum(b²) / 2. The intercept is neither penalised nor constrained. */
export function fitLinear(data: Dataset, problem: LinearProblem): LinearFit {
  const { fitIntercept = true, positive = false, weights, l1 = 0, l2 = 0 } = problem;
  const { means, products } = productsOf(data, fitIntercept, weights);
  if (!products.every((row, j) => Number.isFinite(row[j]))) {
    throw new TenorlineError('INVALID_DATA', 'The data is too large to square: scale it down.');
  }
  const width = means.length - 1;
  const gram = products.slice(0, width).map((row, j) => row.slice(0, width).map((g, k) => (j === k ? g + l2 : g)));
  const c = products[width].slice(0, width);
  const coefs =
    l1 > 0 || positive
      ? activeSet(gram, c, l1, positive, Math.sqrt(products[width][width]))
      : symmetricSolver(gram).solve(c);
  return { coefs, intercept: means[width] - dot(coefs, means) };
}
