// A tour of macro panel research: describe, transform, relate, signal, and a naive P&L, with a chart at each step.
// The panel is synthetic. Growth and inflation are planted in its bond returns, and carry in its FX returns.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  availability,
  Basket,
  CategoryRelations,
  correlMatrix,
  linearComposite,
  makeBlacklist,
  NaivePnL,
  panelCalculator,
  relativeValue,
  resultsTable,
  returnBeta,
  SignalReturnRelations,
  simulateFlags,
  simulatePanel,
  VintageData,
  znScores,
} from 'tenorline/panel';
import {
  accuracyBarsChart,
  availabilityChart,
  basketWeightsChart,
  betasChart,
  correlationBarsChart,
  correlMatrixChart,
  gradesChart,
  naivePnlChart,
  rangesChart,
  regScatterChart,
  signalBarsChart,
  signalHeatmap,
  statisticChart,
  timelinesChart,
} from 'tenorline/report';

const cids = ['AUD', 'CAD', 'CHF', 'EUR', 'GBP', 'USD'];
const span = { start: '2012-01-01', end: '2023-12-29' };

function simulate() {
  const daily = simulatePanel({
    ...span,
    cids: {
      AUD: { meanAdd: 0.01 },
      CAD: { earliest: '2014-01-01' },
      CHF: { sdMult: 0.7 },
      EUR: {},
      GBP: { latest: '2023-11-30' },
      USD: {},
    },
    xcats: {
      GROWTH: { arCoef: 0.99 },
      CPI: { arCoef: 0.995, meanAdd: 2, earliest: '2013-01-01' },
      FXCRY: { arCoef: 0.99, sdMult: 2 },
      DUXR: { sdMult: 0.5, backCoef: -0.2, meanAdd: 0.05, drivers: { GROWTH: -0.025, CPI: -0.025 } },
      FXXR: { sdMult: 0.5, backCoef: 0.3, drivers: { FXCRY: 0.01 } },
      EQXR: { sdMult: 0.5, backCoef: 0.9 },
    },
  });
  const flags = simulateFlags({ ...span, cids, xcats: ['PEGGED'], blackout: { CHF: ['2012-01-01', '2015-01-15'] } });
  const surveys = cids.map((cid, i) =>
    new VintageData({ ticker: `${cid}_SURVEY`, cutoff: span.end, numberFirsts: 96 }).toPanel({
      grading: [3, 1],
      upgrades: [25 * i],
    }),
  );
  return daily.update([flags, ...surveys]);
}

export function research() {
  let panel = simulate();
  const blacklist = makeBlacklist(panel, { xcat: 'PEGGED' });

  // From indicators to one signal. Without in-sample scores (iis), nothing in it looks ahead.
  panel = panel.update(panelCalculator(panel, { calcs: ['XGROWTH_NEG = -GROWTH', 'XCPI_NEG = 2 - CPI'] }));
  panel = panel.update(relativeValue(panel, { xcats: ['FXCRY'], blacklist, postfix: 'vGLB' }));
  for (const xcat of ['XGROWTH_NEG', 'XCPI_NEG']) {
    panel = panel.update(znScores(panel, { xcat, thresh: 3, estFreq: 'M', iis: false, postfix: '_ZN' }));
  }
  const parts = ['XGROWTH_NEG_ZN', 'XCPI_NEG_ZN'];
  panel = panel.update(linearComposite(panel, { xcats: parts, newXcat: 'MACRO' }));

  const hedges = returnBeta(panel, {
    xcat: 'FXXR',
    benchmarkReturn: 'USD_EQXR',
    blacklist,
    minObs: 120,
    hedgedReturns: true,
  });
  const basket = new Basket(panel, { contracts: ['AUD_FX', 'CHF_FX', 'GBP_FX'], ret: 'XR', cry: 'CRY', blacklist });
  basket.makeBasket({ basketName: 'GLB_FX', weightMeth: 'invsd', lbackPeriods: 63, maxWeight: 0.55 });

  // Does the signal foretell returns, and what would it have earned before costs?
  const sigs = ['MACRO', ...parts];
  const relation = new CategoryRelations(panel, {
    xcats: ['MACRO', 'DUXR'],
    freq: 'Q',
    lag: 1,
    xcatAggs: ['last', 'sum'],
  });
  const signals = new SignalReturnRelations(panel, { sigs, rets: ['DUXR', 'EQXR'], cosp: true, slip: 1 });
  const pnl = new NaivePnL(panel, { ret: 'DUXR', sigs, bms: ['USD_EQXR'] });
  const trading = { sig: 'MACRO', rebalFreq: 'monthly', rebalSlip: 1, volScale: 10 } as const;
  pnl.makePnl({ ...trading, sigOp: 'raw', thresh: 2, pnlName: 'Proportionate' });
  pnl.makePnl({ ...trading, sigOp: 'binary', pnlName: 'Binary' });
  pnl.makeLongPnl({ volScale: 10, label: 'Long only' });
  const results = resultsTable(panel, { ret: 'DUXR', sigs, sigOps: 'raw', bm: 'USD_EQXR', slip: 1 });

  const charts = {
    availability: availabilityChart(panel, { xcats: ['GROWTH', 'CPI', 'SURVEY', 'DUXR'] }),
    ranges: rangesChart(panel, { xcats: ['GROWTH', 'CPI'], kind: 'box', sortCidsBy: 'std' }),
    timelines: timelinesChart(panel, { xcats: ['FXCRY', 'FXCRYvGLB'] }),
    grades: gradesChart(panel, { xcats: ['SURVEY'] }),
    betas: betasChart(hedges),
    weights: basketWeightsChart(basket),
    scatter: regScatterChart(relation, { probEst: 'map', separator: 2019 }),
    correlations: correlMatrixChart(
      correlMatrix(panel, { xcats: [...sigs, 'DUXR', 'FXXR', 'EQXR'], freq: 'M', cluster: true }),
    ),
    accuracy: accuracyBarsChart(signals),
    significance: correlationBarsChart(signals, { type: 'years' }),
    scores: statisticChart(signals, { stat: 'balAccuracy' }),
    pnl: naivePnlChart(pnl),
    heatmap: signalHeatmap(pnl, { freq: 'Q' }),
    direction: signalBarsChart(pnl, { freq: 'Q' }),
  };
  return { panel, blacklist, hedges, relation, signals, pnl, results, charts };
}

export async function main(folder = 'out/panel-tour') {
  const outcome = research();
  const { panel, blacklist, relation, signals, pnl, results, charts } = outcome;
  console.log('A synthetic panel:', panel, '\nBlacklist:', blacklist);
  console.log('Missing categories:', availability(panel, { xcats: ['CPI', 'WAGES'] }).missingXcats);
  console.log(relation.olsTable({ type: 're' }));
  console.table(signals.summaryTable(), ['accuracy', 'balAccuracy', 'pearson']);
  console.table(pnl.evaluatePnls(), ['returnPct', 'sharpe', 'peakToTroughDraw']);
  console.table(results, ['balAccuracy', 'sharpe', 'marketCorr']);
  for (const [name, chart] of Object.entries(charts)) await chart.save(join(folder, `${name}.svg`));
  console.log(`Wrote ${Object.keys(charts).length} charts to ${folder}`);
  return outcome;
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) await main();
