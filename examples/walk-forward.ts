// Every quarter, picks the trend lookback that did best over the last two years. The market is synthetic.
import { init } from 'tenorline';
import { sharpeRatio, summary } from 'tenorline/analytics';
import { demoMarket } from 'tenorline/demo';
import { WalkForwardGridOptimizer } from 'tenorline/strategies';
import TrendPortfolio from './trend-portfolio.js';

init({ market: demoMarket() });

export const optimizer = new WalkForwardGridOptimizer({
  strategyGenerator: (options) => new TrendPortfolio(options),
  parameterSpace: { lookback: [60, 120, 250] },
  // Without interest on cash, a Sharpe ratio of the values alone is one of excess returns.
  extraStrategyOptions: { markets: 'ES,TY', currency: 'USD', startDate: '2015-01-02', totalReturn: false },
  fittingMetric: sharpeRatio,
  fittingLookback: '2Y',
  fittingFrequency: '3M',
}).optimize({ start: '2018-01-02' });

export const walkForward = optimizer.generateStrategyPiecewise();

for (const { date, params, score } of optimizer.report().slice(-4)) {
  console.log(`${date}: lookback ${params.lookback}, with a Sharpe ratio of ${score.toFixed(2)}`);
}
console.log(summary(walkForward));
