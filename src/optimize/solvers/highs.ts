// HiGHS, a simplex solver of linear programs. It is given the dual: a program with a row for each day of history
// has a dual with about a row for each asset, which is several times as quick.
import { askHighs } from './highs-thread.js';
import { byColumn, type Outcome, type Program } from './program.js';

const OPTIONS = {
  output_flag: false,
  primal_feasibility_tolerance: 1e-9,
  dual_feasibility_tolerance: 1e-9,
};

/** The dual of min c·x with Ax + k ≤ 0 is min -k·y with A'y = -c and y ≥ 0. The duals of its rows are x. */
export function solveByHighs({ cost, equalToZero, atMostZero }: Program): Outcome {
  const rows = [...equalToZero, ...atMostZero];
  if (rows.length === 0) return cost.some(Boolean) ? { status: 'unbounded' } : { status: 'optimal', x: cost };
  const { starts, indices, values } = byColumn(rows, cost.length);
  const shape = { numRows: cost.length, numCols: rows.length };
  const targets = Float64Array.from(cost, (one) => -one);
  const dual = {
    ...shape,
    colCost: Float64Array.from(rows, (row) => -row.constant),
    colLower: new Float64Array(rows.length).fill(-Infinity, 0, equalToZero.length),
    colUpper: new Float64Array(rows.length).fill(Infinity),
    rowLower: targets,
    rowUpper: targets,
    matrix: { ...shape, format: 'csr', starts: Int32Array.from(starts), indices: Int32Array.from(indices), values },
  };
  const { status, rowDual } = askHighs(dual, OPTIONS);
  if (rowDual) return { status: 'optimal', x: rowDual };
  if (status === 'unbounded') return { status: 'infeasible' };
  return { status: status === 'infeasible' || status === 'unboundedOrInfeasible' ? 'unbounded' : 'stuck' };
}
