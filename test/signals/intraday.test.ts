import { Frame, init, MarketData } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { sma, stopTrigger } from 'tenorline/signals';
import { IntradaySignalStrategy, SignalStrategy } from 'tenorline/strategies';
import { testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { beforeEach, describe, expect, it } from 'vitest';
import { lacksShared, numbers, readColumns, sharedPath } from '../support/shared.js';

const MINUTE = 60_000;

describe('IntradaySignalStrategy', () => {
  // The bar that opens n minutes after 14:30 opens at 100 + n and closes half a point higher.
  const open = Array.from({ length: 20 }, (_, n) => 100 + n);
  const minute = (n) => Date.parse('2024-03-04T14:30Z') + n * MINUTE;
  const rows = (minutes, A) => new Frame({ times: minutes.map(minute), columns: { A } });
  const account = { currency: 'USD', startDate: '2024-03-04' };
  const trade = (signal, options = {}) =>
    new IntradaySignalStrategy({ ...account, unitType: 'units', signal, ...options });

  beforeEach(() => {
    testEnvironment({ startTime: minute(0), bars: { A: { open, close: open.map((price) => price + 0.5) } } });
    new Stock({ ticker: 'A', currency: 'USD' });
  });

  it('trades each row five minutes later', () => {
    expect(trade(rows([1, 2, 3], [1, 0, 1]))).toHaveFills([
      { units: 1, price: 106 },
      { units: -1, price: 107 },
      { units: 1, price: 108 },
    ]);
  });

  it('lets no row replace one that is on its way', () => {
    const strategy = trade(rows([1, 2], [1, 0]), { unitType: 'weight', sizing: 'execution', executionDelay: '2m' });
    expect(strategy).toHaveFills([
      { units: 1000 / 103, price: 103 },
      { units: -1000 / 103, price: 104 },
    ]);
  });

  it('acts on a stop at its instant', () => {
    const allocationFunction = (signal, { prices }) =>
      stopTrigger(signal, { prices, triggerType: 'FIXED_ABS_PROFIT', triggerLevel: 3 });
    expect(trade(rows([1], [2]), { allocationFunction, executionDelay: 0 })).toHaveFills([
      { units: 2, price: 101 },
      { units: -2, price: 105 },
    ]);
  });

  it('refuses a signal by dates, and an offset in days', () => {
    expect(() => trade(rows([1], [1]), { rebalanceOffset: '1BD' }).build()).toThrow(/Use "executionDelay"/);
    expect(() => trade(new Frame({ dates: ['2024-03-04'], columns: { A: [1] } }))).toThrow(/must have "times"/);
  });

  it("differs from SignalStrategy, which takes the day's last row to the next close", () => {
    testEnvironment({ bars: { A: [100, 110, 120] } });
    new Stock({ ticker: 'A', currency: 'USD' });
    const options = { ...account, signal: rows([1, 2], [5, 3]), unitType: 'units', useSignalForRebalanceDates: true };
    expect(new SignalStrategy(options)).toHaveFills([{ date: '2024-03-05', units: 3, price: 110 }]);
  });

  it('takes up a row from before its start, and closes out at the last close', () => {
    testEnvironment({ bars: { A: [100, 110, 120] } });
    new Stock({ ticker: 'A', currency: 'USD' });
    expect(trade(rows([-3000], [4]), { tradeOutEnd: true })).toHaveFills([
      { units: 4, price: 110 },
      { units: -4, price: 120 },
    ]);
  });
});

describe.skipIf(lacksShared())('on real SPY minute bars', () => {
  function load() {
    const { timestamp, open, close } = readColumns(sharedPath('data/market/intraday/SPY.csv'));
    // The file stamps a bar at its start; the market takes its end.
    const starts = timestamp.map((text) => Date.parse(text));
    const bars = { times: starts.map((start) => start + MINUTE), open: numbers(open), close: numbers(close) };
    return { starts, bars, market: new MarketData().addBars('SPY', bars) };
  }

  function factory(lead = 0) {
    const prices = new Stock({ ticker: 'SPY', currency: 'USD', costs: { perUnit: 0.005 } }).history();
    const side = prices.minus(sma(prices, { window: 30 })).sign();
    const signal = Frame.from({ SPY: side.shift(-lead).times(100) });
    const account = { currency: 'USD', startDate: '2013-10-04', initialCash: 100_000, totalReturn: false };
    return new IntradaySignalStrategy({ ...account, signal, unitType: 'units' });
  }

  it('fills and earns what a plain loop over the file does', () => {
    const { starts, bars, market } = load();
    init({ market });
    const strategy = factory();
    const targets = strategy.allocations.column('SPY').fill(0).values;
    const fills = [];
    let [held, cash] = [0, 100_000];
    targets.forEach((target, row) => {
      const next = starts.findIndex((start) => start >= starts[row] + 6 * MINUTE);
      if (target === held || next < 0) return;
      fills.push({ units: target - held, price: bars.open[next] });
      cash -= (target - held) * bars.open[next] + 0.005 * Math.abs(target - held);
      held = target;
    });
    expect(fills.length).toBeGreaterThan(300);
    expect(strategy).toHaveFills(fills);
    expect(strategy).toBeWorth(cash + held * bars.close.at(-1));
  });

  it('does not look ahead, unless its signal is moved past the delay', () => {
    const { market } = load();
    expect(() => factory()).toHaveNoLookAhead({ market, cutoffs: 2 });
    expect(() => factory(10)).not.toHaveNoLookAhead({ market, cutoffs: 3 });
  });
});
