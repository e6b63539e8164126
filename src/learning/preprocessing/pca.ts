import { TenorlineError } from '../../base/errors.js';
import { is, type Rules } from '../../base/options.js';
import { crossProducts, dot, eigenpairs } from '../../math/cross-products.js';
import { sum } from '../../math/statistics.js';
import { BaseEstimator, type Transformer } from '../estimator.js';
import { linearForm } from '../models/penalised.js';
import { lendColumns, type FeatureTable } from '../table.js';

export interface PCAOptions {
  /** A count, or a share below 1: the leading components that explain at most that much variance. Default: all. */
  readonly nComponents?: number;
  /** Keeps the components with a variance of at least 1, whatever `nComponents` says. Default false. */
  readonly kaiserCriterion?: boolean;
  /** Turns each component to correlate positively with the target, not to make its largest loading positive. */
  readonly adjustSigns?: boolean;
}

export interface PrincipalComponent {
  readonly variance: number;
  /** One per feature. */
  readonly loadings: readonly number[];
}

/** Principal components, named 'PCA 1', 'PCA 2' and so on. It neither centres nor scales: put a scaler before it. */
export class PanelPCA extends BaseEstimator<PCAOptions, readonly PrincipalComponent[]> implements Transformer {
  static override readonly optionRules: Rules = {
    nComponents: is.either(is.integer({ min: 1 }), is.number({ above: 0, below: 1 })),
    kaiserCriterion: is.boolean,
    adjustSigns: is.boolean,
  };

  protected override needsTarget(): boolean {
    return this.options.adjustSigns === true;
  }

  protected override learn(x: FeatureTable, y: Float64Array): readonly PrincipalComponent[] {
    const width = x.features.length;
    const { nComponents = width, kaiserCriterion, adjustSigns } = this.options;
    if (x.length < 2) throw new TenorlineError('MISSING_DATA', 'PanelPCA: needs at least two rows.');
    if (nComponents > width && !kaiserCriterion) this.invalid(`nComponents is ${nComponents}, for ${width} features.`);
    const { products } = crossProducts(adjustSigns ? [...x.columns, y] : x.columns, true);
    const pairs = eigenpairs(products.slice(0, width).map((row) => row.slice(0, width).map((p) => p / (x.length - 1))));
    const variances = pairs.map(({ value }) => value);
    const wanted = (k: number): boolean => {
      // Standardised features that are uncorrelated have a variance of 1 up to rounding.
      if (kaiserCriterion) return variances[k] >= 1 - 1e-12;
      return nComponents < 1 ? sum(variances.slice(0, k + 1)) <= nComponents * sum(variances) : k < nComponents;
    };
    return pairs
      .filter((_, k) => wanted(k))
      .map(({ value, vector }) => {
        // Collinear features leave a component of pure rounding noise, to which a model would give a huge coefficient.
        const gross = sum(vector.map((loading, j) => (loading ** 2 * products[j][j]) / (x.length - 1)));
        if (value <= 1e-12 * gross) return { variance: 0, loadings: vector.map(() => 0) };
        const largest = vector.reduce((a, b) => (Math.abs(b) > Math.abs(a) + 1e-12 ? b : a));
        const sign = Math.sign((adjustSigns ? dot(vector, products[width]) : 0) || largest);
        return { variance: value, loadings: vector.map((loading) => sign * loading) };
      });
  }

  /** Those kept, by falling variance. */
  get components(): readonly PrincipalComponent[] {
    return this.learnt();
  }

  transform(x: FeatureTable): FeatureTable {
    const components = this.learnt(x);
    return lendColumns(
      x,
      components.map((_, k) => `PCA ${k + 1}`),
      components.map(({ loadings }) => linearForm({ coefs: loadings, intercept: 0 }, x)),
    );
  }
}
