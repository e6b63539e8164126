import { TenorlineError } from '../base/errors.js';
import { notConvex, type Term } from './terms/term.js';

export interface Objective {
  readonly label: string;
  /** Maximised. */
  readonly term: Term;
}

export interface Constraint {
  readonly label: string;
  /** Each is kept within the limits. */
  readonly terms: readonly Term[];
  readonly minValue?: number;
  readonly maxValue?: number;
}

export interface Limits<T = number> {
  readonly minValue?: T;
  readonly maxValue?: T;
}

/** A floor on gross leverage, which is not convex. It is imposed on the signs of a first solve that falls short. */
export interface GrossFloor {
  readonly label: string;
  readonly level: number;
  /** `gross` is the gross leverage as long as those signs hold, and never more than it. */
  readonly impose: (gross: Term) => void;
}

/** Changes the stack too, since that is what an uncaught error prints. */
export function reword(error: Error, message: string): void {
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
}

/** Runs `work`, and puts `subject` in front of any error of ours. */
export function naming<T>(subject: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof TenorlineError) reword(error, `${subject}: ${error.message}`);
    throw error;
  }
}

export function checkLimits({ minValue, maxValue }: Limits<unknown>): void {
  if (minValue === undefined && maxValue === undefined) {
    throw new TenorlineError('INVALID_OPTION', 'give "minValue", "maxValue" or both.');
  }
  if (typeof minValue === 'number' && typeof maxValue === 'number' && minValue > maxValue) {
    throw new TenorlineError('INVALID_OPTION', `"minValue" ${minValue} is above "maxValue" ${maxValue}.`);
  }
}

/** The objectives and constraints of one date. Whatever it accepts is convex. */
export class Model {
  readonly objectives: Objective[] = [];
  readonly constraints: Constraint[] = [];
  readonly grossFloors: GrossFloor[] = [];

  maximise(label: string, term: Term): void {
    if (!term.concave) {
      throw notConvex(
        'the problem is not convex. A convex term needs a negative "value", and a concave one a positive.',
      );
    }
    this.objectives.push({ label, term });
  }

  require(label: string, bounded: Term | readonly Term[], { minValue, maxValue }: Limits): void {
    const terms = [bounded].flat();
    if (minValue !== undefined && !terms.every((term) => term.concave)) {
      throw notConvex('the problem is not convex: this term can have a "maxValue", but no "minValue".');
    }
    if (maxValue !== undefined && !terms.every((term) => term.convex)) {
      throw notConvex('the problem is not convex: this term can have a "minValue", but no "maxValue".');
    }
    this.constraints.push({ label, terms, minValue, maxValue });
  }
}
