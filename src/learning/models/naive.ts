import type { Rules } from '../../base/options.js';
import { BaseEstimator, type Predictor } from '../estimator.js';
import type { FeatureTable } from '../table.js';

export function rowMeans(columns: readonly Float64Array[]): Float64Array {
  const totals = new Float64Array(columns[0].length);
  for (const column of columns) for (let row = 0; row < totals.length; row++) totals[row] += column[row];
  return totals.map((total) => total / columns.length);
}

/** Learns nothing: predicts the mean of a row's features. */
export class NaiveRegressor extends BaseEstimator<object, void> implements Predictor {
  static override readonly optionRules: Rules = {};

  protected override needsTarget(): boolean {
    return false;
  }

  protected override learn(): void {}

  predict(x: FeatureTable): Float64Array {
    this.learnt(x);
    return rowMeans(x.columns);
  }
}
