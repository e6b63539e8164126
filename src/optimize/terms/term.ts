import { TenorlineError } from '../../base/errors.js';
import { checkArgument, is } from '../../base/options.js';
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
import { largestSize, positivePart, square, sumOfSquares, type Atom } from './atoms.js';

type Part = readonly [factor: number, atom: Atom];

export const notConvex = (message: string): TenorlineError => new TenorlineError('NOT_CONVEX', message);

/** A number that depends on the weights. Each operation returns a new one, and keeps track of its curvature. */
export class Term {
  readonly #linear: Linear;
  readonly #parts: readonly Part[];

  /** @internal */
  constructor(linear: Linear, parts: readonly Part[] = []) {
    this.#linear = linear;
    this.#parts = parts.filter(([factor]) => factor !== 0);
  }

  /** @internal */
  static of(atom: Atom): Term {
    return new Term(constant(0), [[1, atom]]);
  }

  /** Whether it can be minimised, or capped. A linear term is both convex and concave. */
  get convex(): boolean {
    return this.#parts.every(([factor]) => factor > 0);
  }

  /** Whether it can be maximised, or given a floor. */
  get concave(): boolean {
    return this.#parts.every(([factor]) => factor < 0);
  }

  plus(other: Term | number): Term {
    const that = toTerm('plus', other);
    return new Term(combined([this.#linear, that.#linear]), [...this.#parts, ...that.#parts]);
  }

  minus(other: Term | number): Term {
    return this.plus(toTerm('minus', other).times(-1));
  }

  times(factor: number): Term {
    checkArgument('times', 'the factor', factor, is.number());
    return new Term(
      scaled(this.#linear, factor),
      this.#parts.map(([own, atom]) => [own * factor, atom]),
    );
  }

  /** The size of a linear term. */
  abs(): Term {
    if (this.#parts.length === 0) return Term.of(largestSize([this.#linear]));
    throw notConvex('abs() needs a linear term.');
  }

  /** The larger of a convex term and zero. */
  positivePart(): Term {
    if (this.convex) return Term.of(positivePart(this.#asAtom()));
    throw notConvex('positivePart() needs a linear or convex term.');
  }

  /** The square of a linear term, or of a convex one that is never negative. */
  square(): Term {
    if (this.#parts.length === 0) return Term.of(sumOfSquares([this.#linear]));
    if (this.convex && this.#asAtom().neverNegative) return Term.of(square(this.#asAtom()));
    throw notConvex('square() needs a linear term, or a convex one that cannot be negative: try positivePart() first.');
  }

  /** @internal */
  valueAt(weights: ArrayLike<number>): number {
    return this.#parts.reduce(
      (sum, [factor, atom]) => sum + factor * atom.value(weights),
      evaluate(this.#linear, weights),
    );
  }

  /** @internal About how large each of its parts is, for weights of about 1. */
  get sizes(): number[] {
    return [magnitude([this.#linear]), ...this.#parts.map(([factor, atom]) => Math.abs(factor) * atom.size)].filter(
      Boolean,
    );
  }

  /** @internal Adds this convex term to what `program` minimises. */
  minimise(program: Program): void {
    program.addCost(this.#linear, 1);
    for (const [factor, atom] of this.#parts) {
      if (atom.minimise) atom.minimise(program, factor);
      else program.addCost(atom.ceiling(program), factor);
    }
  }

  /** @internal Keeps this term within limits that its curvature allows. */
  bound(program: Program, min: number | undefined, max: number | undefined): void {
    if (min !== undefined && min === max) return program.requireZero(difference(this.#linear, constant(min)));
    if (min !== undefined) this.times(-1).#cap(program, -min);
    if (max !== undefined) this.#cap(program, max);
  }

  #cap(program: Program, max: number): void {
    const [factor, atom] = this.#parts.length === 1 && magnitude([this.#linear]) === 0 ? this.#parts[0] : [];
    if (atom?.limit) atom.limit(program, (max - this.#linear.constant) / factor!);
    else program.requireAtMostZero(difference(this.#ceiling(program), constant(max)));
  }

  #ceiling(program: Program): Linear {
    return combined([this.#linear, ...this.#parts.map(([factor, atom]) => scaled(atom.ceiling(program), factor))]);
  }

  #asAtom(): Atom {
    const offsetOnly = magnitude([this.#linear]) === 0 && this.#linear.constant >= 0;
    return {
      size: Math.max(0, ...this.sizes),
      neverNegative: offsetOnly && this.#parts.every(([, atom]) => atom.neverNegative),
      value: (weights) => this.valueAt(weights),
      ceiling: (program) => this.#ceiling(program),
    };
  }
}

function toTerm(owner: string, value: Term | number): Term {
  if (value instanceof Term) return value;
  return new Term(constant(checkArgument(owner, 'the other side', value, is.either(is.number(), is.instanceOf(Term)))));
}
