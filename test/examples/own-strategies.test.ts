import 'tenorline/testing/vitest';
import { expect, it } from 'vitest';
import * as costs from '../../examples/custom-costs.js';
import * as bill from '../../examples/custom-instrument.js';
import * as momentum from '../../examples/futures-momentum.js';
import * as intraday from '../../examples/intraday-breakout.js';
import * as cross from '../../examples/moving-average-cross.js';
import * as pairs from '../../examples/pairs-trade.js';

const quiet = () => {};

const expectNoLookAhead = (factory, { env }) => expect(factory).toHaveNoLookAhead({ env, cutoffs: 1 });

it('the moving-average cross trades at the open after each cross of the S&P 500', () => {
  const strategy = cross.main(quiet);
  const bars = strategy.env.market.bars('SPX');
  const [close, open] = [bars.column('close'), bars.column('open')];
  const above = close.rolling(50).mean().minus(close.rolling(200).mean()).sign().clip(0).fill(0);
  const crosses = above
    .diff()
    .shift(1)
    .filter((change) => Math.abs(change) === 1);
  expect(crosses.length).toBeGreaterThan(10);
  expect(strategy).toHaveFills(crosses.dates.map((date) => ({ date, price: open.get(date) })));
  expect(strategy.ledger.positions('2008-10-01')).toEqual({});
  expect(strategy.warnings).toEqual([]);
});

it('the pairs trade holds one market long and the other short, or nothing', () => {
  const strategy = pairs.main(quiet);
  const dates = [...new Set(strategy.ledger.trades().map(({ date }) => date))];
  const sides = dates.map((at) => Object.values(strategy.positions({ at, flatten: true })).map(Math.sign));
  expect(new Set(sides.map((signs) => [...new Set(signs)].sort().join()))).toEqual(new Set(['-1,1', '']));
});

it('the bill earns its discount and is redeemed', () => {
  const strategy = bill.main(quiet);
  const price = 100 / (1 + (strategy.env.market.rates('USD').get('2023-01-04') * 177) / 360);
  expect(strategy.ledger.entries({ kind: 'redemption' })).toMatchObject([{ date: '2023-06-30', amount: 1000 }]);
  expect(strategy).toBeWorth(2000 - 10 * price * 1.0001);
  expectNoLookAhead(bill.holdToMaturity, strategy);
});

it('the cost model is charged on every fill', () => {
  expect(costs.commissionAndDuty({ units: 1000, notional: 50_000 })).toBe(5 + 250);
  expect(costs.commissionAndDuty({ units: -1, notional: 50 })).toBe(0.5);
  const [daily, , monthly] = costs.main(quiet);
  const charged = ({ units, price }) => ({
    cost: costs.commissionAndDuty({ units, notional: Math.abs(units * price) }),
  });
  expect(monthly).toHaveFills(monthly.ledger.trades().map(charged));
  expect(daily.ledger.totals().cost).toBeLessThan(monthly.ledger.totals().cost);
});

it('futures momentum is long the winners and short the losers', () => {
  const strategy = momentum.main(quiet);
  const ranked = Object.entries(strategy.signal.asOf('2024-11-29')).sort(([, a], [, b]) => a - b);
  const held = Object.entries(strategy.positions({ at: '2024-12-02', flatten: true }));
  const sideOf = (root) => Math.sign(held.find(([name]) => name.startsWith(`${root} `))?.[1] ?? 0);
  expect(ranked.map(([root]) => sideOf(root))).toEqual([-1, -1, 0, 0, 1, 1]);
  expectNoLookAhead(momentum.futuresMomentum, strategy);
});

it('the breakout leaves by its target, its stop or the clock, and is flat each night', () => {
  const strategy = intraday.main(quiet);
  const exits = strategy.ledger.orders().filter(({ status, units }) => status === 'filled' && units < 0);
  expect(new Set(exits.map(({ type }) => type))).toEqual(new Set(['limit', 'stop', 'market']));
  for (const at of strategy.history().dates) expect(strategy).toHavePositions({}, { at });
  expectNoLookAhead(intraday.breakout, strategy);
});
