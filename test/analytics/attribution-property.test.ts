import fc from 'fast-check';
import { Calendar, init, Strategy } from 'tenorline';
import { attribution, roundTrips } from 'tenorline/analytics';
import { demoMarket } from 'tenorline/demo';
import * as kinds from 'tenorline/instruments';
import { Random } from 'tenorline/math';
import { expect, it } from 'vitest';

const DATES = Calendar.of('WEEKENDS').businessDays('2016-05-02', '2016-09-16');
const [tradeDate, endDate] = [DATES[0], DATES.at(-1)];
const CURRENCIES = ['USD', 'EUR', 'GBP', 'JPY'];

function instruments() {
  const market = demoMarket();
  const random = new Random(7);
  const walk = (count, price) => Array.from({ length: count }, () => (price *= 1 + 0.01 * random.normal()));
  const times = DATES.flatMap((date) => ['14', '16', '18'].map((hour) => Date.parse(`${date}T${hour}:00:00Z`)));
  market.addBars('TICK', { times, close: walk(times.length, 30) });
  market.addBars('LATE', {
    dates: DATES,
    close: walk(DATES.length, 80),
    dividend: DATES.map((_, row) => (row % 20 === 10 ? 0.9 : 0)),
    payDate: DATES.map((_, row) => (row % 20 === 10 ? DATES[row + 6] : null)),
  });
  init({ market, date: endDate });
  const acme = new kinds.Stock({ ticker: 'ACME', currency: 'USD', borrowFee: 0.02 });
  const option = { tradeDate, maturity: '2M', volatility: 0.25 };
  // Each comes with the units that are worth about 100 dollars.
  return [
    [acme, 1],
    [new kinds.Stock({ ticker: 'TICK', currency: 'GBP' }), 3],
    [new kinds.Stock({ ticker: 'LATE', currency: 'EUR', delisting: { date: '2016-08-25', payout: 60 } }), 1],
    [new kinds.Future({ contractCode: 'ES', contract: '2016-06' }), 0.002],
    [new kinds.Future({ contractCode: 'FESX', contract: '2016-09' }), 0.003],
    [new kinds.Cash({ currency: 'EUR' }), 100],
    [new kinds.Cash({ currency: 'JPY' }), 10_000],
    [new kinds.FXForward({ under: 'EUR', over: 'USD', tradeDate, maturity: '2M' }), 100],
    [new kinds.FXForward({ under: 'USD', over: 'JPY', tradeDate, maturity: '3M', deliverable: false }), 100],
    [new kinds.OISSwap({ currency: 'GBP', tradeDate, tenor: '3M' }), 1000],
    [new kinds.InterestRateSwap({ currency: 'USD', tradeDate, tenor: '1Y' }), 1000],
    [new kinds.CrossCurrencySwap({ currency: 'USD', payCurrency: 'EUR', tradeDate, tenor: '1Y', isOis: true }), 100],
    [new kinds.Bond({ currency: 'EUR', issueDate: '2015-08-03', maturity: '1Y', coupon: 0.03 }), 1],
    [new kinds.EuropeanOption({ ...option, underlyer: 'EURUSD', optionType: 'PUT' }), 100],
    ...['CALL', 'PUT'].map((optionType) => [
      new kinds.EuropeanOption({
        ...option,
        underlyer: new kinds.Stock({ ticker: 'CRUX', currency: 'USD' }),
        optionType,
        deliverable: true,
      }),
      2,
    ]),
  ];
}

class Trader extends Strategy {
  initialize(timeline) {
    for (const { day, instrument, units, type, payIn } of this.options.plan()) {
      timeline.at(DATES[day], ({ market, orders }) => {
        const paid = instrument.settlement === 'funded' ? payIn : undefined;
        if (market.isTradable(instrument)) orders.targetUnits(instrument, units, { type, payIn: paid });
      });
    }
  }
}

const order = fc.record({
  day: fc.integer({ min: 3, max: DATES.length - 5 }),
  size: fc.integer({ min: -3, max: 3 }),
  type: fc.constantFrom('market', 'close'),
  payIn: fc.option(fc.constantFrom(...CURRENCIES), { nil: undefined }),
});
const strategyOf = (depth) =>
  fc.record({
    options: fc.record({
      currency: fc.constantFrom(...CURRENCIES),
      direction: fc.constantFrom('long', 'long', 'short'),
      initialCash: fc.constantFrom(1000, 50_000, 0),
      totalReturn: fc.boolean(),
      slippageBps: fc.constantFrom(0, 5),
      withholdingTax: fc.constantFrom(0, 0.15),
      calendar: fc.constantFrom('WEEKENDS', 'NYSE', 'TARGET'),
      valuationFrequency: fc.constantFrom('daily', 'daily', 'bar'),
    }),
    holdings: fc.array(fc.tuple(fc.nat(999), fc.array(order, { minLength: 1, maxLength: 4 })), {
      minLength: 3,
      maxLength: 8,
    }),
    children:
      depth === 0
        ? fc.constant([])
        : fc.array(fc.tuple(strategyOf(depth - 1), fc.array(order, { minLength: 2, maxLength: 5 })), {
            minLength: 1,
            maxLength: 2,
          }),
  });

it('explains the whole change in value on every day, for nested strategies in four currencies', () => {
  const universe = instruments();
  const [traded, entryKinds] = [new Set(), new Set()];
  let count = 0;
  function build({ options, holdings, children }, all) {
    const planOf = ([instrument, lot], orders) => orders.map((one) => ({ ...one, instrument, units: one.size * lot }));
    const plan = [
      ...holdings.flatMap(([pick, orders]) => planOf(universe[pick % universe.length], orders)),
      ...children.flatMap(([child, orders]) => planOf([build(child, all), 0.4], orders)),
    ];
    const bars = universe[1][0];
    all.push(new Trader({ ...options, ticker: `S${count++}`, startDate: tradeDate, bars, plan: () => plan }));
    return all.at(-1);
  }

  const property = fc.property(strategyOf(2), (tree) => {
    const all = [];
    const top = build(tree, all);
    const values = top.dailyHistory().values;
    const opening = top.direction === 'short' ? -top.initialCash : top.initialCash;
    // Rounding is relative to the largest amount anywhere in the tree.
    const inTop = (one, amount) => Math.abs(amount * one.env.market.fx(one.currency, top.currency));
    const size = Math.max(
      ...all.map((one) => inTop(one, one.dailyHistory().abs().max())),
      1000 * top.env.market.fx('USD', top.currency),
    );
    const explained = attribution(top);
    for (const by of ['source', 'instrument', 'strategy']) {
      const sums = explained.daily({ by }).reduceRows((parts) => parts.reduce((a, b) => a + b, 0)).values;
      const gaps = values.map((value, row) => Math.abs(value - (values[row - 1] ?? opening) - sums[row]));
      expect(Math.max(...gaps)).toBeLessThan(1e-12 * size);
    }
    expect(explained.residual.abs().max()).toBeLessThan(1e-12 * size);
    for (const one of all) {
      for (const { kind } of one.ledger.scan()) entryKinds.add(kind);
      for (const instrument of one.ledger.instruments()) traded.add(instrument.constructor);
      expect(roundTrips(one).every(({ pnl, days }) => Number.isFinite(pnl) && days >= 0)).toBe(true);
    }
  });
  fc.assert(property, { numRuns: 40, seed: 6 });

  // A new kind of instrument fails here until it joins the universe. Cash is traded as a currency pair.
  const untraded = Object.entries(kinds).filter(([name, kind]) => name !== 'Cash' && !traded.has(kind));
  expect(untraded.map(([name]) => name)).toEqual([]);
  const expected =
    'trade cost interest dividend tax transfer fee split delisting margin expiry fx coupon principal settlement exercise delivery';
  expect(expected.split(' ').filter((kind) => !entryKinds.has(kind))).toEqual([]);
});
