import * as learning from 'tenorline/learning';
import { describe, expect, it } from 'vitest';
import { normals, tableOf } from './support.js';

const { correlationCoefficient, createPanelMetric, makeScorer, meanSquaredError, r2, sharpeRatio } = learning;

const x = tableOf({ t: [1, 2, 3, 4, 5] }, 2);
const yTrue = [1, -2, 3, 0, 2];

describe('metrics', () => {
  it('score constant predictions as no relation', () => {
    for (const correlationType of ['pearson', 'spearman', 'kendall']) {
      expect(correlationCoefficient({ yTrue, yPred: [2, 2, 2, 2, 2] }, { correlationType })).toBe(0);
    }
    const y = normals(40, 1);
    expect(learning.panelSignificanceProbability({ x: tableOf({ y }, 4), yTrue: y, yPred: y.map(() => 0.1) })).toBe(0);
  });

  it('hold no position on a prediction of zero', () => {
    expect(sharpeRatio({ yTrue: [2, 5], yPred: [1, 0] })).toBe(1);
  });

  it('leave out a group that is too small, and refuse to go on with none', () => {
    expect(r2({ x, yTrue, yPred: [1, -2, 3, 0, 99] }, { type: 'time_periods' })).toBe(1);
    expect(() => r2({ yTrue: [1], yPred: [1] })).toThrow(/r2 has no value/);
  });

  it('apply a user’s function by cid', () => {
    const worst = createPanelMetric((y, p) => Math.max(...y.map((value, row) => Math.abs(value - p[row]))));
    const outcomes = { yTrue, yPred: [0, 0, 0, 0, 0] };
    expect(worst({ ...outcomes, x }, { type: 'cross_section' })).toBe((3 + 2) / 2);
    expect(() => worst(outcomes, { type: 'cross_section' })).toThrow(/pass the table as x/);
  });

  it('refuse predictions that are missing or too few', () => {
    expect(() => r2({ yTrue, yPred: [1, 2] })).toThrow(/yPred must have 5 numbers/);
    expect(() => r2({ yTrue: [1, 2], yPred: [1, NaN] })).toThrow(/yPred is NaN in row 1/);
  });
});

describe('makeScorer', () => {
  it('makes a smaller error the higher score', () => {
    const model = new learning.NaiveRegressor().fit(x);
    expect(makeScorer(meanSquaredError)(model, x, Float64Array.of(3, 4, 5, 6, 7))).toBe(-4);
    expect(makeScorer(() => 3, { greaterIsBetter: false })(model, x, Float64Array.from(yTrue))).toBe(-3);
  });

  it('refuses a bad option at once', () => {
    expect(() => makeScorer(sharpeRatio, { binery: false })).toThrow(/unknown option "binery"/);
  });
});
