import { Frame, Series, TradingManager } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import {
  driftThresholdFunction,
  equalSignalDriven,
  markLookAhead,
  normalizeWeights,
  sparseThresholdFunction,
  stopTrigger,
} from 'tenorline/signals';
import { BasketStrategy, SignalStrategy } from 'tenorline/strategies';
import { testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { beforeEach, describe, expect, it } from 'vitest';

// Monday 4 March to Wednesday 13 March.
const bars = { A: [100, 100, 125, 80, 100, 100, 50, 100], B: [50, 50, 50, 50, 40, 40, 40, 40] };
const day = (n) => `2024-03-${String(n).padStart(2, '0')}`;
const frame = (days, columns) => new Frame({ dates: days.map(day), columns });
const account = { currency: 'USD', startDate: day(4) };
const trade = (signal, options = {}) => new SignalStrategy({ ...account, signal, ...options });
const tradeDays = (strategy) => [...new Set(strategy.ledger.trades().map(({ date }) => Number(date.slice(8))))];

function setUp(settings = {}) {
  const env = testEnvironment({ bars, ...settings });
  for (const ticker of Object.keys(settings.bars ?? bars)) new Stock({ ticker, currency: 'USD' });
  return env;
}

let env;
beforeEach(() => void (env = setUp()));

describe('the signal', () => {
  it('is traded at the close after its date, and a missing weight is no position', () => {
    const strategy = trade(frame([4, 6], { A: [0.5, NaN], B: [0.2, 1] }), { useSignalForRebalanceDates: true });
    expect(strategy).toHaveFills([
      { date: day(5), instrument: 'A', units: 5, price: 100 },
      { date: day(5), instrument: 'B', units: 4, price: 50 },
      { date: day(7), instrument: 'A', units: -5, price: 80 },
      { date: day(7), instrument: 'B', units: 1125 / 50 - 4, price: 50 },
    ]);
  });

  it('can be a registered name or a Series, with its columns mapped and levered', () => {
    env.register('view', new Series({ name: 'up', dates: [day(4)], values: [0.5] }));
    expect(trade('view', { instrumentMapping: { up: 'B' }, leverage: 3 })).toHavePositions({ B: 30 });
    expect(() => trade('veiw')).toThrow(/Nothing is registered as "veiw".*view/);
    expect(() => trade('A')).toThrow(/"A" is not a Frame or a Series/);
  });

  it('adds up columns that share an instrument', () => {
    const signal = frame([4], { fast: [0.5], slow: [-0.2] });
    expect(trade(signal, { instrumentMapping: { fast: 'A', slow: 'A' } })).toHavePositions({ A: 3 });
  });

  it('can be in units', () => {
    expect(trade(frame([4], { A: [7], B: [-2] }), { unitType: 'units' })).toHavePositions({ A: 7, B: -2 });
  });

  it('is paid for in the payment currency', () => {
    setUp({ fx: { EURUSD: 1.25 } });
    expect(trade(frame([4], { A: [1] }), { paymentCurrency: 'EUR' })).toHaveCash({ USD: 1000, EUR: -800 });
  });

  it('is traded on its own date with t0Execution', () => {
    const strategy = trade(frame([6], { A: [1] }), { useSignalForRebalanceDates: true, t0Execution: true });
    expect(strategy).toHaveFills([{ date: day(6), units: 10, price: 125 }]);
  });

  it('is not traded at its own close by a desk whose next day opens before that close', () => {
    setUp({ tradingManager: new TradingManager({ timezone: 'Pacific/Auckland' }) });
    const strategy = trade(frame([6], { A: [1] }), { rebalanceFrequency: '1BD' });
    expect(strategy.ledger.trades()[0].price).toBe(80);
  });

  it('warns if it is known to have used later data, or is never traded', () => {
    const signal = frame([4, 5], { A: [1, 2] });
    const marked = markLookAhead(signal, 'a full-sample fit').clip(0, 1);
    expect(trade(marked, { allocationFunction: normalizeWeights }).warnings).toEqual([
      expect.stringContaining('used later data (a full-sample fit)'),
    ]);
    expect(trade(signal.shift(-1)).warnings).toEqual([expect.stringContaining('negative shift')]);
    expect(trade(signal).warnings).toEqual([]);
    expect(trade(frame([13], { A: [1] })).warnings).toEqual([expect.stringContaining('nothing was traded')]);
  });
});

describe('rebalance dates', () => {
  const signal = frame([1], { A: [2], B: [-1] });
  it.each([
    [{}, [5]],
    [{ rebalanceFrequency: '1W-FRI' }, [5, 8]],
    [{ rebalanceFrequency: '1W-FRI', useFirstEntryDate: false }, [8]],
    [{ rebalanceFrequency: '1W-FRI', rebalanceOffset: '-1BD', extraRebalanceDates: [day(10)] }, [5, 7, 11]],
    [{ rebalanceDates: [day(9)], rebalanceBdc: 'PRECEDING' }, [5, 8]],
    [{ rebalanceDates: [day(7)], rebalanceOffset: '2BD' }, [5, 11]],
    [{ tradeOutEnd: true }, [5, 13]],
  ])('%j', (options, days) => {
    const basket = new BasketStrategy({ ...account, constituents: ['A', 'B'], weights: [2, -1], ...options });
    expect(tradeDays(trade(signal, options))).toEqual(days);
    expect(basket.history()).toMatchSeries(trade(signal, options).history());
  });

  it('ends flat with tradeOutEnd, though the last day is a rebalance date', () => {
    expect(trade(frame([1], { B: [1] }), { rebalanceFrequency: '1BD', tradeOutEnd: true })).toHavePositions({});
  });

  it('ends flat with tradeOutEnd in a market that closes before the desk opens', () => {
    const tokyo = new Stock({ ticker: 'T', bars: 'B', currency: 'USD', session: 'TSE' });
    const basket = new BasketStrategy({ ...account, constituents: [tokyo], tradeOutEnd: true });
    for (const strategy of [basket, trade(frame([1], { T: [1] }), { tradeOutEnd: true })]) {
      expect(strategy).toHaveFills([{ units: 20 }, { date: day(13), units: -20 }]);
    }
  });

  it('come from one source', () => {
    expect(() => trade(signal, { useSignalForRebalanceDates: true, rebalanceFrequency: 'EOM' })).toThrow(/there is no/);
    expect(() => trade(signal, { rebalanceDates: [], rebalanceFrequency: 'EOM' })).toThrow(/not both/);
  });
});

describe('an allocation function', () => {
  it('may change the columns', () => {
    const signal = new Series({ dates: [day(4)], values: [1] });
    const allocationFunction = (one) => equalSignalDriven(one, { instrumentNames: ['A', 'B'] });
    expect(trade(signal, { allocationFunction })).toHavePositions({ A: 5, B: 10 });
  });

  it('is called once, and sees prices, returns and the rows that are traded', () => {
    const seen = [];
    const allocationFunction = (signal, { prices, returns, instruments, tradedRows, warn }) => {
      seen.push([prices.asOf(day(6)), returns.asOf(day(6)), instruments.x.name, tradedRows(signal).dates]);
      warn('Doubtful.');
      return signal;
    };
    const signal = frame([4, 5, 6, 7, 8], { x: [1, 1, 1, 1, 1] });
    const strategy = trade(signal, { allocationFunction, instrumentMapping: { x: 'A' }, rebalanceFrequency: '1W-FRI' });
    expect(strategy.warnings).toEqual(['Doubtful.']);
    strategy.approxReturn();
    expect(seen).toEqual([[{ x: 125 }, { x: 0.25 }, 'A', [day(4), day(7)]]]);
  });

  it('closes a stopped position between rebalances, and leaves the others', () => {
    const allocationFunction = (signal, { prices }) => stopTrigger(signal, { prices, triggerLevel: 0.1 });
    const strategy = trade(frame([4], { A: [0.5], B: [-0.5] }), { allocationFunction });
    expect(strategy).toHaveFills([
      { units: 5 },
      { units: -10 },
      { date: day(8), instrument: 'A', units: -5, price: 100 },
    ]);
  });

  it("keeps to the signal's own dates when stops fill in the days between", () => {
    const allocationFunction = (signal, { prices }) => stopTrigger(signal, { prices, triggerLevel: 0.1 });
    const strategy = trade(frame([4, 8], { A: [0.5, 0.5] }), { allocationFunction, useSignalForRebalanceDates: true });
    expect(tradeDays(strategy)).toEqual([5, 8, 11, 13]);
  });

  it('must return a Frame', () => {
    expect(() => trade(frame([4], { A: [1] }), { allocationFunction: () => {} }).build()).toThrow(
      /must return a Frame/,
    );
  });
});

describe('a threshold function', () => {
  const daily = { rebalanceFrequency: '1BD' };

  it('leaves a holding as it is when it says no', () => {
    const signal = frame([4, 5], { A: [0.8, 0.1], B: [0.2, 0.2] });
    const strategy = trade(signal, { ...daily, thresholdFunction: ({ target }) => Math.abs(target) > 0.7 });
    expect(strategy).toHaveFills([{ date: day(5), instrument: 'A', units: 8 }]);
  });

  it('sparse: opens, and closes only what is held', () => {
    const answers = [];
    const thresholdFunction = (context) => answers[answers.push(sparseThresholdFunction(context)) - 1];
    const signal = frame([4, 5, 6, 7], { B: [0, 1, 0, 0] });
    expect(tradeDays(trade(signal, { useSignalForRebalanceDates: true, thresholdFunction }))).toEqual([6, 7]);
    expect(answers).toEqual([false, true, true, false]);
  });

  it('drift: waits for the weight to move far enough', () => {
    // Five units and 500 in cash weigh 0.556 at 125, 0.444 at 80 and 0.333 at 50.
    const strategy = trade(frame([4], { A: [0.5] }), { ...daily, thresholdFunction: driftThresholdFunction(0.1) });
    expect(strategy).toHaveFills([{ units: 5 }, { date: day(13), units: 375 / 50 - 5 }]);
  });

  it('must answer true or false', () => {
    expect(() => trade(frame([4], { A: [1] }), { thresholdFunction: () => {} }).build()).toThrow(
      /gave undefined for A/,
    );
  });
});

it('approxReturn leaves out costs and interest', () => {
  setUp({ rates: { USD: 0.05 } });
  const options = { costs: { bps: 100 }, slippageBps: 50 };
  const returns = [0, 0, 0.125, -0.1, 0, 0, -0.25, 0];
  const signal = frame([4], { A: [0.5] });
  expect(trade(signal, options).approxReturn()).toMatchSeries(returns);
  expect(trade(signal, { ...options, direction: 'short' }).approxReturn()).toMatchSeries(returns.map((one) => -one));
});
