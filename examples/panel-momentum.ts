// From futures prices to a momentum panel, to risk-sized positions, to a backtest with costs.
// Usage: tsx examples/panel-momentum.ts [FOLDER]. Without a folder of market data, the market is synthetic.
import { pathToFileURL } from 'node:url';
import { init, type MarketData } from 'tenorline';
import { demoMarket } from 'tenorline/demo';
import { loadMarket } from 'tenorline/io';
import {
  contractSignals,
  historicVol,
  NaivePnL,
  notionalPositions,
  panelCalculator,
  strategyReturns,
  tradeSignal,
  znScores,
} from 'tenorline/panel';
import { RollingFutureStrategy, SignalStrategy } from 'tenorline/strategies';

const ROOTS = ['ES', 'TY', 'CL', 'NG', 'HO'];
const [DATA_START, START, END] = ['2007-02-01', '2009-03-02', '2017-06-30'];

export function momentum(market: MarketData) {
  init({ market });
  // Excess returns: the margin's interest is the portfolio's, not each market's.
  const futures = Object.fromEntries(
    ROOTS.map((root) => [
      root,
      new RollingFutureStrategy({ contractCode: root, startDate: DATA_START, endDate: END, totalReturn: false }),
    ]),
  );
  let panel = strategyReturns(futures, { xcat: 'FUTXR' });

  // A year's return per unit of risk, scored on the past alone.
  panel = panel.update(historicVol(panel, { xcat: 'FUTXR', lbackPeriods: 63, postfix: '_VOL' }));
  const calcs = ['TREND = FUTXR.rolling(252, min_periods=240).sum() / FUTXR_VOL', 'INVERSE_VOL = 1 / FUTXR_VOL'];
  panel = panel.update(panelCalculator(panel, { calcs }));
  panel = panel.update(znScores(panel, { xcat: 'TREND', thresh: 2, minObs: 126, iis: false, postfix: '_ZN' }));

  // Positions as shares of capital, at 10% volatility. The engine supplies the day of slippage.
  panel = panel.update(
    contractSignals(panel, { sig: 'TREND_ZN', ctypes: ['FUT'], cscales: ['INVERSE_VOL'], sname: 'MOM' }),
  );
  panel = panel.update(
    notionalPositions(panel, { sname: 'MOM', aum: 1, volTarget: 10, estFreqs: ['W'], lbackPeriods: [52], slip: 0 }),
  );
  const instruments = Object.fromEntries(ROOTS.map((root) => [`${root}_FUT`, futures[root]]));
  const strategy = new SignalStrategy({
    currency: 'USD',
    startDate: START,
    endDate: END,
    initialCash: 1_000_000,
    signal: tradeSignal(panel, { xcat: 'MOM_POS', instruments }),
    rebalanceFrequency: '2BDOM',
    totalReturn: false,
    costs: { bps: 2 },
  });

  // And back again: the backtest, with and without its own costs, as a panel.
  const free = strategy.clone({ includeTradingCosts: false });
  const outcome = strategyReturns({ NET: strategy, GROSS: free }, { xcat: 'XR' });
  const statistics = new NaivePnL(outcome, { ret: 'XR' }).makeLongPnl().evaluatePnls({ pnlCids: ['GROSS', 'NET'] });
  return { panel, strategy, statistics };
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  const folder = process.argv[2];
  const { strategy, statistics } = momentum(folder ? loadMarket(folder) : demoMarket());
  console.log(folder ? `Market data from ${folder}` : 'Synthetic market: the prices are random.');
  console.table(statistics, ['returnPct', 'stDevPct', 'sharpe', 'peakToTroughDraw']);
  for (const warning of strategy.warnings) console.warn(warning);
}
