// The `daily` workload as separate orders. A delay of a millisecond changes no fill, but rules out the column path.
import * as daily from './daily.js';

export const floor = 'daily';
export const [warmups, runs] = [2, 7];
export const prepare = (bars, n) => daily.prepare(bars, n, { executionDelay: 1 });
