import { is } from '../../base/options.js';
import { dateGroups, type FeatureTable } from '../table.js';

export interface HalfLifeOptions {
  /** In distinct training dates. Default 252. */
  readonly halfLife?: number;
}

export const HALF_LIFE_RULES = { halfLife: is.number({ above: 0 }) };

/** Negative targets weigh as much in all as the others do. */
export function signWeights(y: Float64Array): Float64Array {
  const negatives = y.reduce((count, value) => count + Number(value < 0), 0);
  return y.map((value) => y.length / (2 * (value < 0 ? negatives : y.length - negatives)));
}

/** 1 on the latest date. */
export function timeWeights(x: FeatureTable, { halfLife = 252 }: HalfLifeOptions): Float64Array {
  const { keys, ofRow } = dateGroups(x);
  const byDate = keys.map((_, date) => 2 ** ((date + 1 - keys.length) / halfLife));
  const weights = new Float64Array(x.length);
  for (let row = 0; row < weights.length; row++) weights[row] = byDate[ofRow[row]];
  return weights;
}
