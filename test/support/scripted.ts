import { Calendar, init, MarketData, Strategy } from 'tenorline';
import { Stock } from 'tenorline/instruments';

/** Weekdays from Monday 2024-03-04. */
export const DAYS = Calendar.of('WEEKENDS').businessDays('2024-03-04', '2024-12-31');

/** A strategy whose `script` option sets up its timeline. */
export class Scripted extends Strategy {
  initialize(timeline) {
    this.options.script(timeline, this);
  }
}

export const scripted = (script, options = {}) =>
  new Scripted({ currency: 'USD', startDate: DAYS[0], totalReturn: false, calendar: 'WEEKENDS', script, ...options });

/** A new environment with cost-free stocks on `DAYS`. Each is a list of closes, or bars with `stock` options. */
export function stocks(bars, envOptions = {}) {
  const market = new MarketData();
  const env = init({ market, ...envOptions });
  const made = Object.entries(bars).map(([ticker, given]) => {
    const { stock, ...columns } = Array.isArray(given) ? { close: given } : given;
    market.addBars(ticker, { dates: DAYS.slice(0, columns.close.length), ...columns });
    return [ticker, new Stock({ ticker, currency: 'USD', calendar: 'WEEKENDS', costs: {}, ...stock })];
  });
  return { env, market, ...Object.fromEntries(made) };
}

/** Just after the New York close of the n-th day. */
export const evening = (n) => `${DAYS[n]}T22:00:00Z`;
