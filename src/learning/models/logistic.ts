import { TenorlineError } from '../../base/errors.js';
import { is, type Rules } from '../../base/options.js';
import { dot } from '../../math/cross-products.js';
import { BaseEstimator, type Predictor } from '../estimator.js';
import type { FeatureTable } from '../table.js';
import { fitLinear, linearForm, type LinearFit } from './penalised.js';

export interface LogisticOptions {
  /** The inverse of the penalty's strength. Default 1. */
  readonly c?: number;
  /** Default true. */
  readonly fitIntercept?: boolean;
}

interface LogisticFit extends LinearFit {
  /** The smaller label, then the larger. */
  readonly classes: readonly number[];
}

const sigmoid = (score: number): number => 1 / (1 + Math.exp(-score));

/** log(1 + exp(value)) without overflow. */
const softplus = (value: number): number => Math.max(value, 0) + Math.log1p(Math.exp(-Math.abs(value)));

const between = (from: LinearFit, to: LinearFit, share: number): LinearFit => ({
  coefs: from.coefs.map((value, j) => value + share * (to.coefs[j] - value)),
  intercept: from.intercept + share * (to.intercept - from.intercept),
});

/** Tells two classes apart by minimising c sum(log loss) + sum(b²) / 2. */
export class LogisticRegression extends BaseEstimator<LogisticOptions, LogisticFit> implements Predictor {
  static override readonly optionRules: Rules = { c: is.number({ above: 0 }), fitIntercept: is.boolean };

  protected override learn(x: FeatureTable, y: Float64Array): LogisticFit {
    const { c = 1, fitIntercept } = this.options;
    const classes = [...new Set(y)].sort((a, b) => a - b);
    if (classes.length !== 2) {
      const found =
        classes.length === 1 ? `every target is ${classes[0]}` : `got ${classes.length}: use generateLabels`;
      throw new TenorlineError('INVALID_DATA', `LogisticRegression: needs two classes, but ${found}.`);
    }
    const signs = y.map((label) => (label === classes[1] ? 1 : -1));
    const lossOf = (fit: LinearFit): number =>
      linearForm(fit, x).reduce((total, score, row) => total + softplus(-signs[row] * score), 0) +
      dot(fit.coefs, fit.coefs) / (2 * c);

    // Each Newton step is a weighted ridge regression, halved until the loss falls.
    let fit: LinearFit = { coefs: x.features.map(() => 0), intercept: 0 };
    let loss = lossOf(fit);
    for (let iteration = 0; iteration < 200; iteration++) {
      const scores = linearForm(fit, x);
      const weights = scores.map((score) => Math.max(1e-30, sigmoid(score) * sigmoid(-score)));
      const working = scores.map((score, row) => score + (signs[row] * sigmoid(-signs[row] * score)) / weights[row]);
      const newton = fitLinear({ x, y: working }, { fitIntercept, weights, l2: 1 / c });
      let next = newton;
      let nextLoss = lossOf(next);
      for (let share = 0.5; !(nextLoss <= loss * (1 + 1e-12)) && share > 1e-10; share /= 2) {
        next = between(fit, newton, share);
        nextLoss = lossOf(next);
      }
      if (loss - nextLoss <= 1e-13 * loss) return { ...next, classes };
      [fit, loss] = [next, nextLoss];
    }
    throw new TenorlineError('NO_SOLUTION', 'LogisticRegression: the fit did not converge. Lower c.');
  }

  get coefs(): readonly number[] {
    return this.learnt().coefs;
  }

  get intercept(): number {
    return this.learnt().intercept;
  }

  /** The more likely label; the smaller one on a tie. */
  predict(x: FeatureTable): Float64Array {
    const fit = this.learnt(x);
    return linearForm(fit, x).map((score) => fit.classes[Number(score > 0)]);
  }

  /** The probability of the larger label. */
  predictProbability(x: FeatureTable): Float64Array {
    return linearForm(this.learnt(x), x).map(sigmoid);
  }
}
