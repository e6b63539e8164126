import { is, type Rules } from '../../base/options.js';
import { dot } from '../../math/cross-products.js';
import { sum } from '../../math/statistics.js';
import {
  BaseEstimator,
  cloneMembers,
  isMembers,
  isPredictor,
  predictionsOf,
  signalsOf,
  type Hyperparameters,
  type Predictor,
} from '../estimator.js';
import { Pipeline } from '../pipeline.js';
import type { FeatureTable } from '../table.js';

export interface VotingOptions {
  readonly estimators: Readonly<Record<string, Predictor>>;
  /** One per estimator, in order. Default equal. */
  readonly weights?: readonly number[];
}

export const weightedMean = (values: ArrayLike<number>, weights: ArrayLike<number>): number =>
  dot(values, weights) / sum(weights);

/** The label with the most weight; the smallest on a tie. */
export function vote(labels: ArrayLike<number>, weights: ArrayLike<number>): number {
  const totals = new Map<number, number>();
  for (let i = 0; i < labels.length; i++) totals.set(labels[i], (totals.get(labels[i]) ?? 0) + weights[i]);
  return [...totals].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0][0];
}

abstract class Voting extends BaseEstimator<VotingOptions, readonly Predictor[]> implements Predictor {
  static override readonly optionRules: Rules = {
    estimators: is.required(isMembers(isPredictor)),
    weights: is.arrayOf(is.number({ min: 0 })),
  };
  protected readonly weights: readonly number[];

  constructor(options: VotingOptions) {
    super(options);
    const names = Object.keys(options.estimators);
    this.weights = options.weights ? [...options.weights] : names.map(() => 1);
    if (this.weights.length !== names.length || sum(this.weights) === 0) {
      this.invalid(`needs a weight for each of its ${names.length} estimators, not all zero.`);
    }
  }

  abstract predict(x: FeatureTable): Float64Array;

  override clone({ weights = this.options.weights, ...params }: Hyperparameters = {}): this {
    return super.clone({ weights, estimators: cloneMembers(this.constructor.name, this.options.estimators, params) });
  }

  protected override learn(x: FeatureTable, y: Float64Array): readonly Predictor[] {
    const members = Object.values(cloneMembers(this.constructor.name, this.options.estimators));
    for (const member of members) member.fit(x, y);
    return members;
  }

  canPredict(cid: string): boolean {
    return this.learnt().every((member) => member.canPredict?.(cid) ?? true);
  }

  protected poll(x: FeatureTable, ask: typeof predictionsOf, combine: typeof vote): Float64Array {
    const answers = this.learnt(x).map((member) => ask(member, x));
    return answers[0].map((_, row) =>
      combine(
        answers.map((answer) => answer[row]),
        this.weights,
      ),
    );
  }
}

/** The weighted mean of several models. Its coefficients, intercept and betas are their means, if all have them. */
export class VotingRegressor extends Voting {
  override predict(x: FeatureTable): Float64Array {
    return this.poll(x, predictionsOf, weightedMean);
  }

  createSignals(x: FeatureTable): Float64Array {
    return this.poll(x, signalsOf, weightedMean);
  }

  get coefs(): readonly number[] | undefined {
    // A pipeline's coefficients belong to its own inputs, which are not the features.
    const members = this.learnt();
    if (members.some((member) => member instanceof Pipeline || !member.coefs)) return undefined;
    return members[0].coefs?.map((_, j) => this.#mean(({ coefs }) => coefs?.[j])!);
  }

  get intercept(): number | undefined {
    return this.#mean(({ intercept }) => intercept);
  }

  /** For the cids that every member has a beta for. */
  get betas(): Readonly<Record<string, number>> | undefined {
    const members = this.learnt();
    if (members.some(({ betas }) => !betas)) return undefined;
    const means = Object.keys(members[0].betas!).map((cid) => [cid, this.#mean(({ betas }) => betas?.[cid])] as const);
    return Object.fromEntries(means.filter((entry): entry is [string, number] => entry[1] !== undefined));
  }

  #mean(read: (member: Predictor) => number | undefined): number | undefined {
    const values = this.learnt().map(read);
    return values.every((value) => value !== undefined) ? weightedMean(values, this.weights) : undefined;
  }
}

/** The label that most of several classifiers predict, by weight; the smaller on a tie. */
export class VotingClassifier extends Voting {
  override predict(x: FeatureTable): Float64Array {
    return this.poll(x, predictionsOf, vote);
  }
}
