import { TenorlineError } from '../../base/errors.js';
import { crossProducts, dot, SymmetricSolver, type Square } from '../../math/cross-products.js';

/** Minimises sum(weight (|r| + tilt r)) + b'Qb / 2, where r = target - columns · b. Numbers should be near 1. */
export interface AbsoluteProblem {
  readonly columns: readonly Float64Array[];
  readonly target: Float64Array;
  /** Above zero. */
  readonly weight: Float64Array;
  /** From -1 to 1: how much more a positive residual costs than a negative one. */
  readonly tilt: Float64Array;
  readonly quadratic: Square;
}

const MAX_ITERATIONS = 300;
const FINAL_GAP = 1e-13;

/**
 * A primal-dual interior-point method. Each residual is `over - under`, and its dual lies `high` below its upper
 * bound and `low` above its lower one; at the optimum over × high and under × low vanish. Where many lines fit
 * equally well it ends in the middle of them, as a median does.
 */
export function minimiseAbsolute({ columns, target, weight, tilt, quadratic }: AbsoluteProblem): number[] {
  const n = target.length;
  const filled = (value: number): Float64Array => new Float64Array(n).fill(value);
  const over = target.map((value) => Math.max(value, 0) + 1);
  const under = target.map((value) => Math.max(-value, 0) + 1);
  const residual = target.slice();
  const [high, low, curvature, pull, slack, change, dual, dOver, dUnder] = [1, 1, 0, 0, 0, 0, 0, 0, 0].map(filled);
  const b = columns.map(() => 0);
  // The share of the starting point's infeasibility that is left.
  let infeasible = 1;
  let length = 0;

  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const gap = (dot(over, high) + dot(under, low)) / (2 * n);
    if (gap < FINAL_GAP && infeasible < FINAL_GAP) return b;
    const aim = gap * Math.min(0.5, Math.max(0.02, (1 - length) ** 2));
    for (let i = 0; i < n; i++) {
      curvature[i] = weight[i] / (over[i] / high[i] + under[i] / low[i]);
      slack[i] = residual[i] - aim / high[i] + aim / low[i];
      pull[i] = weight[i] * (tilt[i] + (low[i] - high[i]) / 2) + curvature[i] * slack[i];
    }
    const hessian = crossProducts(columns, false, curvature).products.map((row, j) =>
      row.map((value, k) => value + quadratic[j][k]),
    );
    const step = new SymmetricSolver(hessian, 1e-15).solve(columns.map((z, j) => dot(z, pull) - dot(quadratic[j], b)));
    change.fill(0);
    columns.forEach((column, j) => {
      for (let i = 0; i < n; i++) change[i] += step[j] * column[i];
    });
    // The largest share of any positive quantity that a whole step would use up.
    let used = 0;
    for (let i = 0; i < n; i++) {
      dual[i] = (curvature[i] / weight[i]) * (slack[i] - change[i]);
      dOver[i] = (aim + over[i] * dual[i]) / high[i] - over[i];
      dUnder[i] = (aim - under[i] * dual[i]) / low[i] - under[i];
      used = Math.max(used, dual[i] / high[i], -dual[i] / low[i], -dOver[i] / over[i], -dUnder[i] / under[i]);
    }
    length = Math.min(1, 0.95 / used);
    for (let i = 0; i < n; i++) {
      high[i] -= length * dual[i];
      low[i] += length * dual[i];
      over[i] += length * dOver[i];
      under[i] += length * dUnder[i];
      residual[i] -= length * change[i];
    }
    step.forEach((value, j) => (b[j] += length * value));
    infeasible *= 1 - length;
  }
  throw new TenorlineError('NO_SOLUTION', 'The least-absolute-deviations fit did not converge: look for wild values.');
}
