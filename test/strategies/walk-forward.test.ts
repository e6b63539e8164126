import { beforeEach, describe, expect, it } from 'vitest';
import { Calendar, currentEnvironment, init, MarketData } from 'tenorline';
import { sharpeRatio, valueRet } from 'tenorline/analytics';
import { Stock } from 'tenorline/instruments';
import { BasketStrategy, PiecewiseStrategy, WalkForwardGridOptimizer } from 'tenorline/strategies';
import { sweepRunner } from 'tenorline/sweep';
import { assertNoLookAhead } from 'tenorline/testing';
import holder from '../sweep/fixtures/holder.js';
import { randomMarket } from '../sweep/fixtures/market.js';
import { fixture } from '../sweep/support.js';

// A gains 1 a day until the end of January and B after it. Each is flat otherwise.
const dates = Calendar.of('WEEKENDS').businessDays('2024-01-01', '2024-03-29');
const A = dates.map((_, day) => 100 + Math.min(day, 22));
const B = dates.map((_, day) => 100 + Math.max(0, day - 22));
const priceOn = (prices, date) => prices[dates.indexOf(date)];

function generator({ name, bps = 0, startDate = '2024-01-01' }) {
  const stock = new Stock({ ticker: name, currency: 'USD', calendar: 'WEEKENDS', costs: { bps } });
  const terms = { currency: 'USD', startDate, totalReturn: false, sizing: 'execution', rebalanceDates: [] };
  return new BasketStrategy({ ...terms, ticker: `HOLD ${name} ${startDate}`, constituents: [stock] });
}

const optimizer = (options = {}) =>
  new WalkForwardGridOptimizer({
    strategyGenerator: generator,
    parameterSpace: { name: ['A', 'B'] },
    fittingMetric: valueRet,
    fittingLookback: '1W',
    fittingFrequency: ['2024-01-19', '2024-01-26', '2024-02-16'],
    ...options,
  });
const winners = (made) => made.report().map(({ params }) => params.name);
const fitDates = (made) => made.report().map(({ date }) => date);

beforeEach(() => {
  init({ market: new MarketData().addBars('A', { dates, close: A }).addBars('B', { dates, close: B }) });
});

describe('fitting', () => {
  it('scores each variation on the lookback alone', () => {
    const [first, , last] = optimizer().optimize().report();
    expect(first).toMatchObject({ date: '2024-01-19', from: '2024-01-12', params: { name: 'A' } });
    expect(first.strategy).toBe('HOLD A 2024-01-01 STRATEGY');
    expect(first.score).toBeCloseTo(114 / 109 - 1, 12);
    expect(last.scores).toEqual([0, expect.closeTo(112 / 107 - 1, 12)]);
  });

  it('prefers the lowest if told to, the first of a tie, and never a NaN', () => {
    expect(winners(optimizer({ prefer: 'lowest' }).optimize())).toEqual(['B', 'B', 'A']);
    expect(winners(optimizer({ fittingMetric: () => 1 }).optimize())).toEqual(['A', 'A', 'A']);
    const fittingMetric = (history) => (valueRet(history) > 0 ? NaN : -1);
    expect(winners(optimizer({ fittingMetric }).optimize())).toEqual(['B', 'B', 'A']);
  });

  it.each([
    ['3BD', '2024-03-15'],
    ['3D', '2024-03-15'],
    ['1M', '2024-02-20'],
    [{ count: 2, unit: 'W' }, '2024-03-06'],
    ['2W-MON', '2024-03-11'],
    ['1W-WED', '2024-03-13'],
    ['EOM', '2024-02-29'],
    ['2M-15DOM', '2024-02-15'],
    ['YEARLY', '2024-01-01'],
  ])('looks back %j from Wednesday 2024-03-20 to %s', (fittingLookback, from) => {
    expect(
      optimizer({ fittingLookback, fittingFrequency: ['2024-03-20'] })
        .optimize()
        .report()[0].from,
    ).toBe(from);
  });

  it('follows a frequency from the start to the end', () => {
    const range = { start: '2024-01-10', end: '2024-02-20' };
    expect(fitDates(optimizer({ fittingFrequency: '2W' }).optimize(range))).toEqual([
      '2024-01-10',
      '2024-01-24',
      '2024-02-07',
    ]);
    expect(fitDates(optimizer().optimize({ start: '2024-01-20', end: '2030-01-01' }))).toEqual([
      '2024-01-26',
      '2024-02-16',
    ]);
    // Martin Luther King Day.
    const holidays = optimizer({ fittingFrequency: '1W-MON', calendar: 'NYSE' });
    expect(fitDates(holidays.optimize({ ...range, end: '2024-01-17' }))).toEqual(['2024-01-10', '2024-01-16']);
  });

  it('starts by default with the last variation to start, and passes over one that has not', () => {
    const made = optimizer({
      parameterSpace: { startDate: ['2024-02-05', '2024-01-01'] },
      extraStrategyOptions: { name: 'B' },
      fittingFrequency: '1M',
    });
    expect(fitDates(made.optimize())).toEqual(['2024-02-05', '2024-03-05']);
    expect(made.optimize({ start: '2024-01-15' }).report()[0].scores).toEqual([NaN, 0]);
  });
});

describe('the piecewise strategy', () => {
  it('switches after the delay, and earns what each winner does', () => {
    const made = optimizer().optimize();
    const pieces = (options) =>
      made
        .strategyPiecewiseTs(options)
        .map(({ startDate, strategy }) => [startDate, made.paramsFromStrategy(strategy).name]);
    expect(pieces()).toEqual([
      ['2024-01-20', 'A'],
      ['2024-01-27', 'A'],
      ['2024-02-17', 'B'],
    ]);
    expect(pieces({ delay: 0 })[0]).toEqual(['2024-01-19', 'A']);

    const expected = (bought, switched) =>
      (priceOn(A, switched) / priceOn(A, bought)) * (B.at(-1) / priceOn(B, switched));
    const usual = made.generateStrategyPiecewise();
    expect(usual).toBeInstanceOf(PiecewiseStrategy);
    expect(usual.name).toBe('PIECEWISE STRATEGY');
    expect(usual.history().last()).toBeCloseTo(1000 * expected('2024-01-22', '2024-02-19'), 9);
    const late = made.generateStrategyPiecewise({ delay: 5, ticker: 'LATE', initialCash: 50 });
    expect(late.name).toBe('LATE STRATEGY');
    expect(late.history().last()).toBeCloseTo(50 * expected('2024-01-24', '2024-02-21'), 9);
    expect(made.generateStrategyPiecewise({ delay: 2 }).name).not.toBe(usual.name);
  });

  it('pays on what it sells and buys at a switch, and nothing when the winner stays', () => {
    const piecewise = optimizer({ extraStrategyOptions: { bps: 10 } })
      .optimize()
      .generateStrategyPiecewise();
    const trades = piecewise.ledger.trades();
    expect(trades.map(({ date }) => date)).toEqual(['2024-01-22', '2024-02-19', '2024-02-19']);
    // Each variation is in its stock but for the 10 bp that it paid to get in.
    for (const { cost, units, price } of trades) expect(cost / Math.abs(units * price)).toBeCloseTo(0.001, 5);
  });

  it('stands beside the variations in the table of performance', () => {
    const made = optimizer().optimize();
    const table = made.performanceDf();
    expect(table.columns).toEqual(['name=A', 'name=B', 'PIECEWISE STRATEGY']);
    expect(table.column('name=B').last()).toBeCloseTo(10 * B.at(-1), 9);
    expect(table.column('PIECEWISE STRATEGY').last()).toBe(made.generateStrategyPiecewise().history().last());
    expect([...made.strategyVariations().keys()]).toEqual([{ name: 'A' }, { name: 'B' }]);
    const names = [...made.strategyVariations().values()].map(String);
    expect(made.performanceDf({ includeStrategyPiecewise: false, paramsTupleAsColumns: false }).columns).toEqual(names);
    expect(made.paramsFromStrategy(names[1])).toEqual({ name: 'B' });
  });
});

describe('on random prices', () => {
  const market = randomMarket({ drifts: [0, 0, 0], days: 160 });
  const options = {
    strategyGenerator: holder,
    parameterSpace: { stock: [0, 1, 2], weight: [-1, 1] },
    where: ({ stock, weight }) => stock > 0 || weight > 0,
    fittingMetric: sharpeRatio,
    fittingLookback: '5BD',
    fittingFrequency: '1W',
  };
  const walk = (changes = {}) => new WalkForwardGridOptimizer({ ...options, ...changes });

  it('does not look ahead, though the check would see it if it did', () => {
    const honest = () => walk().optimize().generateStrategyPiecewise();
    expect(assertNoLookAhead(honest, { market, cutoffs: 8 })).toHaveLength(8);
    const hasty = () => walk().optimize().generateStrategyPiecewise({ delay: 0 });
    expect(() => assertNoLookAhead(hasty, { market, cutoffs: 8 })).toThrow(/looks ahead/);
  });

  it("fits the same through a sweep's runner, making only the strategies that it needs", async () => {
    const runner = sweepRunner({ file: fixture('holder.ts'), market });
    const range = { start: '2015-03-02', end: '2015-03-02' };
    const made = [];
    init({ market });
    const strategyGenerator = (params) => made.push(params) && holder(params);
    const remote = await walk({ strategyGenerator, calendar: 'WEEKENDS' }).optimize({ ...range, runner });
    expect(made).toEqual([remote.report()[0].params]);
    expect(remote.report()).toEqual(walk().optimize(range).report());
    expect(remote.strategyVariations().size).toBe(5);

    init({ market, ignoreTradingCosts: true });
    await expect(walk().optimize({ runner })).rejects.toThrow(/the runner and "strategyGenerator" disagree/);
    await expect(walk().optimize({ runner: async () => [] })).rejects.toThrow(/a Series for each of 5/);
  });
});

it('makes its strategies in the environment that it is given', () => {
  const env = currentEnvironment().scope();
  expect(optimizer({ env }).optimize().generateStrategyPiecewise().env).toBe(env);
  expect(currentEnvironment().names()).toEqual([]);
});

it.each([
  [() => optimizer({ parameterSpace: {} }), /at least one parameter/],
  [() => optimizer({ parameterSpace: { name: ['A', 'A'] } }), /lists a value twice/],
  [() => optimizer({ extraStrategyOptions: { name: 'A' } }), /both a parameter and an extra option/],
  [() => optimizer({ fittingLookback: '-1M' }), /a tenor above zero/],
  [() => optimizer({ fittingFrequency: 'weekly' }), /not a frequency/],
  [() => optimizer({ strategyGenerator: () => 1 }).optimize(), /must return a strategy/],
  [() => optimizer({ parameterSpace: { name: ['A', 'C'] } }).optimize(), /name=C: The market has no bars/],
  [() => optimizer({ fittingMetric: () => undefined }).optimize(), /on 2024-01-19 for name=A did not return a number/],
  [() => optimizer().optimize({ start: '2024-03-01' }), /no variation has a score/],
  [() => optimizer().report(), /Call optimize first/],
  [() => optimizer().optimize().strategyPiecewiseTs({ delay: -1 }), /"delay" must be/],
  [() => optimizer().optimize().generateStrategyPiecewise({ dealy: 2 }), /Did you mean "delay"/],
  [() => optimizer().paramsFromStrategy('X'), /none of the variations/],
])('says what is wrong (%#)', (act, message) => expect(act).toThrow(message));
