// Clarabel, an interior-point solver of quadratic and cone programs.
import { createRequire } from 'node:module';
import {
  byColumn,
  combined,
  difference,
  evaluate,
  scaled,
  type Linear,
  type Outcome,
  type Program,
} from './program.js';

interface Clarabel {
  solve(...input: (Uint32Array | Float64Array | number | string)[]): { status: string; x?: number[]; z?: number[] };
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

/** `z` has the multiplier of each row: equalities, inequalities, then cones. */
function solveOnce(program: Program): Outcome & { readonly z?: number[] } {
  const { cost, equalToZero, atMostZero, cones } = program;
  // Clarabel keeps b - Ax in each cone.
  const rows = [...equalToZero, ...atMostZero, ...cones.flat().map((row) => scaled(row, -1))];
  const [p, a] = [byColumn(upperTriangle(program), cost.length), byColumn(rows, cost.length)];
  const sizes = { zero: equalToZero.length, nonneg: atMostZero.length, soc: cones.map((cone) => cone.length) };
  for (const gap of GAPS) {
    const { status, x, z } = (clarabel ??= load()).solve(
      ...[p.starts, p.indices, p.values, Float64Array.from(cost)],
      ...[a.starts, a.indices, a.values, Float64Array.from(rows, (row) => -row.constant)],
      cost.length,
      rows.length,
      JSON.stringify({ ...sizes, exp: 0, power: [] }),
      JSON.stringify({ verbose: false, max_iter: 200, time_limit: 1e10, tol_gap_abs: gap, tol_gap_rel: gap }),
    );
    if (status === 'optimal' && x) return { status, x, z };
    if (status === 'infeasible' || status === 'unbounded') return { status };
  }
  return { status: 'stuck' };
}

const lengthAt = (rows: readonly Linear[], x: ArrayLike<number>): number =>
  Math.sqrt(rows.reduce((total, row) => total + evaluate(row, x) ** 2, 0));

/** Shorter than this, a cone's vector is at the tip, which has no tangent. */
const TIP = 1e-6;

/**
 * A Newton step from `x`: each cone becomes its tangent plane, and its curvature a cost on moving along that plane.
 * Along a curved limit the objective is so flat that the first solve leaves the weights up to 1e-5 out.
 */
function flattenedAt(program: Program, x: ArrayLike<number>, multipliers: readonly number[]): Program {
  const flat = program.withoutCones();
  let position = program.equalToZero.length + program.atMostZero.length;
  for (const [limit, ...rows] of program.cones) {
    const length = lengthAt(rows, x);
    const curvature = multipliers[position] / (2 * length);
    position += 1 + rows.length;
    if (length < TIP) {
      flat.requireLengthAtMost(rows, limit);
      continue;
    }
    const normal = rows.map((row) => evaluate(row, x) / length);
    const along = flat.variable(1);
    flat.requireZero(difference(combined(rows, normal), along));
    flat.requireAtMostZero(difference(along, limit));
    rows.forEach((row, k) => {
      const across = flat.variable(1);
      flat.requireZero(combined([row, along, across], [1, -normal[k], -1]));
      flat.addProduct(across, across, curvature);
    });
  }
  return flat;
}

export function solveByClarabel(program: Program): Outcome {
  const first = solveOnce(program);
  if (first.status !== 'optimal' || !first.z || program.cones.length === 0) return first;
  const refined = solveOnce(flattenedAt(program, first.x, first.z));
  if (refined.status !== 'optimal') return first;
  const inside = program.cones.every(
    ([limit, ...rows]) => lengthAt(rows, refined.x) <= evaluate(limit, refined.x) + 1e-8,
  );
  return inside ? refined : first;
}
