import { estimateCovariance } from 'tenorline/optimize';
import { describe, expect, it } from 'vitest';
import { expectClose } from './checks.js';
import { frameOf, minimumVariance, PAIR, sample } from './fixtures.js';

describe('shrinkage', () => {
  // 'identity' is from scikit-learn's ledoit_wolf_shrinkage; the other from the estimator's definition, in numpy.
  it.each([
    ['returns12', 250, 'identity', 0.051429188321641194],
    ['returns40', 30, 'identity', 0.24894075550810113],
    ['returns12', 250, 'constantCorrelation', 0.15234350446845604],
    ['returns40', 30, 'constantCorrelation', 0.6682799295495541],
  ])('estimates the intensity for %s, %d rows, towards %s', (name, rows, target, intensity) => {
    expect(estimateCovariance(sample(name).head(rows), { shrinkage: { target } }).intensity).toBeCloseTo(intensity, 12);
  });

  it('keeps the variances and evens the correlations', () => {
    // The correlations are 1, 0 and 0, so their mean is 1/3.
    const returns = frameOf({ A: [1, -1, 1, -1], B: [2, -2, 2, -2], C: [1, 1, -1, -1] });
    const { covariance } = estimateCovariance(returns, {
      shrinkage: { target: 'constantCorrelation', intensity: 0.5 },
    });
    expectClose(covariance[0], [4 / 3, (8 / 3) * (2 / 3), (4 / 3) * (1 / 6)], 12);
  });

  it('reaches the weights', () => {
    // Variances of 1 and 4, halfway to 2.5, are 1.75 and 3.25.
    const optimizer = minimumVariance({ shrinkage: { target: 'identity', intensity: 0.5 } });
    expectClose(optimizer.copy().calculateWeights(PAIR), { A: 0.65, B: 0.35 });
  });
});
