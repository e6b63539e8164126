import * as learning from 'tenorline/learning';
import { Panel } from 'tenorline/panel';
import * as report from 'tenorline/report';
import { describe, expect, it } from 'vitest';
import { monthEnds, PLAIN_SEARCH, plantedRows, XCATS } from './support.js';

const dates = monthEnds(18);
const time = (month) => Date.parse(dates[month]);
const optimizer = new learning.SignalOptimizer({ panel: new Panel(plantedRows(dates)), xcats: XCATS });
const steps = { pick: new learning.LarsSelector(), model: new learning.Ridge({ alpha: 0 }) };
const run = { ...PLAIN_SEARCH, minPeriods: 6, testSize: 4, storeCorrelations: true };
optimizer.calculatePredictions({ ...run, name: 'BOTH', splitFunctions: { rolling: (elapsed) => elapsed / 4 } });
optimizer.calculatePredictions({
  ...run,
  name: 'ONE',
  models: { picky: new learning.Pipeline({ steps }) },
  hyperparameters: { picky: { 'pick.nFactors': [1] } },
});
optimizer.calculatePredictions({ ...run, name: 'KNN', models: { knn: new learning.KNeighborsRegressor() } });

const valuesOf = (chart) => chart.spec.data.values;
const rowsOf = (chart) => chart.spec.encoding.y.scale.domain;

describe('learning charts', () => {
  it('show training on both sides of a rolling fold', () => {
    const chart = report.splitsChart(new learning.RollingKFoldPanelSplit({ nSplits: 3 }), optimizer.x);
    const middle = valuesOf(chart).filter(({ row }) => row === 'Split 2');
    expect(middle.map((band) => [band.value, band.time])).toEqual([
      ['Training', time(1)],
      ['Test', time(7)],
      ['Training', time(13)],
    ]);
    const many = new learning.ExpandingIncrementPanelSplit({ minPeriods: 6, trainIntervals: 1, testSize: 1 });
    expect(rowsOf(report.splitsChart(many, optimizer.x, { cap: 3 }))).toEqual(['Split 1', 'Split 6', 'Split 11']);
  });

  it('name the winners and the features selected', () => {
    expect(rowsOf(report.modelsHeatmap(optimizer, { name: 'ONE' }))).toEqual(['picky (pick.nFactors=1)']);
    const selection = (options) => rowsOf(report.featureSelectionHeatmap(optimizer, { name: 'ONE', ...options }));
    expect(selection({})).toEqual(['A']);
    expect(selection({ removeBlanks: false, ftrsRenamed: { A: 'Growth' } })).toEqual(['Growth', 'B']);
    expect(rowsOf(report.correlationsHeatmap(optimizer, { name: 'BOTH', featureName: 'B', cap: 1 }))).toEqual(['B']);
  });

  it('plot the planted coefficients and the number of folds', () => {
    const rounded = (chart) => valuesOf(chart).map(({ value }) => Number(value.toFixed(6)));
    expect(rounded(report.featureImportanceChart(optimizer, { name: 'BOTH', ftrs: ['B'] }))).toEqual([-1, -1, -1]);
    expect(rounded(report.coefficientsChart(optimizer, { name: 'BOTH' }))).toEqual([2, -1, 2, -1]);
    expect(rounded(report.interceptsChart(optimizer, { name: 'BOTH' }))).toEqual([1, 1, 1]);
    expect(rounded(report.splitCountChart(optimizer, { name: 'BOTH' }))).toEqual([2, 3, 4]);
  });

  it('say why there is nothing to draw', () => {
    expect(() => report.interceptsChart(optimizer, { name: 'KNN' })).toThrow(/has an intercept/);
    expect(() => report.coefficientsChart(optimizer, { name: 'KNN' })).toThrow(/has a coefficient/);
    expect(() => report.correlationsHeatmap(optimizer, { name: 'ONE', featureName: 'B' })).toThrow(/no feature "B"/);
    expect(() => report.modelsHeatmap(optimizer, { name: 'TWO' })).toThrow(/no result named "TWO"/);
  });

  it('draw', async () => {
    const options = { name: 'BOTH', title: 'My title' };
    const charts = [
      report.correlationsHeatmap(optimizer, { ...options, featureName: 'A' }),
      report.featureImportanceChart(optimizer, options),
      report.coefficientsChart(optimizer, options),
    ];
    for (const chart of charts) {
      const svg = await chart.toSVG();
      expect(svg).toContain('>B<');
      expect(svg).toContain('>My title<');
    }
  });
});
