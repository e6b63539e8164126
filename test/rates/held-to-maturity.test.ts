import { MarketData } from 'tenorline';
import { Bond, CrossCurrencySwap, FXForward, InterestRateSwap, OISSwap } from 'tenorline/instruments';
import { describe, expect, it } from 'vitest';
import { constant, hold, paid, ratesMarket, sum, table, useMarket, weekdays } from './markets.js';

const market = ratesMarket();
const tradeDate = '2021-01-05';
const swap = { currency: 'USD', tradeDate, tenor: '2Y', fixedRate: 0.07 };
const crossed = { ...swap, payCurrency: 'EUR' };

describe.each([
  ['an OIS swap', () => new OISSwap(swap), 1000],
  ['an IBOR swap', () => new InterestRateSwap({ ...swap, spread: 0.001 }), -1000],
  ['a cross-currency swap', () => new CrossCurrencySwap(crossed), 1000],
  ['a resetting overnight one', () => new CrossCurrencySwap({ ...crossed, isOis: true, useNotionalReset: true }), 1000],
  [
    'a bond',
    () => new Bond({ currency: 'USD', issueDate: '2020-05-15', maturity: '2023-05-15', coupon: 0.07, tradeDate }),
    10,
  ],
])('%s held to maturity, with interest off and FX fixed', (_, make, units) => {
  useMarket(market);
  const instrument = make();
  const strategy = hold(tradeDate, [[instrument, units]]);
  // Each flow as it is projected on the eve of its payment.
  const days = instrument.history().dates;
  const flows = days
    .slice(1)
    .flatMap((date, row) => instrument.cashFlows(days[row]).filter((flow) => flow.date === date));
  const entries = ['coupon', 'principal'].flatMap((kind) => paid(strategy, kind));
  const inDollars = (currency, amount) => amount * (currency === 'EUR' ? 1.1 : 1);

  it('earns the sum of its cash flows less the price paid', () => {
    const received = sum(entries.map(([, currency, amount]) => inDollars(currency, amount)));
    expect(strategy.history().last() - 1000).toBeCloseTo(received - units * instrument.price(tradeDate), 9);
    expect(strategy.positions()).toEqual({});
    expect(strategy.ledger.reconcile().ok).toBe(true);
    expect(strategy.warnings).toEqual([]);
  });

  it('pays each flow into the journal on its day, in its currency', () => {
    const expected = ['coupon', 'principal'].flatMap((kind) => flows.filter((flow) => flow.kind === kind));
    // One day's forecast of an overnight fixing can be out by 0.3% / 360.
    expect(entries).toEqual(
      expected.map(({ date, currency, amount }) => [date, currency, expect.closeTo(units * amount, 1)]),
    );
  });

  it('has no jump in value on a payment date', () => {
    const moves = strategy.history().diff();
    const smallest = Math.min(...entries.map(([, , amount]) => Math.abs(amount)).filter((size) => size > 1));
    expect(smallest).toBeGreaterThan(3);
    for (const [date] of entries) expect(Math.abs(moves.get(date))).toBeLessThan(0.5);
  });
});

describe('cash flows worked by hand', () => {
  const dates = weekdays('2023-01-02', '2024-03-29');
  const flat = () =>
    new MarketData()
      .addCurve('USD OIS', table(dates, { '5Y': 0.04 }))
      .addCurve('USD IBOR', table(dates, { '5Y': 0.04 }))
      .addCurve('EUR OIS', table(dates, { '5Y': 0.02 }))
      .addCurve('EUR IBOR 3M', table(dates, { '5Y': 0.02 }))
      .addFixings('USDLIBOR3M', constant(dates, 0.036))
      .addFixings('EURIBOR3M', constant(dates, 0.018));
  const near = (rows) => rows.map(([date, currency, amount]) => [date, currency, expect.closeTo(amount, 10)]);
  const terms = { currency: 'USD', tradeDate: '2023-01-10', tenor: '6M', fixedRate: 0.05 };

  it('pays 30/360 against ACT/360 on a swap', () => {
    useMarket(flat());
    const strategy = hold('2023-01-10', [[new InterestRateSwap(terms), 1000]]);
    const expected = [
      ['2023-04-12', 'USD', (-36 * 90) / 360],
      ['2023-07-12', 'USD', 25],
      ['2023-07-12', 'USD', (-36 * 91) / 360],
    ];
    expect(paid(strategy, 'coupon')).toEqual(near(expected));
  });

  it('exchanges notionals, and resets the receiving one two days before its period', () => {
    const values = dates.map((date) => (date < '2023-04-06' ? 1 : 1.25));
    useMarket(flat().addFx('EURUSD', { dates, values }));
    const crossCurrency = new CrossCurrencySwap({
      ...terms,
      payCurrency: 'EUR',
      payNotional: 1,
      useNotionalReset: true,
    });
    const strategy = hold('2023-01-10', [[crossCurrency, 1000]]);
    const principal = [
      ['2023-01-12', 'USD', -1000],
      ['2023-01-12', 'EUR', 1000],
      ['2023-04-12', 'USD', -250],
      ['2023-07-12', 'USD', 1250],
      ['2023-07-12', 'EUR', -1000],
    ];
    const coupons = [
      ['2023-04-12', 'USD', 12.5],
      ['2023-04-12', 'EUR', (-18 * 90) / 360],
      ['2023-07-12', 'USD', 15.625],
      ['2023-07-12', 'EUR', (-18 * 91) / 360],
    ];
    expect(paid(strategy, 'principal')).toEqual(near(principal));
    expect(paid(strategy, 'coupon')).toEqual(near(coupons));
  });

  it('reads a named index in place of the usual one', () => {
    useMarket(flat().addFx('EURUSD', constant(dates, 1)).addFixings('MINE', constant(dates, 0.09)));
    const crossCurrency = new CrossCurrencySwap({ ...terms, payCurrency: 'EUR', payFixesIndex: 'MINE' });
    expect(crossCurrency.cashFlows('2023-01-10').find(({ leg }) => leg === 'floating').rate).toBe(0.09);
  });

  it('prices a quoted bond at clean plus accrued, and pays a weekend coupon on the Monday', () => {
    useMarket(new MarketData().addBars('NOTE', { dates, close: dates.map(() => 99) }));
    const bond = new Bond({
      currency: 'USD',
      issueDate: '2022-07-15',
      maturity: '2024-01-15',
      coupon: 0.04,
      bars: 'NOTE',
    });
    expect(bond.price('2023-02-14')).toBeCloseTo(99 + (2 * 31) / 181, 12);
    const strategy = hold('2023-02-14', [[bond, 10]]);
    expect(paid(strategy, 'coupon')).toEqual(
      near([
        ['2023-07-17', 'USD', 20],
        ['2024-01-16', 'USD', 20],
      ]),
    );
    expect(paid(strategy, 'principal')).toEqual([['2024-01-16', 'USD', 1000]]);
    expect(
      bond
        .metrics({ fields: ['cleanPrice'] })
        .column('cleanPrice')
        .max(),
    ).toBeCloseTo(99, 12);
  });

  it('issues a bond with no coupon given at 100, and gives a swap the risk of its annuity', () => {
    useMarket(flat().addCurve('USD GOVERNMENT', table(dates, { '5Y': 0.04 })));
    const bond = new Bond({ currency: 'USD', issueDate: '2023-01-11', maturity: '5Y' });
    expect(bond.history().first()).toBeCloseTo(100, 11);
    expect(bond.coupon).toBeCloseTo(0.04, 4);
    expect(bond.metricsAt('2023-01-10').pv01).toBeCloseTo((0.01 * (1 - 1.02 ** -10)) / 0.04, 4);
    const { pv, pvbp, pv01 } = new InterestRateSwap({
      currency: 'USD',
      tradeDate: '2023-01-11',
      tenor: '5Y',
    }).metricsAt('2023-01-11');
    expect(pv).toBeCloseTo(0, 14);
    // The first floating coupon has fixed, which takes a quarter of a year off.
    expect(pv01).toBeCloseTo(1.02 * pvbp - 0.25e-4, 5);
  });

  describe('a forward', () => {
    const forward = { under: 'EUR', over: 'USD', tradeDate: '2023-01-10', maturity: '1M', strike: 1.1 };
    const values = dates.map((date) => (date < '2023-02-09' ? 1.1 : date === '2023-02-09' ? 1.25 : 1.5));
    const moving = () => flat().addFx('EURUSD', { dates, values });

    it.each([
      [
        {},
        [
          ['EUR', 100],
          ['USD', -110],
        ],
      ],
      [{ deliverable: false }, [['USD', 15]]],
      [{ deliverable: false, settlementCurrency: 'EUR' }, [['EUR', 12]]],
    ])('with %o settles on its value date', (more, flows) => {
      useMarket(moving());
      const strategy = hold('2023-01-10', [[new FXForward({ ...forward, ...more }), 100]]);
      expect(paid(strategy, 'settlement')).toEqual(near(flows.map((flow) => ['2023-02-13', ...flow])));
      expect(Math.abs(strategy.history().diff().get('2023-02-13'))).toBeLessThan(0.05);
    });

    it('in a restricted currency pays dollars against its fixing', () => {
      const brazil = flat().addFx('USDBRL', constant(dates, 5)).addRate('BRL', constant(dates, 0.12));
      useMarket(brazil.addFixings('USDBRL', constant(dates, 4)));
      const strategy = hold('2023-01-10', [[new FXForward({ ...forward, under: 'USD', over: 'BRL', strike: 5 }), 100]]);
      expect(paid(strategy, 'settlement')).toEqual([['2023-02-13', 'USD', -25]]);
    });
  });
});
