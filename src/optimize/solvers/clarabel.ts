// Clarabel, an interior-point solver of quadratic and cone programs.
import { createRequire } from 'node:module';
import { byColumn, scaled, type Linear, type Outcome, type Program } from './program.js';

interface Clarabel {
  solve(...input: (Uint32Array | Float64Array | number | string)[]): { status: string; x?: number[] };
}

let clarabel: Clarabel | undefined;

/** The package's own entry is asynchronous, so its WebAssembly build is loaded directly. */
function load(): Clarabel {
  const entry = createRequire(import.meta.url).resolve('cvxjs');
  return createRequire(entry)('../wasm/pkg/nodejs/clarabel_wasm.js') as Clarabel;
}

/** Duality gaps to stop at. The first gives weights to about 1e-7; rounding can put it out of reach. */
const GAPS = [1e-12, 1e-10, 1e-8];

function upperTriangle({ cost, hessian, helperHessian }: Program): Linear[] {
  return cost.map((_, row) => {
    const values = hessian?.[row] ? [...hessian[row].subarray(row)] : [helperHessian.get(row) ?? 0];
    return { indices: values.map((_, k) => row + k), values, constant: 0 };
  });
}

export function solveByClarabel(program: Program): Outcome {
  const { cost, equalToZero, atMostZero, cones } = program;
  // Clarabel keeps b - Ax in each cone.
  const rows = [...equalToZero, ...atMostZero, ...cones.flat().map((row) => scaled(row, -1))];
  const [p, a] = [byColumn(upperTriangle(program), cost.length), byColumn(rows, cost.length)];
  const sizes = { zero: equalToZero.length, nonneg: atMostZero.length, soc: cones.map((cone) => cone.length) };
  for (const gap of GAPS) {
    const { status, x } = (clarabel ??= load()).solve(
      ...[p.starts, p.indices, p.values, Float64Array.from(cost)],
      ...[a.starts, a.indices, a.values, Float64Array.from(rows, (row) => -row.constant)],
      cost.length,
      rows.length,
      JSON.stringify({ ...sizes, exp: 0, power: [] }),
      JSON.stringify({ verbose: false, max_iter: 200, time_limit: 1e10, tol_gap_abs: gap, tol_gap_rel: gap }),
    );
    if (status === 'optimal' && x) return { status, x };
    if (status === 'infeasible' || status === 'unbounded') return { status };
  }
  return { status: 'stuck' };
}
