import { remember } from '../base/memo.js';
import type { TimeIndex } from '../series/time-index.js';

const known = new WeakMap<TimeIndex, Map<string, unknown>>();

/** Works something out once for an index, which the variants of a sweep all share. Never write to the result. */
export function perIndex<T>(index: TimeIndex, key: string, make: () => T): T {
  if (!known.has(index)) known.set(index, new Map());
  return remember(known.get(index)!, key, make) as T;
}
