// From a panel of futures returns, through a signal learned as it could have been at the time, to a backtest and its report.
// Usage: tsx examples/learned-signal.ts [OUTPUT FOLDER]. The market is synthetic.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { init, type MarketData } from 'tenorline';
import { demoMarket } from 'tenorline/demo';
import {
  ExpandingKFoldPanelSplit,
  LarsSelector,
  makeScorer,
  PanelStandardScaler,
  Pipeline,
  r2,
  Ridge,
  SignalOptimizer,
  sharpeRatio,
} from 'tenorline/learning';
import { historicVol, panelCalculator, strategyReturns, tradeSignal } from 'tenorline/panel';
import { featureImportanceChart, modelsHeatmap, writeReport } from 'tenorline/report';
import { RollingFutureStrategy, SignalStrategy } from 'tenorline/strategies';

const ROOTS = ['ES', 'TY', 'CL', 'HO', 'NG', 'GC'];
const [DATA_START, END] = ['2008-01-02', '2019-12-31'];
const LOOKBACKS = { MONTH: 21, QUARTER: 63, YEAR: 252 };

export function learnAndTrade(market: MarketData) {
  init({ market });
  const futures = Object.fromEntries(
    ROOTS.map((root) => [
      root,
      new RollingFutureStrategy({ contractCode: root, startDate: DATA_START, endDate: END, totalReturn: false }),
    ]),
  );

  // Features and target are returns per unit of risk, so that one model suits every market.
  let panel = strategyReturns(futures, { xcat: 'XR' });
  panel = panel.update(historicVol(panel, { xcat: 'XR', lbackPeriods: 63, postfix: '_VOL' }));
  const trends = Object.entries(LOOKBACKS).map(
    ([name, days]) => `${name} = XR.rolling(${days}, min_periods=${days - 5}).sum() / XR_VOL`,
  );
  panel = panel.update(panelCalculator(panel, { calcs: [...trends, 'TARGET = XR / XR_VOL.shift(1)'] }));

  // Every quarter, cross-validation on the past picks how many trends to use and how hard to shrink them.
  const optimizer = new SignalOptimizer({ panel, xcats: [...Object.keys(LOOKBACKS), 'TARGET'], freq: 'M', lag: 1 });
  const steps = { scale: new PanelStandardScaler(), pick: new LarsSelector(), ridge: new Ridge() };
  const forecast = optimizer.calculatePredictions({
    name: 'FORECAST',
    models: { trends: new Pipeline({ steps }) },
    hyperparameters: { trends: { 'pick.nFactors': [1, 3], 'ridge.alpha': [10, 300] } },
    scorers: { r2: makeScorer(r2), sharpe: makeScorer(sharpeRatio) },
    innerSplitters: { expanding: new ExpandingKFoldPanelSplit({ nSplits: 3 }) },
    minPeriods: 36,
    testSize: 3,
  });

  // Long or short by the sign of the forecast, at 4% yearly volatility in each market.
  // A month that ends on a holiday has its weights a day late, so the trades wait for the second business day.
  const weights = panelCalculator(panel.update(forecast), { calcs: ['WEIGHT = np.sign(FORECAST) * 4 / XR_VOL'] });
  const strategy = new SignalStrategy({
    ticker: 'LEARNED TREND',
    currency: 'USD',
    startDate: forecast.dates[0],
    endDate: END,
    initialCash: 1_000_000,
    signal: tradeSignal(weights, { xcat: 'WEIGHT', instruments: futures }),
    rebalanceFrequency: '2BDOM',
    totalReturn: false,
    costs: { bps: 2 },
  });
  return { futures, optimizer, strategy };
}

export async function main(folder = 'out/learned-signal') {
  const result = learnAndTrade(demoMarket());
  const { optimizer, strategy } = result;
  await modelsHeatmap(optimizer, { name: 'FORECAST' }).save(join(folder, 'models.svg'));
  await featureImportanceChart(optimizer, { name: 'FORECAST' }).save(join(folder, 'coefficients.svg'));
  return { ...result, report: await writeReport(join(folder, 'report.html'), strategy) };
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  const { optimizer, report } = await main(process.argv[2]);
  console.log('Synthetic market: the prices are random. The signals to trade now:');
  console.table(optimizer.getLiveSignals(), ['cid', 'date', 'value']);
  console.log(`Report: ${report}`);
}
