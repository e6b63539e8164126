// A minimum-variance portfolio of futures, solved at each month end on the year before, and its efficient frontier.
// The market is synthetic: the prices are random.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Frame, init } from 'tenorline';
import { demoMarket } from 'tenorline/demo';
import { efficientFrontier, PortfolioOptimizer } from 'tenorline/optimize';
import { frontierChart } from 'tenorline/report';
import { RollingFutureStrategy, SignalStrategy } from 'tenorline/strategies';

const ROOTS = ['ES', 'TY', 'CL', 'NG', 'GC'];

export function minimumVariance() {
  const futures = Object.fromEntries(
    ROOTS.map((root) => [root, new RollingFutureStrategy({ contractCode: root, startDate: '2019-01-02' })]),
  );
  const values = Frame.from(Object.fromEntries(ROOTS.map((root) => [root, futures[root].history()])));
  const optimizer = new PortfolioOptimizer({ shrinkage: { target: 'constantCorrelation' } })
    .preferMinimumVariance()
    .requireLongOnly()
    .requireFullyInvested()
    .requireWeightLimit({ maxValue: 0.5 });
  const strategy = new SignalStrategy({
    currency: 'USD',
    startDate: '2020-01-31',
    // This optimiser does not read the signal's values. A missing one would leave its asset out.
    signal: values.map(() => 1),
    instrumentMapping: futures,
    rebalanceFrequency: 'EOM',
    allocationFunction: optimizer.allocationFunction({ periods: 252 }),
  });
  return { strategy, optimizer, returns: values.returns() };
}

export async function main(folder = 'out', print: (line: string) => void = console.log) {
  init({ market: demoMarket() });
  const { strategy, optimizer, returns } = minimumVariance();
  const volatility = strategy.history().returns().std() * Math.sqrt(252);
  print('Synthetic market. The latest weights:');
  print(optimizer.solvedWeights().tail(3).toString());
  print(`Yearly volatility out of sample: ${(100 * volatility).toFixed(1)}%`);

  // The frontier knows the whole history, so it describes the past and is no backtest.
  const chart = await frontierChart(efficientFrontier(returns)).save(join(folder, 'frontier.svg'));
  print(`Wrote ${chart}`);
  return { strategy, optimizer, returns, volatility, chart };
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) await main();
