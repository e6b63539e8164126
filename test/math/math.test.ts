import {
  correlation,
  findRoot,
  leastSquares,
  mean,
  normalCdf,
  quantile,
  Random,
  ranks,
  studentCdf,
  variance,
} from 'tenorline/math';
import { expect, it } from 'vitest';

it('has the textbook statistics', () => {
  expect([variance([1, 2, 6]), quantile([1, 2, 6], 0.75), correlation([1, 2, 3], [6, 4, 2])]).toEqual([7, 4, -1]);
  expect([...ranks([5, 1, 5])]).toEqual([2.5, 1, 2.5]);
  expect(normalCdf(1.959963984540054)).toBeCloseTo(0.975, 14);
  // With one degree of freedom it is the Cauchy distribution.
  expect(studentCdf(1, 1)).toBeCloseTo(0.75, 14);
});

it('finds a root outside its first bracket, or says that there is none', () => {
  expect(findRoot((x) => x ** 3 - 27, { bracket: [0, 1] })).toBeCloseTo(3, 13);
  expect(() => findRoot((x) => x * x + 1, { bracket: [0, 1], subject: 'the yield' })).toThrow('the yield');
});

it('fits a line', () => {
  const { intercept, coefficients } = leastSquares([[0], [1], [2]], [1, 3, 2]);
  expect([intercept, ...coefficients]).toEqual([expect.closeTo(1.5, 12), expect.closeTo(0.5, 12)]);
});

it('keeps a column that is tiny beside another', () => {
  const rows = [
    [1e9, 1e-6],
    [2e9, 0],
    [0, 3e-6],
    [5e9, 2e-6],
  ];
  const { coefficients } = leastSquares(
    rows,
    rows.map(([large, small]) => 2e-9 * large + 3e6 * small),
  );
  expect([coefficients[0] * 1e9, coefficients[1] / 1e6]).toEqual([expect.closeTo(2, 10), expect.closeTo(3, 10)]);
});

it('draws the same normal numbers from the same seed', () => {
  const draw = (seed, random = new Random(seed)) => Array.from({ length: 10_000 }, () => random.normal());
  expect(draw(1)).toEqual(draw(1));
  expect(Math.abs(mean(draw(2)))).toBeLessThan(4 / 100);
});
