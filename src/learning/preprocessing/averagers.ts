import { is, type Rules } from '../../base/options.js';
import { BaseEstimator, type Transformer } from '../estimator.js';
import { rowMeans } from '../models/naive.js';
import { dateGroups, lendColumns, rowsByGroup, type FeatureTable } from '../table.js';

export interface AveragerOptions {
  /** Gives the sign of the mean. Default false. */
  readonly useSigns?: boolean;
}

function averaged(x: FeatureTable, columns: readonly Float64Array[], { useSigns }: AveragerOptions): FeatureTable {
  const means = rowMeans(columns);
  return lendColumns(x, ['signal'], [useSigns ? means.map(Math.sign) : means]);
}

/** One feature, 'signal': the mean of a row's features. */
export class FeatureAverager extends BaseEstimator<AveragerOptions, void> implements Transformer {
  static override readonly optionRules: Rules = { useSigns: is.boolean };

  protected override needsTarget(): boolean {
    return false;
  }

  protected override learn(): void {}

  transform(x: FeatureTable): FeatureTable {
    this.learnt(x);
    return averaged(x, x.columns, this.options);
  }
}

export interface ZnScoreAveragerOptions extends AveragerOptions {
  /** 'zero' (the default) divides by the mean absolute value; 'mean' standardises. */
  readonly neutral?: 'zero' | 'mean';
}

/** Running statistics of one feature. */
interface Pool {
  count: number;
  mean: number;
  squares: number;
  absolutes: number;
}

function addTo(pool: Pool, value: number): Pool {
  const surprise = value - pool.mean;
  pool.mean += surprise / ++pool.count;
  pool.squares += surprise * (value - pool.mean);
  pool.absolutes += Math.abs(value);
  return pool;
}

/** Scores each feature against the training rows and the given rows up to the same date, then averages the scores. */
export class ZnScoreAverager extends BaseEstimator<ZnScoreAveragerOptions, readonly Pool[]> implements Transformer {
  static override readonly optionRules: Rules = { useSigns: is.boolean, neutral: is.oneOf('zero', 'mean') };

  protected override needsTarget(): boolean {
    return false;
  }

  protected override learn(x: FeatureTable): readonly Pool[] {
    return x.columns.map((column) => column.reduce(addTo, { count: 0, mean: 0, squares: 0, absolutes: 0 }));
  }

  transform(x: FeatureTable): FeatureTable {
    const pools = this.learnt(x);
    const dates = rowsByGroup(dateGroups(x));
    const aboutMean = this.options.neutral === 'mean';
    const scores = x.columns.map((column, j) => {
      const pool = { ...pools[j] };
      const score = new Float64Array(x.length);
      for (const rows of dates) {
        for (const row of rows) addTo(pool, column[row]);
        const unit = aboutMean ? Math.sqrt(pool.squares / (pool.count - 1)) : pool.absolutes / pool.count;
        if (unit > 0) for (const row of rows) score[row] = (column[row] - (aboutMean ? pool.mean : 0)) / unit;
      }
      return score;
    });
    return averaged(x, scores, this.options);
  }
}
