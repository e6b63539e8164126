// What a sweep leaves on the heap, once its result is dropped. Target: 2,000 variants within 10% of 200.
import { setImmediate } from 'node:timers/promises';
import { init } from 'tenorline';
import { sweep } from 'tenorline/sweep';
import cross, { gridOf, marketOf } from '../swept-cross.js';

export const [warmups, runs] = [0, 1];

/** With typed arrays, which lie outside the heap proper and are freed a turn later. */
async function megabytes() {
  for (let i = 0; i < 3; i++) await setImmediate(globalThis.gc());
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return Number(((heapUsed + arrayBuffers) / 2 ** 20).toFixed(2));
}

export function prepare(variants = 2000) {
  init({ market: marketOf() });
  async function held(count) {
    const result = await sweep({ strategy: cross, grid: gridOf(count), progress: false });
    return [await megabytes(), result.ranked.length];
  }
  async function after(count) {
    const [withResultsMB, ranked] = await held(count);
    return { variants: ranked, withResultsMB, heapMB: await megabytes() };
  }
  return async () => {
    const [few, many] = [await after(variants / 10), await after(variants)];
    return { few, many, ratio: Number((many.heapMB / few.heapMB).toFixed(3)) };
  };
}
