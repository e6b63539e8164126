// Paper portfolios: arithmetic on a Frame, with no costs or calendars. To trade one, use BasketStrategy.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { sum } from '../math/statistics.js';
import { lendFrame, type Frame } from '../series/frame.js';
import { markColumn } from '../series/look-ahead.js';
import { lendSeries, valuesOf, type Series } from '../series/series.js';
import { correlMatrix } from './regression.js';
import { refuse } from './sources.js';
import { isFrame } from './transforms.js';

const WEIGHT_STRATS = ['eq_weights', 'inv_vol', 'max_div', 'max_decorrelation', 'min_vol_overweight'] as const;

/** Give `weights` or `weightStrat`. */
export interface PaperPortfolioOptions {
  /** One for each column. */
  readonly weights?: readonly number[];
  /** Works the weights out from the whole history, so the result describes the past and could not have been traded. */
  readonly weightStrat?: (typeof WEIGHT_STRATS)[number];
  /** Default 'Portfolio'. */
  readonly name?: string;
}

export interface PaperPortfolio {
  readonly weights: number[];
  /** From 1. */
  readonly value: Series;
}

/** Give `weights` or `equalWeights`. */
export interface RebalancedOptions {
  /** The columns to hold. Default: all but the cash column. */
  readonly items?: readonly string[];
  /** One for each item. Cash takes the rest. */
  readonly weights?: readonly number[];
  readonly equalWeights?: boolean;
  /** Rows between rebalances. Default 1. */
  readonly frequency?: number;
  /** The column that cash grows with. Default: it does not grow. */
  readonly cashColumn?: string;
  /** Default 'Portfolio'. */
  readonly name?: string;
}

/** On each row, after its trades. */
export interface RebalancedPortfolio {
  /** From 1. */
  readonly value: Series;
  readonly units: Frame;
  readonly cash: Series;
}

const WEIGHTS = is.arrayOf(is.number());

function invalid(owner: string, message: string): never {
  throw new TenorlineError('INVALID_OPTION', `${owner}: ${message}`);
}

function pricesOf(owner: string, frame: Frame): Frame {
  if (frame.length === 0 || frame.columns.length === 0) refuse(owner, 'there are no prices.');
  const prices = frame.ffill();
  for (const name of prices.columns) {
    const row = valuesOf(prices.column(name)).findIndex((price) => !(price > 0));
    if (row < 0) continue;
    refuse(owner, `"${name}" has no price above zero on ${prices.index.label(row)}. Cut the frame with truncFrame.`);
  }
  return prices;
}

function oneEach(owner: string, weights: readonly number[], { columns }: Frame): number[] {
  if (weights.length === columns.length) return [...weights];
  return invalid(owner, `there are ${weights.length} weights for ${columns.length} columns.`);
}

/** Weights in proportion. */
function scoresOf(strat: (typeof WEIGHT_STRATS)[number], prices: Frame): number[] {
  const { columns } = prices;
  if (strat === 'eq_weights') return columns.map(() => 1);
  const vols = columns.map((name) => prices.column(name).returns().std());
  const calmest = vols.indexOf(Math.min(...vols));
  if (calmest < 0) refuse('makePortfolio', `"${strat}" needs at least three rows.`);
  if (strat === 'min_vol_overweight') return vols.map((_, i) => (i === calmest ? 0.6 : 0.4 / (vols.length - 1)));
  if (vols[calmest] === 0) refuse('makePortfolio', `"${columns[calmest]}" does not vary, so "${strat}" has no answer.`);
  if (strat === 'inv_vol') return vols.map((vol) => 1 / vol);
  const correlations = new SingularValueDecomposition(new Matrix(correlMatrix(prices)));
  if (!(correlations.condition < 1e12)) {
    throw new TenorlineError('NO_SOLUTION', `makePortfolio: some columns move as one, so "${strat}" has no answer.`);
  }
  const scores = correlations.solve(Matrix.ones(columns.length, 1)).getColumn(0);
  const short = scores.findIndex((score) => score < 0);
  if (short >= 0)
    throw new TenorlineError('NO_SOLUTION', `makePortfolio: "${strat}" would be short of "${columns[short]}".`);
  return strat === 'max_div' ? scores.map((score, i) => score / vols[i]) : scores;
}

/** Constant weights, rebalanced on every row. */
export function makePortfolio(frame: Frame, options: PaperPortfolioOptions): PaperPortfolio {
  const owner = 'makePortfolio';
  checkOptions(owner, options, { weights: WEIGHTS, weightStrat: is.oneOf(...WEIGHT_STRATS), name: is.string });
  const { weights: given, weightStrat, name = 'Portfolio' } = options;
  if ((given === undefined) === (weightStrat === undefined)) invalid(owner, 'give either "weights" or "weightStrat".');
  const prices = pricesOf(owner, checkArgument(owner, 'frame', frame, isFrame));
  const scores = given ? oneEach(owner, given, prices) : scoresOf(weightStrat!, prices);
  const weights = given ? scores : scores.map((score) => score / sum(scores));
  const growth = prices.returns().reduceRows((returns) => 1 + sum(returns.map((value, i) => value * weights[i])));
  const value = growth.fill(1).cumprod().rename(name);
  if (!given && weightStrat !== 'eq_weights') markColumn(valuesOf(value), `the weights of "${weightStrat}"`);
  return { weights, value };
}

/** Holds units, and trades back to the weights every `frequency` rows. */
export function rebalancedPortfolio(frame: Frame, options: RebalancedOptions): RebalancedPortfolio {
  const owner = 'rebalancedPortfolio';
  checkArgument(owner, 'frame', frame, isFrame);
  checkOptions(owner, options, {
    items: is.arrayOf(is.string, { minLength: 1 }),
    weights: WEIGHTS,
    equalWeights: is.boolean,
    frequency: is.integer({ min: 1 }),
    cashColumn: is.string,
    name: is.string,
  });
  const { cashColumn, equalWeights = false, frequency = 1, name = 'Portfolio' } = options;
  const { items = frame.columns.filter((column) => column !== cashColumn) } = options;
  if (equalWeights === (options.weights !== undefined)) invalid(owner, 'give either "weights" or "equalWeights".');
  const prices = pricesOf(owner, frame.select(items));
  const weights = oneEach(owner, options.weights ?? items.map(() => 1 / items.length), prices);
  const cashIndex = cashColumn && valuesOf(pricesOf(owner, frame.select([cashColumn])).column(cashColumn));
  const [values, balances] = [new Float64Array(frame.length), new Float64Array(frame.length)];
  const holdings = items.map((item) => [item, new Float64Array(frame.length)] as const);
  let units = new Float64Array(items.length);
  let cash = 1;
  for (let row = 0; row < frame.length; row++) {
    const marks = prices.row(row);
    if (cashIndex && row > 0) cash *= cashIndex[row] / cashIndex[row - 1];
    const value = (values[row] = cash + sum(units.map((held, i) => held * marks[i])));
    if (row % frequency === 0) {
      units = units.map((_, i) => (weights[i] * value) / marks[i]);
      cash = value * (1 - sum(weights));
    }
    balances[row] = cash;
    units.forEach((held, i) => (holdings[i][1][row] = held));
  }
  const { index } = frame;
  return {
    value: lendSeries(index, values, name),
    units: lendFrame(index, holdings),
    cash: lendSeries(index, balances, 'cash'),
  };
}
