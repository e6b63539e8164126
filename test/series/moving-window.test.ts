import fc from 'fast-check';
import { Series } from 'tenorline';
import { sma } from 'tenorline/signals';
import { expect, it } from 'vitest';

const seriesOf = (values) => new Series({ times: values.map((_, row) => row), values });
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const mean = (values) => total(values) / values.length;
const PLAIN = {
  sum: total,
  mean,
  min: (values) => Math.min(...values),
  max: (values) => Math.max(...values),
  variance: (values) => total(values.map((value) => (value - mean(values)) ** 2)) / (values.length - 1),
};

it.each(Object.keys(PLAIN))('gives the %s of each window as a plain loop does, over gaps and repeats', (name) => {
  const column = fc.array(fc.constantFrom(NaN, -3, 2, 2, 7.5), { minLength: 1, maxLength: 30, size: 'max' });
  const property = fc.property(column, fc.integer({ min: 1, max: 12 }), (values, size) => {
    const expected = values.map((_, row) => {
      const window = values.slice(Math.max(0, row + 1 - size), row + 1).filter(Number.isFinite);
      const value = window.length === 0 ? NaN : PLAIN[name](window);
      return Number.isNaN(value) ? NaN : expect.closeTo(value, 12);
    });
    expect([...seriesOf(values).rolling(size, { minPeriods: 1 })[name]().values]).toEqual(expected);
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});

it('forgets a spike, and gives a flat window its very value, as a table and as an indicator', () => {
  const series = seriesOf([1e17, 0.1, 0.1, 0.1, 0.4]);
  const { values } = series.rolling(3).mean();
  expect(values[3]).toBe(0.1);
  expect(values[4]).toBeCloseTo(0.2, 15);
  expect(sma(series, { window: 3 }).values).toEqual(values);
});
