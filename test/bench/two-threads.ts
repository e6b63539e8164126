// Times a sweep on two threads and on one, in turns, with the start of its threads included.
import { sweep } from 'tenorline/sweep';
import { file, gridOf } from './swept-cross.js';

const PAIRS = 3;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function timed(market, variants, threads) {
  globalThis.gc?.();
  const start = performance.now();
  const { ranked, failed } = await sweep({ file, market, grid: gridOf(variants), threads, progress: false });
  if (failed.length > 0) throw new Error(failed[0].error.message);
  const seconds = (performance.now() - start) / 1000;
  return { seconds, checksum: ranked.reduce((sum, { history }) => sum + history.last(), 0) };
}

export async function compareThreads(market, variants) {
  // Otherwise the first sweep alone would pay for what this process has yet to import.
  await timed(market, 10, 1);
  const pairs = [];
  while (pairs.length < PAIRS) pairs.push([await timed(market, variants, 1), await timed(market, variants, 2)]);
  if (new Set(pairs.flat().map(({ checksum }) => checksum)).size > 1) throw new Error('One thread and two disagree.');
  const speedUps = pairs.map(([one, two]) => Number((one.seconds / two.seconds).toFixed(2)));
  return {
    variants,
    checksum: pairs[0][0].checksum,
    oneThread: median(pairs.map(([one]) => one.seconds)),
    twoThreads: median(pairs.map(([, two]) => two.seconds)),
    speedUp: median(speedUps),
    speedUps,
  };
}
