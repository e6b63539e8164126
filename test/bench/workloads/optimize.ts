// Monthly long-only minimum-variance solves, each on the year of daily returns before it.
import { Frame } from 'tenorline';
import { optimizedAllocations, PortfolioOptimizer } from 'tenorline/optimize';
import { draw, weekdays } from '../data.js';

export const warmups = 0;
export const runs = 3;

const YEAR = 252;
const noise = (seed, k) => draw(seed, k) / 2 ** 32 - 0.5;

export function prepare(solves = 240, n = 100) {
  const dates = weekdays(YEAR + 22 * solves);
  // A common factor, so that the covariance is dense and many weights end at zero.
  const column = (i) => dates.map((_, t) => 0.03 * (0.5 + i / n) * noise(7, t) + 0.05 * noise(8, t * n + i));
  const returns = new Frame({ dates, columns: new Map(Array.from({ length: n }, (_, i) => [`X${i}`, column(i)])) });
  const signal = returns
    .tail(22 * solves)
    .resample('M')
    .head(solves)
    .map(() => 1);
  const optimizationProblem = new PortfolioOptimizer().preferMinimumVariance().requireLongOnly().requireFullyInvested();
  return () => {
    const weights = optimizedAllocations(signal, { returns, periods: YEAR, optimizationProblem });
    return { solves: weights.length, assets: n, heldAtEnd: weights.row(-1).filter(Boolean).length };
  };
}
