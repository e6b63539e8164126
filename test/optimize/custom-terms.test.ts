import { PortfolioOptimizer } from 'tenorline/optimize';
import { describe, expect, it } from 'vitest';
import { expectClose } from './checks.js';
import { minimumVariance, PAIR } from './fixtures.js';

const nearest = (target) =>
  new PortfolioOptimizer().preferCustom({ fn: (w) => w.minus(target).sumSquares(), value: -1 });

describe('custom terms', () => {
  it('builds mean-variance from the data, under its own label', () => {
    const optimizer = new PortfolioOptimizer()
      .preferMaximumReturn()
      .preferCustom({ fn: (w, { covariance }) => w.quadForm(covariance).times(-2), label: 'risk' });
    // mean / (4 × variance)
    expectClose(optimizer.calculateWeights(PAIR), { A: 0.001 / (16e-4 / 3), B: 0.002 / (64e-4 / 3) });
    expect(optimizer.objectiveFunctionValues().columns).toEqual(['preferMaximumReturn', 'risk']);
  });

  it('is told the date, the assets and their figures', () => {
    let seen;
    const fn = (w, data) => ((seen = data), w.sumSquares());
    new PortfolioOptimizer().preferCustom({ fn, value: -1 }).calculateWeights(PAIR, { initialWeights: { B: 1 } });
    expect([seen.date, seen.assets, seen.base]).toEqual(['2000-01-06', ['A', 'B'], [0, 1]]);
    expectClose(seen.avgReturns, [0.001, 0.002], 12);
    expectClose(seen.correlation.flat(), [1, 0, 0, 1], 12);
  });

  // The nearest point to (3, 4) that each limit allows.
  it.each([
    ['a length', (w) => w.norm(), { maxValue: 1 }, [0.6, 0.8]],
    ['a scaled and shifted sum of squares', (w) => w.sumSquares().times(2).plus(1), { maxValue: 3 }, [0.6, 0.8]],
    ['a sum of squares with a linear part', (w) => w.sumSquares().minus(w.dot([6, 0])), { maxValue: -8 }, [3, 1]],
    [
      'a matrix with a linear part',
      (w) =>
        w
          .quadForm([
            [1, 0],
            [0, 1],
          ])
          .minus(w.at('A').times(6)),
      { maxValue: -8 },
      [3, 1],
    ],
    [
      'a singular matrix',
      (w) =>
        w.quadForm([
          [1, 1],
          [1, 1],
        ]),
      { maxValue: 9 },
      [1, 2],
    ],
    ['two convex parts', (w) => w.norm().plus(w.sumSquares()), { maxValue: 2 }, [0.6, 0.8]],
    ['a squared sum of sizes', (w) => w.sumAbs().square(), { maxValue: 9 }, [1, 2]],
    ['a positive part', (w) => w.sum().minus(2).positivePart(), { maxValue: 1 }, [1, 2]],
    ['each entry', (w) => w.plus(w).times({ A: 1, B: 2 }), { maxValue: 4 }, [2, 1]],
    ['a matrix product', (w) => w.transform([{ A: 1, B: -1 }]), { minValue: 0, maxValue: 0 }, [3.5, 3.5]],
    ['the least entry', (w) => w.min(), { minValue: 3.5 }, [3.5, 4]],
    ['the largest size', (w) => w.times(-1).maxAbs(), { maxValue: 3.5 }, [3, 3.5]],
    ['the positive entries', (w) => w.minus(3.5).sumPositive(), { maxValue: 0.25 }, [3, 3.75]],
    ['a part-counted tail', (w) => w.meanOfLargest(1.5), { maxValue: (3 + 2.5 / 2) / 1.5 }, [2.5, 3]],
    ['no length at all', (w) => w.select(['B']).norm(), { maxValue: 0 }, [3, 0]],
  ])('limits %s', (_, fn, limits, [A, B]) => {
    expectClose(
      nearest([3, 4])
        .requireCustom({ fn, ...limits })
        .calculateWeights(PAIR),
      { A, B },
    );
  });

  it.each([
    [(w) => w.sumSquares().minus(w.norm()), /not convex/],
    [(w) => w.min(), /not convex/],
    [(w) => w.max().square(), /try positivePart/],
    [(w) => w.norm().abs(), /needs a linear term/],
    [
      (w) =>
        w.quadForm([
          [1, 2],
          [2, 1],
        ]),
      /not positive semidefinite/,
    ],
    [
      (w) =>
        w.quadForm([
          [1, 0.5],
          [0, 1],
        ]),
      /not symmetric/,
    ],
    [(w) => w.quadForm([[1]]), /2 rows of 2/],
    [(w) => w.dot([1, 2, 3]), /expected 2 numbers/],
    [(w) => w.dot([1, NaN]), /finite number/],
    [(w) => w.at('C'), /"C" is unknown/],
    [() => 3, /its result must be/],
  ])('refuses %s', (fn, message) => {
    const solve = () => minimumVariance().requireCustom({ fn, maxValue: 1, label: 'mine' }).calculateWeights(PAIR);
    expect(solve).toThrow(message);
    expect(solve).toThrow(/2000-01-06: mine: /);
  });
});
