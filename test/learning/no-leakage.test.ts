import fc from 'fast-check';
import * as learning from 'tenorline/learning';
import { Random } from 'tenorline/math';
import { Panel } from 'tenorline/panel';
import { describe, expect, it } from 'vitest';
import { PLAIN_SEARCH, plantedRows, weekdays, XCATS } from './support.js';

const { BetaEstimator, LinearRegression, Pipeline, Ridge, SignalOptimizer } = learning;

/** Looks across all the rows that it is given, as a careless user's transformer might. */
const demeaner = {
  fit() {},
  clone: () => demeaner,
  transform(x) {
    const demeaned = (column) => column.map((value) => value - column.reduce((a, b) => a + b) / column.length);
    return x.withFeatures(Object.fromEntries(x.features.map((name) => [name, demeaned(x.column(name))])));
  },
};

const MODELS = [
  { ols: new LinearRegression(), ridge: new Ridge({ alpha: 10 }) },
  {
    picky: new Pipeline({
      steps: {
        scale: new learning.PanelStandardScaler({ scope: 'cross_section' }),
        pick: new learning.LarsSelector({ nFactors: 1 }),
        model: new Ridge(),
      },
    }),
  },
  { scored: new Pipeline({ steps: { score: new learning.ZnScoreAverager(), model: new LinearRegression() } }) },
  { careless: new Pipeline({ steps: { demeaner, model: new LinearRegression() } }) },
];

/** About 24 periods of data at each frequency, a few records to a period. */
const DATES = { D: weekdays(24), W: weekdays(60, 2), M: weekdays(72, 7) };

/** Drops single records, and now and then one category on a date for all cids. */
function withHoles(rows, seed) {
  const random = new Random(seed);
  const gaps = new Set([...new Set(rows.map((row) => row.real_date + row.xcat))].filter(() => random.uniform() < 0.04));
  return rows.filter((row) => random.uniform() > 0.05 && !gaps.has(row.real_date + row.xcat));
}

const where = (panel, keep) => [...panel.rows()].filter((row) => keep(row.real_date));
const turned = (rows, cutoff) =>
  rows.map((row) => (row.real_date > cutoff ? { ...row, value: 1 - 3 * row.value } : row));
const upTo = (rows, cutoff) => rows.filter((row) => row.real_date <= cutoff);

const common = {
  seed: fc.integer({ min: 1, max: 1e6 }),
  cut: fc.double({ min: 0.75, max: 0.88, noNaN: true }),
  maxPeriods: fc.constantFrom(undefined, 6),
};

describe.each([1, 2, 3])('signals at a lag of %i', (lag) => {
  const scenarios = fc.record({
    ...common,
    freq: fc.constantFrom('D', 'W', 'M'),
    lagBy: fc.constantFrom('period', 'row'),
    testSize: fc.integer({ min: 1, max: 4 }),
    models: fc.constantFrom(...MODELS),
  });

  it('do not change when later data is changed, removed or appended', () => {
    let movedLater = 0;
    const property = fc.property(scenarios, ({ seed, cut, freq, lagBy, ...search }) => {
      const dates = DATES[freq];
      const cutoff = dates[Math.floor(cut * dates.length)];
      const rows = withHoles(plantedRows(dates, { noise: 1, seed }), seed);
      const blacklist = { CAD: [dates.at(-12), dates.at(-8)] };
      const signalsOf = (some) =>
        new SignalOptimizer({ panel: new Panel(some), xcats: XCATS, freq, lag, lagBy, blacklist }).calculatePredictions(
          { ...PLAIN_SEARCH, ...search, name: 'S', minCids: 2, minPeriods: 5 },
        );
      const whole = signalsOf(rows);
      const known = where(whole, (date) => date <= cutoff);
      expect(known.length).toBeGreaterThan(0);

      const changed = signalsOf(
        withHoles(turned(rows, cutoff), seed + 1)
          .filter((row) => row.real_date > cutoff)
          .concat(upTo(rows, cutoff)),
      );
      expect(where(changed, (date) => date <= cutoff)).toEqual(known);
      movedLater += Number(JSON.stringify([...changed.rows()]) !== JSON.stringify([...whole.rows()]));

      // Not even the signal of the former last date is revised.
      const last = new Panel(upTo(rows, cutoff)).reduce({ blacklist }).dates.at(-1);
      expect([...signalsOf(upTo(rows, cutoff)).rows()]).toEqual(where(whole, (date) => date <= last));
    });
    fc.assert(property, { numRuns: 25, seed: lag });
    expect(movedLater).toBeGreaterThan(20);
  }, 60_000);
});

describe('betas and hedged returns', () => {
  const scenarios = fc.record({
    ...common,
    estFreq: fc.constantFrom('D', 'W', 'M'),
    dataFreq: fc.constantFrom(undefined, 'W'),
  });

  it('do not change when later data is changed or appended', () => {
    const dates = weekdays(60);
    const property = fc.property(scenarios, ({ seed, cut, dataFreq, maxPeriods, estFreq }) => {
      const cutoff = dates[Math.floor(cut * dates.length)];
      const planted = plantedRows(dates, { lag: 0, noise: 1, seed });
      const rows = [
        ...withHoles(planted, seed).filter((row) => row.real_date !== cutoff),
        ...planted.filter((row) => row.real_date === cutoff),
      ];
      const resultsOf = (some) =>
        new BetaEstimator({ panel: new Panel(some), xcat: 'XR', benchmarkReturn: 'AUD_A' }).estimateBeta({
          betaXcat: 'BETA',
          hedgedReturnXcat: 'HEDGED',
          models: { ridge: new learning.RidgeRegressionSystem({ dataFreq }) },
          hyperparameters: { ridge: { alpha: [0, 10] } },
          scorers: { hedge: learning.negMeanAbsCorr },
          innerSplitters: PLAIN_SEARCH.innerSplitters,
          minCids: 2,
          minPeriods: 30,
          maxPeriods: maxPeriods && 4 * maxPeriods,
          estFreq,
        });
      const whole = resultsOf(rows);
      const known = where(whole, (date) => date <= cutoff);
      expect(new Set(known.map(({ xcat }) => xcat)).size).toBe(2);

      const changed = resultsOf(turned(rows, cutoff));
      expect(where(changed, (date) => date <= cutoff)).toEqual(known);
      expect([...changed.rows()]).not.toEqual([...whole.rows()]);

      const shorter = resultsOf(upTo(rows, cutoff));
      expect(where(shorter, (date) => date < cutoff)).toEqual(where(whole, (date) => date < cutoff));
    });
    fc.assert(property, { numRuns: 20, seed: 1 });
  }, 60_000);
});
