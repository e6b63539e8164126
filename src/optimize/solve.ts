// From a model to weights that have been checked, or to an error that says what stands in the way.
import { TenorlineError } from '../base/errors.js';
import type { Constraint, Model, Objective } from './model.js';
import type { Sample } from './sample.js';
import { runSolver, solverFor, type Solver } from './solvers/index.js';
import { Program, type Outcome } from './solvers/program.js';

/** A problem that has no best weights. Its `code` is 'NO_SOLUTION'. */
export class OptimizationError extends TenorlineError {
  /** 'numerical': the solver could not reach weights that keep the constraints. */
  readonly reason: 'infeasible' | 'unbounded' | 'numerical';
  readonly date: string;
  /** If infeasible, constraints that cannot hold together, though any fewer can. Otherwise all of them. */
  readonly constraints: readonly string[];

  /** @internal */
  constructor(message: string, facts: Pick<OptimizationError, 'reason' | 'date' | 'constraints'>) {
    super('NO_SOLUTION', message);
    this.reason = facts.reason;
    this.date = facts.date;
    this.constraints = facts.constraints;
  }
}

export interface Solved {
  /** In the order of the sample's assets. */
  readonly weights: number[];
  readonly objectiveValues: Map<string, number>;
}

/** How far a constraint may be missed, as a share of its term's size. */
const SLACK = 1e-6;
/** An interior-point solver stops just short of a limit. A weight below this may be such a remainder. */
const DUST = 2e-6;
const ROUNDING = 1e-9;
/** Weights beyond this come from a direction in which only rounding gives any risk. */
const BOUNDLESS = 1e6;

const labelsOf = (parts: readonly (Objective | Constraint)[]): string[] => [
  ...new Set(parts.map(({ label }) => label)),
];

/** An objective this much fainter than another is lost in the solver's tolerances. */
const FAINTEST = 1e-12;

const sizesOf = (objectives: readonly Objective[]): number[] => objectives.flatMap(({ term }) => term.sizes);

/**
 * What to divide the objective by, in the order to try. Stopping rules are absolute, so the most exact answer comes
 * with the faintest part at about 1; the others are easier on the solver.
 */
function objectiveUnits(objectives: readonly Objective[]): number[] {
  const sizes = sizesOf(objectives);
  if (sizes.length === 0) return [1];
  const faintest = Math.min(...sizes.filter((size) => size >= FAINTEST * Math.max(...sizes)));
  return [faintest, faintest * 30, faintest / 30, faintest * 1000];
}

const totalOf = (objectives: readonly Objective[], weights: readonly number[]): number =>
  objectives.reduce((total, { term }) => total + term.valueAt(weights), 0);

class Solve {
  constructor(
    readonly sample: Sample,
    readonly solver: Solver | undefined,
  ) {}

  run(objectives: readonly Objective[], constraints: readonly Constraint[], unit = 1): Outcome {
    const program = new Program(this.sample.assets.length);
    for (const { term } of objectives) term.times(-1 / unit).minimise(program);
    for (const { terms, minValue, maxValue } of constraints) {
      for (const term of terms) term.bound(program, minValue, maxValue);
    }
    return runSolver(program, this.solver ?? solverFor(program));
  }

  /** Weights that keep every constraint, or why there are none. */
  attempt(objectives: readonly Objective[], constraints: readonly Constraint[]): number[] | 'unbounded' | 'failed' {
    for (const unit of objectiveUnits(objectives)) {
      const outcome = this.run(objectives, constraints, unit);
      if (outcome.status === 'unbounded') return 'unbounded';
      if (outcome.status !== 'optimal') continue;
      const weights = this.sample.assets.map((_, i) => (Math.abs(outcome.x[i]) < ROUNDING ? 0 : outcome.x[i]));
      if (weights.some((weight) => Math.abs(weight) > BOUNDLESS)) return 'unbounded';
      if (weights.every(Number.isFinite) && constraints.every((one) => holds(one, weights))) return weights;
    }
    return 'failed';
  }

  weights({ objectives, constraints }: Model): number[] {
    const weights = this.attempt(objectives, constraints);
    if (typeof weights === 'string') throw this.explain(objectives, constraints, weights === 'unbounded');
    if (!weights.some((weight) => weight !== 0 && Math.abs(weight) < DUST)) return weights;
    // Dust would be traded, and pay a minimum commission. Solving again without it keeps the sums exact.
    const dust = this.sample.weights.entries().filter((_, i) => Math.abs(weights[i]) < DUST);
    const swept = this.attempt(objectives, [...constraints, { label: '', terms: dust, minValue: 0, maxValue: 0 }]);
    if (typeof swept === 'string') return weights;
    const best = totalOf(objectives, weights);
    return totalOf(objectives, swept) >= best - 1e-11 * Math.max(objectiveUnits(objectives)[0], Math.abs(best))
      ? swept
      : weights;
  }

  explain(objectives: readonly Objective[], constraints: readonly Constraint[], unbounded: boolean): Error {
    const { date } = this.sample;
    const infeasible = (some: readonly Constraint[]): boolean => this.run([], some).status === 'infeasible';
    if (infeasible(constraints)) {
      let conflict = constraints;
      for (const constraint of constraints) {
        const others = conflict.filter((one) => one !== constraint);
        if (infeasible(others)) conflict = others;
      }
      const labels = labelsOf(conflict);
      const message = `infeasible. No weights satisfy ${labels.join(' together with ')}. Loosen or remove one.`;
      return new OptimizationError(message, { reason: 'infeasible', date, constraints: labels });
    }
    const labels = labelsOf(constraints);
    const problem = `${labelsOf(objectives).join(', ')} under ${labels.join(', ') || 'no constraint'}`;
    const message = unbounded
      ? `unbounded. Ever larger weights keep improving ${problem}. Limit the weights, the leverage or the risk.`
      : `the solver reached no answer to ${problem}. The limits may leave almost no room, or the values differ too much in size.`;
    return new OptimizationError(message, { reason: unbounded ? 'unbounded' : 'numerical', date, constraints: labels });
  }
}

function holds({ terms, minValue = -Infinity, maxValue = Infinity }: Constraint, weights: readonly number[]): boolean {
  return terms.every((term) => {
    const value = term.valueAt(weights);
    const slack = SLACK * Math.max(Math.abs(value), ...term.sizes);
    return value >= minValue - slack && value <= maxValue + slack;
  });
}

export function solveModel(model: Model, sample: Sample, solver: Solver | undefined): Solved {
  if (model.objectives.length === 0) {
    throw new TenorlineError('INVALID_OPTION', 'there is no objective, so no weights are better than others. Add one.');
  }
  const sizes = sizesOf(model.objectives);
  if (Math.min(...sizes) < FAINTEST * Math.max(...sizes)) {
    sample.warn('One objective is a trillion times another, which may be lost in rounding. Make it a constraint.');
  }
  const solve = new Solve(sample, solver);
  let weights = solve.weights(model);
  const gross = sample.weights.sumAbs().valueAt(weights);
  const short = model.grossFloors.find(({ level }) => gross < level - SLACK);
  if (short) {
    const signed = sample.weights.dot(weights.map((weight) => (weight < -SLACK ? -1 : 1)));
    for (const { impose } of model.grossFloors) impose(signed);
    sample.warn(
      `On ${sample.date}, ${short.label} was met by keeping the signs of a solve without its floor. ` +
        'That is exact if long only; otherwise other signs may do better.',
      short.label,
    );
    weights = solve.weights(model);
  }
  const objectiveValues = new Map<string, number>();
  for (const { label, term } of model.objectives) {
    objectiveValues.set(label, (objectiveValues.get(label) ?? 0) + term.valueAt(weights));
  }
  return { weights, objectiveValues };
}
