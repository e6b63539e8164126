import type { ContractSpec } from '../market/contract-spec.js';
import type { FuturesInput } from '../market/inputs.js';
import { isoDate, toDay } from '../time/dates.js';
import type { DemoCurrency, Economy, PathTerms } from './economy.js';

/** `carry` is what holding the underlying earns a year: the future is spot × exp((rate − carry) × years). */
export const DEMO_FUTURES: Readonly<Record<string, PathTerms & { readonly carry: number }>> = {
  ES: { start: 1200, volatility: 0.16, drift: 0.06, carry: 0.018, factor: ['equities', 0.97] },
  FESX: { start: 3000, volatility: 0.19, drift: 0.035, carry: 0.03, factor: ['equities', 0.75] },
  TY: { start: 112, volatility: 0.055, drift: 0.003, carry: 0.04, factor: ['rates', -0.8] },
  FGBL: { start: 120, volatility: 0.05, drift: 0.005, carry: 0.03, factor: ['rates', -0.7] },
  CL: { start: 55, volatility: 0.3, drift: 0.02, carry: 0.02, factor: ['oil', 0.95] },
  HO: { start: 1.6, volatility: 0.28, drift: 0.02, carry: 0.02, factor: ['oil', 0.85] },
  NG: { start: 5, volatility: 0.4, drift: 0, carry: -0.05, factor: ['oil', 0.25] },
  GC: { start: 450, volatility: 0.15, drift: 0.06, carry: 0, factor: ['dollar', 0.35] },
};

const LISTED_DAYS = 400;

export function futuresOf(economy: Economy, spec: ContractSpec): FuturesInput {
  const { root, currency, tickSize = 0.01 } = spec.options;
  const terms = DEMO_FUTURES[root];
  const [spot, rate] = [economy.price(root, terms), economy.rate(currency as DemoCurrency)];
  const open = economy.rowsOf(spec.session.calendar);
  const dateOf = economy.days.map(isoDate);
  const [dates, contracts]: string[][] = [[], []];
  const [close, volume, openInterest]: number[][] = [[], [], []];
  const chain = spec.chain(Number(dateOf[0].slice(0, 4)), Number(dateOf.at(-1)!.slice(0, 4)) + 1);
  for (const contract of chain) {
    const { lastTrade, firstNotice = lastTrade } = spec.expiry(contract);
    const [expiry, exit] = [toDay(lastTrade), Math.min(toDay(lastTrade), toDay(firstNotice)) - 12];
    for (const row of open) {
      const day = economy.days[row];
      if (day > expiry || day < expiry - LISTED_DAYS) continue;
      const price = spot[row] * Math.exp(((rate[row] - terms.carry) * (expiry - day)) / 365);
      // Interest builds up towards the roll, and drains within days after it.
      const interest = Math.ceil(500_000 * Math.exp(day < exit ? (day - exit) / 60 : (exit - day) / 2));
      dates.push(dateOf[row]);
      contracts.push(contract);
      close.push(Number((Math.round(price / tickSize) * tickSize).toFixed(8)));
      openInterest.push(interest);
      volume.push(Math.ceil(interest / 2));
    }
  }
  return { dates, contracts, close, volume, openInterest };
}
