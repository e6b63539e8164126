import { is, type Rules } from '../../base/options.js';
import { Random } from '../../math/random.js';
import { mean } from '../../math/statistics.js';
import { BaseEstimator, type Predictor } from '../estimator.js';
import type { FeatureTable } from '../table.js';
import { resampler } from './bootstrap.js';
import { growTree, predictRow, sortRows, type Growth, type Tree } from './tree-growth.js';

export interface TreeOptions {
  /** Default: no limit. */
  readonly maxDepth?: number;
  /** Distinct rows in a leaf. Default 1. */
  readonly minSamplesLeaf?: number;
  /** Features drawn at each node: a count, a share below 1, or 'sqrt'. Default: all. */
  readonly maxFeatures?: number | 'sqrt';
  /** Default 0. */
  readonly seed?: number;
}

export interface ForestOptions extends TreeOptions {
  /** Trees. Default 100. */
  readonly nEstimators?: number;
}

const TREE_RULES = {
  maxDepth: is.integer({ min: 1 }),
  minSamplesLeaf: is.integer({ min: 1 }),
  maxFeatures: is.either(is.integer({ min: 1 }), is.number({ above: 0, below: 1 }), is.oneOf('sqrt')),
  seed: is.integer(),
};

abstract class Trees<Options extends TreeOptions> extends BaseEstimator<Options, readonly Tree[]> implements Predictor {
  protected growth({ features: { length } }: FeatureTable): Growth {
    const { maxDepth = Infinity, minSamplesLeaf = 1, maxFeatures = length, seed = 0 }: TreeOptions = this.options;
    const count = maxFeatures === 'sqrt' ? Math.sqrt(length) : maxFeatures < 1 ? maxFeatures * length : maxFeatures;
    return { maxDepth, minSamplesLeaf, maxFeatures: Math.max(1, Math.floor(count)), random: new Random(seed) };
  }

  /** Importances: each feature's share of the fall in squared error. */
  get coefs(): readonly number[] {
    const trees = this.learnt();
    const grown = trees.filter(({ importances }) => importances.some((share) => share > 0));
    return trees[0].importances.map((_, j) => (grown.length ? mean(grown.map((tree) => tree.importances[j])) : 0));
  }

  predict(x: FeatureTable): Float64Array {
    const trees = this.learnt(x);
    const totals = new Float64Array(x.length);
    for (const tree of trees) for (let row = 0; row < x.length; row++) totals[row] += predictRow(tree, x.columns, row);
    return totals.map((total) => total / trees.length);
  }
}

/** Splits greedily on the largest fall in squared error; a leaf predicts its mean. */
export class DecisionTreeRegressor extends Trees<TreeOptions> {
  static override readonly optionRules: Rules = TREE_RULES;

  protected override learn(x: FeatureTable, y: Float64Array): readonly Tree[] {
    return [growTree({ x, y }, sortRows(x), new Float64Array(x.length).fill(1), this.growth(x))];
  }
}

/** The mean of trees grown on bootstrap samples. The same seed gives the same forest. */
export class RandomForestRegressor extends Trees<ForestOptions> {
  static override readonly optionRules: Rules = { ...TREE_RULES, nEstimators: is.integer({ min: 1 }) };

  protected override learn(x: FeatureTable, y: Float64Array): readonly Tree[] {
    const growth = this.growth(x);
    const sorted = sortRows(x);
    const draw = resampler(x, 'panel', 1, growth.random);
    return Array.from({ length: this.options.nEstimators ?? 100 }, () => growTree({ x, y }, sorted, draw(), growth));
  }
}
