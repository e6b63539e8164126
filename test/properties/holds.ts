import fc from 'fast-check';
import { init } from 'tenorline';
import { randomMarket } from './random-market.js';
import { strategiesOf } from './random-strategy.js';

/** For a longer search: PROPERTY_RUNS=2000 PROPERTY_SEED=7 npx vitest run test/properties --testTimeout=0 */
const { PROPERTY_RUNS = 20, PROPERTY_SEED = 20_240_108 } = process.env;

export const holds = (...parts) =>
  fc.assert(fc.property(...parts), { seed: Number(PROPERTY_SEED), numRuns: Number(PROPERTY_RUNS) });

/** A story's strategies, in a new environment on its market. */
export function run(story, changes, fork) {
  init({ market: randomMarket(story.seed, fork).market });
  return strategiesOf(story, changes);
}
