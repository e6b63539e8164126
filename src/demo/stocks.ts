import type { BarsInput } from '../market/inputs.js';
import { Calendar } from '../time/calendar.js';
import { dateParts, isoDate } from '../time/dates.js';
import type { Economy, PathTerms } from './economy.js';

interface StockTerms extends PathTerms {
  /** Yearly, paid each quarter. */
  readonly dividendYield: number;
  readonly split?: readonly [date: string, ratio: number];
}

/** Invented companies, all in dollars. */
export const DEMO_STOCKS: Readonly<Record<string, StockTerms>> = {
  ACME: {
    start: 40,
    volatility: 0.26,
    drift: 0.11,
    dividendYield: 0.01,
    factor: ['equities', 0.6],
    split: ['2016-06-13', 4],
  },
  BOLT: { start: 25, volatility: 0.33, drift: 0.07, dividendYield: 0, factor: ['equities', 0.55] },
  CRUX: { start: 60, volatility: 0.17, drift: 0.035, dividendYield: 0.035, factor: ['equities', 0.55] },
  DUNE: { start: 45, volatility: 0.24, drift: 0.04, dividendYield: 0.028, factor: ['oil', 0.55] },
  FUND: { start: 120, volatility: 0.16, drift: 0.06, dividendYield: 0.018, factor: ['equities', 0.99] },
};

const cents = (price: number): number => Math.round(price * 100) / 100;

export function stockOf(economy: Economy, ticker: string): BarsInput {
  const terms = DEMO_STOCKS[ticker];
  const [path, random, nyse] = [economy.price(ticker, terms), economy.random(`${ticker} bars`), Calendar.of('NYSE')];
  const [dates, payDate]: [string[], (string | undefined)[]] = [[], []];
  const [open, high, low, close, volume, dividend, split]: number[][] = [[], [], [], [], [], [], []];
  const noise = terms.volatility / 60;
  let shares = 1;
  // The dividend builds up in the price through each quarter, and leaves it on the ex-date.
  let accrued = 0;
  for (const row of economy.rowsOf(nyse)) {
    const day = economy.days[row];
    const { year, month } = dateParts(day);
    const ratio = terms.split?.[0] === isoDate(day) ? terms.split[1] : 1;
    const goesEx = month % 3 === 2 && day === nyse.days.nthOfMonth(year, month, 6) && terms.dividendYield > 0;
    const before = (close.at(-1) ?? path[row]) / ratio;
    const cash = goesEx ? cents((before * accrued) / (1 + accrued)) : 0;
    shares *= ratio;
    accrued = goesEx ? 0 : accrued + terms.dividendYield / 252;
    const last = cents((path[row] * (1 + accrued)) / shares);
    const first = cents((0.7 * (before - cash) + 0.3 * last) * (1 + noise * random.normal()));
    dates.push(isoDate(day));
    open.push(first);
    close.push(last);
    high.push(cents(Math.max(first, last) * (1 + noise * Math.abs(random.normal()))));
    low.push(cents(Math.min(first, last) * (1 - noise * Math.abs(random.normal()))));
    volume.push(Math.round(2_000_000 * shares * Math.exp(0.3 * random.normal())));
    dividend.push(cash);
    payDate.push(cash > 0 ? isoDate(nyse.days.add(day, 10)) : undefined);
    split.push(ratio);
  }
  return { dates, open, high, low, close, volume, dividend, payDate, split };
}
