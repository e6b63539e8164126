import { LinearRegression, makeScorer, r2, Ridge, RollingKFoldPanelSplit, SignalOptimizer } from 'tenorline/learning';
import { Panel } from 'tenorline/panel';

export const floor = 'sma';

const CIDS = 'AUD CAD CHF CZK EUR GBP HUF JPY NOK NZD SEK USD'.split(' ');
const LOADINGS = [0.12, 0.08, -0.05, 0];
const MONTHS = 240;

/** Four persistent features and a return that they drive. The last four cids start one to four years late. */
function monthlyRows() {
  let state = 20240101;
  const uniform = () => (state = (state * 16807) % 2147483647) / 2147483647;
  const noise = () => (uniform() + uniform() + uniform() + uniform() - 2) * Math.sqrt(3);
  const dates = Array.from({ length: MONTHS }, (_, month) => {
    const end = new Date(Date.UTC(2000, month + 1, 0));
    while (end.getUTCDay() % 6 === 0) end.setUTCDate(end.getUTCDate() - 1);
    return end.toISOString().slice(0, 10);
  });
  const common = dates.map(noise);
  const rows = [];
  CIDS.forEach((cid, position) => {
    const features = [0, 0, 0, 0];
    for (let month = 12 * Math.max(0, position - 7); month < MONTHS; month++) {
      const add = (xcat, value) =>
        rows.push({ real_date: dates[month], cid, xcat, value: Math.floor(value * 4096) / 4096 });
      const driven = LOADINGS.reduce((total, loading, j) => total + loading * features[j], 0);
      const excessReturn = driven + 0.5 * common[month] + noise();
      features.forEach((value, j) => add(`F${j + 1}`, (features[j] = 0.8 * value + 0.6 * noise())));
      add('XR', excessReturn);
    }
  });
  return rows;
}

export function prepare() {
  const rows = monthlyRows();
  return () => {
    const optimizer = new SignalOptimizer({ panel: new Panel(rows), xcats: ['F1', 'F2', 'F3', 'F4', 'XR'] });
    const signals = optimizer.calculatePredictions({
      name: 'SIGNAL',
      models: { ols: new LinearRegression(), ridge: new Ridge() },
      hyperparameters: { ridge: { alpha: [10, 100, 1000, 10000] } },
      scorers: { r2: makeScorer(r2) },
      innerSplitters: { rolling: new RollingKFoldPanelSplit({ nSplits: 5 }) },
    });
    const tested = optimizer.getPredictions().filter(({ live }) => !live);
    return {
      refits: optimizer.getOptimalModels().filter(({ live }) => !live).length,
      predictions: tested.length,
      signals: signals.length,
      checksum: Number(tested.reduce((total, { value }) => total + Math.abs(value), 0).toFixed(6)),
    };
  };
}
