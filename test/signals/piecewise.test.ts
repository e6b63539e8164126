import { Calendar } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { BasketStrategy, PiecewiseStrategy } from 'tenorline/strategies';
import { testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { beforeEach, expect, it } from 'vitest';

const day = (n) => `2024-03-${String(n).padStart(2, '0')}`;
const holding = (ticker, options = {}) =>
  new BasketStrategy({ currency: 'USD', startDate: day(4), constituents: [ticker], sizing: 'execution', ...options });
const piecewise = (pieces, options = {}) =>
  new PiecewiseStrategy({
    startDate: day(4),
    pieces: pieces.map(([n, strategy]) => ({ startDate: day(n), strategy })),
    ...options,
  });

beforeEach(() => {
  testEnvironment({ bars: { A: [100, 110, 120, 60, 30, 30, 30], B: [10, 10, 20, 30, 15, 30, 60] } });
  for (const ticker of ['A', 'B']) new Stock({ ticker, currency: 'USD' });
});

it('earns the returns of each piece in turn, and nothing in cash', () => {
  const strategy = piecewise([
    [1, holding('A')],
    [6, holding('B')],
    [9, undefined],
  ]);
  expect(strategy.history()).toMatchSeries([1000, 1100, 1200, 1800, 900, 1800, 1800]);
});

it('pays for a switch, and not for staying', () => {
  const [a, b] = [holding('A'), holding('B')];
  const strategy = piecewise(
    [
      [4, a],
      [5, a],
      [6, b],
    ],
    { costs: { bps: 100 } },
  );
  const moved = 1200 - 10;
  expect(strategy).toHaveFills([{ cost: 10 }, { date: day(6), cost: 12 }, { date: day(6), cost: moved / 100 }]);
});

it('holds a child that starts on its date', () => {
  const strategy = piecewise([
    [4, holding('A', { endDate: day(6) })],
    [6, holding('B', { startDate: day(6) })],
  ]);
  expect(strategy).toBeWorth(3600);
  expect(strategy.warnings).toEqual([]);
});

it('sells a child that ends early, and says so', () => {
  const strategy = piecewise([
    [4, holding('A', { endDate: day(5) })],
    [8, holding('B')],
  ]);
  expect(strategy.history()).toMatchSeries([1000, 1100, 1100, 1100, 1100, 2200, 4400]);
  expect(strategy.warnings).toEqual([expect.stringContaining('ends on 2024-03-05, before its piece does')]);
});

it('splices the calendars', () => {
  const without = (...days) => ({ calendar: new Calendar({ name: `no ${days}`, holidays: days.map(day) }) });
  const strategy = piecewise([
    [4, holding('A', without(5, 11))],
    [7, holding('B', without(6, 8))],
  ]);
  expect(strategy.history().dates).toEqual([4, 6, 7, 11, 12].map(day));
});

it('refuses pieces out of order, and a child that starts too late', () => {
  expect(() =>
    piecewise([
      [6, 'A'],
      [5, 'B'],
    ]),
  ).toThrow(/2024-03-05 follows 2024-03-06/);
  expect(() => piecewise([[4, holding('A', { startDate: day(6) })]]).build()).toThrow(/cannot be held from 2024-03-04/);
});
