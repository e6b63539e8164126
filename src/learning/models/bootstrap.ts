import type { Random } from '../../math/random.js';
import { cidGroups, dateGroups, range, rowsByGroup, type FeatureTable } from '../table.js';

export const BOOTSTRAP_METHODS = ['panel', 'period', 'cross', 'cross_per_period', 'period_per_cross'] as const;

/** What is drawn: single rows, whole dates, whole cids, cids within each date, or dates within each cid. */
export type BootstrapMethod = (typeof BOOTSTRAP_METHODS)[number];

/** Each pool is drawn from on its own, and each of its units is a set of rows that are drawn together. */
function poolsOf(x: FeatureTable, method: BootstrapMethod): number[][][] {
  const singly = (rows: Int32Array): number[][] => Array.from(rows, (row) => [row]);
  if (method === 'panel') return [singly(range(0, x.length))];
  const byDate = method === 'period' || method === 'cross_per_period';
  const groups = rowsByGroup(byDate ? dateGroups(x) : cidGroups(x)).filter((rows) => rows.length > 0);
  return method === 'period' || method === 'cross' ? [groups.map((rows) => [...rows])] : groups.map(singly);
}

/** Each call of the result draws a sample with replacement, and gives the number of times that each row is in it. */
export function resampler(x: FeatureTable, method: BootstrapMethod, ratio: number, random: Random): () => Float64Array {
  const pools = poolsOf(x, method);
  return () => {
    const counts = new Float64Array(x.length);
    for (const units of pools) {
      for (let draws = Math.ceil(ratio * units.length); draws > 0; draws--) {
        for (const row of units[random.integer(0, units.length - 1)]) counts[row]++;
      }
    }
    return counts;
  };
}
