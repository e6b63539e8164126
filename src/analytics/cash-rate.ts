import { lastAtOrBeforeFrom } from '../base/search.js';
import { moneyMarketBasis } from '../engine/accounting/accruals.js';
import type { Strategy } from '../engine/strategy.js';
import { internalsOf } from '../market/market-data.js';
import { valuesOf } from '../series/series.js';
import { withHindsight } from '../time/clock.js';
import { DAY_MS } from '../time/dates.js';
import { asStrategy, valuationTimes } from './sources.js';

export const earnsInterest = ({ options, env }: Strategy): boolean =>
  options.totalReturn !== false && !env.options.excessReturnOnly;

const holdsEarner = (strategy: Strategy): boolean =>
  withHindsight(() => strategy.ledger.instruments()).some((instrument) => {
    const child = asStrategy(instrument);
    return child !== undefined && (earnsInterest(child) || holdsEarner(child));
  });

/** Money up to each instant. */
export type RunningTotal = (time: number) => number;

/**
 * The interest that a strategy's whole value would have earned in cash. A strategy whose own cash earns nothing
 * still gets what is in the children that it holds. Undefined if there is no interest anywhere in it.
 */
export function cashEarned(
  strategy: Strategy,
  known = new Map<Strategy, RunningTotal | undefined>(),
): RunningTotal | undefined {
  if (known.has(strategy)) return known.get(strategy);
  const { currency, env, ledger } = strategy;
  const own = earnsInterest(strategy);
  const rates = own ? internalsOf(env.market).store.find('rate', currency) : undefined;
  if (own ? rates === undefined : !holdsEarner(strategy)) return undefined;
  const history = strategy.dailyHistory();
  const [{ stamps }, values] = [history.index, valuesOf(history)];
  const times = valuationTimes(strategy, history.index);
  const totals = new Float64Array(times.length);
  const basis = moneyMarketBasis(currency);
  for (let row = 1, quoted = -1; row < times.length; row++) {
    totals[row] = totals[row - 1];
    if (rates) {
      quoted = lastAtOrBeforeFrom(rates.stamps, stamps[row - 1], quoted);
      const rate = quoted < 0 ? 0 : rates.columns.values[quoted];
      totals[row] += (values[row - 1] * rate * (stamps[row] - stamps[row - 1])) / DAY_MS / basis;
      continue;
    }
    for (const { instrument, units } of ledger.holdings(times[row - 1])) {
      const child = asStrategy(instrument);
      const earned = child && cashEarned(child, known);
      if (!earned) continue;
      const rate = env.market.fx(child.currency, currency, times[row]);
      totals[row] += units * (earned(times[row]) - earned(times[row - 1])) * rate;
    }
  }
  let last = -1;
  const total: RunningTotal = (time) => {
    last = lastAtOrBeforeFrom(times, time, last >= 0 && times[last] <= time ? last : -1);
    return last < 0 ? 0 : totals[last];
  };
  known.set(strategy, total);
  return total;
}
