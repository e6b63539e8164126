import { correlationOf } from '../evaluation/correlation.js';
import { Pipeline } from '../pipeline.js';
import type { FittedSplit } from './learner.js';

type ByName = Readonly<Record<string, number>>;

/** What a refit's winner made of the features. */
export interface Diagnostics {
  readonly name: string;
  readonly date: string;
  /** The features left by the last selector; all, without one. */
  readonly selected: readonly string[];
  /** Coefficients or importances, of the features that reach the model under their own names. */
  readonly importances: ByName;
  /** Undefined if the model has none. */
  readonly intercept?: number;
  /** Pearson's, on the training rows: by input of the model, then by feature. */
  readonly correlations?: Readonly<Record<string, ByName>>;
}

export function diagnose({ refit, model, train: { x } }: FittedSplit, withCorrelations: boolean): Diagnostics {
  const inputs = model instanceof Pipeline ? model.transform(x) : x;
  const { coefs, intercept } = model;
  const importances = inputs.features.flatMap((input, j) =>
    coefs?.length === inputs.features.length && x.features.includes(input) ? [[input, coefs[j]] as const] : [],
  );
  const correlate = (input: Float64Array): ByName =>
    Object.fromEntries(x.features.map((feature, j) => [feature, correlationOf(input, x.columns[j]) || 0]));
  return {
    name: refit.name,
    date: refit.date,
    selected: Object.freeze([...((model instanceof Pipeline && model.selected) || x.features)]),
    importances: Object.freeze(Object.fromEntries(importances)),
    intercept,
    correlations: withCorrelations
      ? Object.fromEntries(inputs.features.map((input, j) => [input, correlate(inputs.columns[j])]))
      : undefined,
  };
}
