// A sweep of crosses over the million bars of `sma`. Target: a speed-up of 1.6 on ten seconds or more.
import { MarketData } from 'tenorline';
import { minuteBars } from '../data.js';
import { compareThreads } from '../two-threads.js';

export const [warmups, runs] = [0, 1];

export function prepare(variants = 250) {
  const market = new MarketData().addBars('X', minuteBars(1_000_000));
  return () => compareThreads(market, variants);
}
