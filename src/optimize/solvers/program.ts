// A convex program in the form that the solvers take.

/** constant + Σ values[k] × x[indices[k]]. No index appears twice. */
export interface Linear {
  readonly indices: readonly number[];
  readonly values: readonly number[];
  readonly constant: number;
}

export const constant = (value: number): Linear => ({ indices: [], values: [], constant: value });

export const scaled = (form: Linear, by: number): Linear => ({
  indices: form.indices,
  values: form.values.map((value) => value * by),
  constant: form.constant * by,
});

/** Σ factors[k] × forms[k]. The factors default to 1. */
export function combined(forms: readonly Linear[], factors?: ArrayLike<number>): Linear {
  const totals = new Map<number, number>();
  let total = 0;
  forms.forEach((form, k) => {
    const factor = factors?.[k] ?? 1;
    if (factor === 0) return;
    total += factor * form.constant;
    form.indices.forEach((index, i) => totals.set(index, (totals.get(index) ?? 0) + factor * form.values[i]));
  });
  return { indices: [...totals.keys()], values: [...totals.values()], constant: total };
}

export const difference = (a: Linear, b: Linear): Linear => combined([a, b], [1, -1]);

export const evaluate = (form: Linear, x: ArrayLike<number>): number =>
  form.values.reduce((total, value, k) => total + value * x[form.indices[k]], form.constant);

/** The size of the largest coefficient. */
export function magnitude(forms: readonly Linear[]): number {
  let largest = 0;
  for (const { values } of forms) for (const value of values) largest = Math.max(largest, Math.abs(value));
  return largest;
}

// Solvers' tolerances are absolute, so each row is brought to a size of about 1.
const normalised = (row: Linear): Linear => scaled(row, 1 / (magnitude([row]) || Math.abs(row.constant) || 1));

/** Minimises x'Hx/2 + cost·x. The first `assetCount` variables are the weights; the rest are helpers. */
export class Program {
  readonly cost: number[];
  readonly equalToZero: Linear[] = [];
  readonly atMostZero: Linear[] = [];
  /** In each, the first entry is at least the length of the rest. */
  readonly cones: Linear[][] = [];
  /** The helpers' part of H, which is diagonal. */
  readonly helperHessian = new Map<number, number>();
  #hessian?: Float64Array[];

  constructor(readonly assetCount: number) {
    this.cost = new Array<number>(assetCount).fill(0);
  }

  /** The weights' part of H, if there is one. */
  get hessian(): readonly Float64Array[] | undefined {
    return this.#hessian;
  }

  get isLinear(): boolean {
    return !this.#hessian && this.helperHessian.size === 0 && this.cones.length === 0;
  }

  withoutCones(): Program {
    const copy = new Program(this.assetCount);
    this.cost.forEach((cost, index) => (copy.cost[index] = cost));
    for (const row of this.equalToZero) copy.equalToZero.push(row);
    for (const row of this.atMostZero) copy.atMostZero.push(row);
    for (const [index, value] of this.helperHessian) copy.helperHessian.set(index, value);
    copy.#hessian = this.#hessian?.map((row) => row.slice());
    return copy;
  }

  /** A new variable whose values are of about `size`. */
  variable(size: number): Linear {
    return { indices: [this.cost.push(0) - 1], values: [size || 1], constant: 0 };
  }

  /** A new variable that is at least each of `floors`. */
  above(floors: readonly Linear[], size: number): Linear {
    const variable = this.variable(size);
    for (const floor of floors) this.requireAtMostZero(difference(floor, variable));
    return variable;
  }

  requireZero(row: Linear): void {
    this.equalToZero.push(normalised(row));
  }

  requireAtMostZero(row: Linear): void {
    this.atMostZero.push(normalised(row));
  }

  requireLengthAtMost(rows: readonly Linear[], limit: Linear): void {
    const size = magnitude([limit]) || Math.abs(limit.constant) || 1;
    this.cones.push([limit, ...rows].map((row) => scaled(row, 1 / size)));
  }

  addCost({ indices, values }: Linear, factor: number): void {
    indices.forEach((index, k) => (this.cost[index] += factor * values[k]));
  }

  /** Adds factor × a × b to the objective. Both are forms of the weights, or both are the same helper. */
  addProduct(a: Linear, b: Linear, factor: number): void {
    const n = this.assetCount;
    if (a.constant !== 0) this.addCost(b, factor * a.constant);
    if (b.constant !== 0) this.addCost(a, factor * b.constant);
    if (a.indices[0] >= n) {
      const [index] = a.indices;
      this.helperHessian.set(index, (this.helperHessian.get(index) ?? 0) + 2 * factor * a.values[0] * b.values[0]);
      return;
    }
    const hessian = (this.#hessian ??= Array.from({ length: n }, () => new Float64Array(n)));
    for (let i = 0; i < a.indices.length; i++) {
      for (let j = 0; j < b.indices.length; j++) {
        const product = factor * a.values[i] * b.values[j];
        hessian[a.indices[i]][b.indices[j]] += product;
        hessian[b.indices[j]][a.indices[i]] += product;
      }
    }
  }
}

/** 'stuck' is any ending that proves nothing. An 'unbounded' program may be infeasible as well. */
export type Outcome =
  | { readonly status: 'optimal'; readonly x: ArrayLike<number> }
  | { readonly status: 'infeasible' | 'unbounded' | 'stuck' };

export interface SparseColumns {
  readonly starts: Uint32Array;
  readonly indices: Uint32Array;
  readonly values: Float64Array;
}

/** The coefficients of `rows`, compressed by column. */
export function byColumn(rows: readonly Linear[], width: number): SparseColumns {
  const starts = new Uint32Array(width + 1);
  for (const row of rows) row.indices.forEach((column, k) => (starts[column + 1] += Number(row.values[k] !== 0)));
  for (let column = 0; column < width; column++) starts[column + 1] += starts[column];
  const next = starts.slice();
  const [indices, values] = [new Uint32Array(starts[width]), new Float64Array(starts[width])];
  rows.forEach((row, at) =>
    row.indices.forEach((column, k) => {
      if (row.values[k] === 0) return;
      indices[next[column]] = at;
      values[next[column]++] = row.values[k];
    }),
  );
  return { starts, indices, values };
}
