import { Calendar, init, MarketData, Strategy } from 'tenorline';

export const weekdays = (start, end) => Calendar.of('WEEKENDS').businessDays(start, end);
export const constant = (dates, value) => ({ dates, values: dates.map(() => value) });
export const table = (dates, quotes) => ({
  dates,
  columns: Object.fromEntries(
    Object.entries(quotes).map(([name, value]) => [
      name,
      dates.map((_, row) => (typeof value === 'function' ? value(row) : value)),
    ]),
  ),
});
export const sum = (numbers) => numbers.reduce((total, one) => total + one, 0);

/** Dollar rates near 5% and euro rates near 2% that wander, with EURUSD fixed at 1.1. */
export function ratesMarket(start = '2021-01-04', end = '2023-06-30') {
  const dates = weekdays(start, end);
  const market = new MarketData().addFx('EURUSD', constant(dates, 1.1));
  const indices = [
    ['USD', 0.05, 'SOFR', 'USDLIBOR3M'],
    ['EUR', 0.02, 'ESTR', 'EURIBOR3M'],
  ];
  for (const [currency, level, overnight, ibor] of indices) {
    const rate = (spread) => (row) => level + spread + 0.002 * Math.sin(row / 50);
    const series = (spread) => ({ dates, values: dates.map((_, row) => rate(spread)(row)) });
    const curve = (spread) =>
      table(dates, { '1Y': rate(spread), '2Y': rate(spread + 0.001), '12Y': rate(spread + 0.002) });
    market.addRate(currency, series(0)).addFixings(overnight, series(0)).addFixings(ibor, series(0.002));
    market.addCurve(`${currency} OIS`, curve(0)).addCurve(`${currency} IBOR 3M`, curve(0.002));
    market.addCurve(`${currency} GOVERNMENT`, curve(-0.001));
  }
  return market.addCurve('EUR BASIS', table(dates, { '1Y': -0.002, '5Y': -0.003 }));
}

export const useMarket = (market, options = {}) => init({ market, ignoreTradingCosts: true, ...options });

/** Buys each `[instrument, units]` at the close of the start date, and holds on. */
export class Hold extends Strategy {
  initialize(timeline) {
    timeline.at(timeline.startDate, ({ orders }) => {
      for (const [instrument, units] of this.options.holdings) orders.trade(instrument, units, { type: 'close' });
    });
  }
}

export const hold = (startDate, holdings, options = {}) =>
  new Hold({ currency: 'USD', calendar: 'WEEKENDS', totalReturn: false, startDate, holdings, ...options });

/** The journal's cash entries of one kind, as [date, currency, amount]. */
export const paid = (strategy, kind) =>
  strategy.ledger.cashFlows({ kind }).map(({ date, currency, amount }) => [date, currency, amount]);
