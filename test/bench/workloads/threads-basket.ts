// A sweep of many short variants, each a basket of ten crosses. Every thread has much more code to compile.
import { marketOf } from '../swept-cross.js';
import { compareThreads } from '../two-threads.js';

export const [warmups, runs] = [0, 1];

export function prepare(variants = 1400, stocks = 10) {
  const market = marketOf(stocks);
  return () => compareThreads(market, variants);
}
