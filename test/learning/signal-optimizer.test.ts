import * as learning from 'tenorline/learning';
import { Panel, znScores } from 'tenorline/panel';
import { describe, expect, it } from 'vitest';
import { CIDS, closeTo, monthEnds, PLAIN_SEARCH, plantedRows, valueIn, weekdays, XCATS } from './support.js';

const {
  BasePanelLearner,
  ExpandingIncrementPanelSplit,
  KNeighborsRegressor,
  LinearRegression,
  Ridge,
  SignalOptimizer,
} = learning;

const dates = monthEnds(18);
const rows = plantedRows(dates);
const RUN = { ...PLAIN_SEARCH, name: 'S', minPeriods: 6 };

function optimize(search = {}, { data = rows, ...options } = {}) {
  const optimizer = new SignalOptimizer({ panel: new Panel(data), xcats: XCATS, ...options });
  optimizer.calculatePredictions({ ...RUN, ...search });
  return optimizer;
}

const truth = (data, cid, date) => 1 + 2 * valueIn(data, cid, 'A', date) - valueIn(data, cid, 'B', date);
const signalOn = (optimizer, cid, date) => valueIn(optimizer.getOptimizedSignals().rows(), cid, 'S', date);

describe('the live signal', () => {
  it.each([0, 1, 2, 3])('at a lag of %i comes from the newest features that the lag allows', (lag) => {
    const data = plantedRows(dates, { lag });
    const optimizer = optimize({}, { data, lag });
    const expected = CIDS.map((cid) => truth(data, cid, dates.at(-Math.max(1, lag))));
    const live = optimizer.getLiveSignals();
    expect(live.map(({ value }) => value)).toEqual(closeTo(expected));
    expect(live[0]).toEqual({
      name: 'S',
      cid: 'AUD',
      date: dates.at(-1),
      value: signalOn(optimizer, 'AUD', dates.at(-1)),
    });
    const predictions = optimizer.getPredictions();
    expect(predictions.filter((one) => one.live).map(({ date }) => date)).toEqual(CIDS.map(() => dates.at(-1)));
    for (const { value, actual } of predictions.filter((one) => !one.live)) expect(value).toBeCloseTo(actual, 8);
    expect(optimizer.getOptimalModels().filter((refit) => refit.live)).toMatchObject([{ date: dates.at(-1) }]);
  });

  it('inside a period stays that of the last period end, with the newest features as provisional', () => {
    const today = [
      ['A', 10],
      ['B', 1],
      ['XR', 500],
    ].map(([xcat, value]) => ({ real_date: '2019-07-10', cid: 'AUD', xcat, value }));
    const optimizer = optimize({}, { data: [...rows, ...today] });
    const [aud, cad] = optimizer.getLiveSignals();
    expect(aud).toMatchObject({ date: '2019-06-28', value: expect.closeTo(truth(rows, 'AUD', '2019-06-28'), 8) });
    // The part of a month's return is not trained on.
    expect(aud.provisional).toBeCloseTo(1 + 2 * 10 - 1, 8);
    expect(cad.provisional).toBeUndefined();
    expect(optimizer.getOptimizedSignals().dates.at(-1)).toBe('2019-07-10');
  });

  it('is not given for a cid that is blacklisted today', () => {
    const optimizer = optimize({}, { blacklist: { EUR: ['2019-06-01', '2019-12-31'] } });
    expect(optimizer.getLiveSignals().map(({ cid }) => cid)).toEqual(['AUD', 'CAD', 'CHF']);
  });
});

describe('gaps', () => {
  it('end the signal of a discontinued cid after carryPeriods', () => {
    const data = rows.filter((row) => row.cid !== 'EUR' || row.real_date <= '2018-12-31');
    const lastDate = (search) => optimize(search, { data }).getOptimizedSignals().series('EUR_S').dates.at(-1);
    expect(lastDate({})).toBe('2019-03-28');
    expect(lastDate({ carryPeriods: 0 })).toBe('2019-01-30');
  });

  it('are stepped over only by row', () => {
    const data = rows.filter((row) => row.cid !== 'EUR' || row.real_date !== dates[3]);
    const count = (lagBy) => new SignalOptimizer({ panel: new Panel(data), xcats: XCATS, lagBy }).x.length;
    expect([count('period'), count('row')]).toEqual([4 * 17 - 2, 4 * 17 - 1]);
  });
});

describe('failures', () => {
  it('of a candidate are reported, and the run goes on', () => {
    const optimizer = optimize({
      models: { knn: new KNeighborsRegressor({ nNeighbors: 16 }), ols: new LinearRegression() },
    });
    // Of two folds, the smaller training set has 16 rows from the eighth date on.
    expect(optimizer.getFailures()).toMatchObject(
      [dates[6], dates[7]].map((date) => ({
        name: 'S',
        date,
        stage: 'fold',
        model: 'knn',
        message: expect.stringMatching(/nNeighbors is 16/),
      })),
    );
    expect(optimizer.getOptimalModels()).toHaveLength(12);
  });

  /** Least squares that cannot be fitted on this many rows. */
  const failingAt = (length) =>
    new (class extends LinearRegression {
      learn(x, y) {
        if (x.length === length) throw new Error('Unlucky.');
        return super.learn(x, y);
      }
    })();

  it('of the winner’s refit hand the date to the runner-up', () => {
    const optimizer = optimize({ models: { ols: failingAt(4 * 12), ridge: new Ridge() } });
    expect(optimizer.getOptimalModels().filter(({ model }) => model === 'ridge')).toMatchObject([{ date: dates[12] }]);
    expect(optimizer.getFailures()).toMatchObject([{ date: dates[12], stage: 'refit', message: 'Unlucky.' }]);
  });

  it('of every candidate leave no signal until the next refit', () => {
    const optimizer = optimize({ models: { ols: failingAt(4 * 12) } });
    expect([11, 12, 13].map((t) => signalOn(optimizer, 'AUD', dates[t]) !== undefined)).toEqual([true, false, true]);
  });

  it('at every date are an error that gives the cause', () => {
    const logit = { models: { logit: new learning.LogisticRegression() } };
    expect(() => optimize(logit, { generateLabels: () => 1 })).toThrow(/no candidate.*"logit".*every target is 1/);
    expect(() => optimize({ minPeriods: 18 })).toThrow(/minPeriods is 18, but there are only 17 dates/);
  });

  it('of a splitter with too few dates leave the other splitters', () => {
    const recent = new learning.RecencyKFoldPanelSplit({ nSplits: 2, nPeriods: 3 });
    const optimizer = optimize({ innerSplitters: { ...PLAIN_SEARCH.innerSplitters, recent } });
    expect(
      optimizer
        .getOptimalModels()
        .slice(0, 2)
        .map(({ nSplits }) => nSplits.recent),
    ).toEqual([0, 2]);
    expect(optimizer.getFailures()).toMatchObject([
      { stage: 'split', message: expect.stringMatching(/needs 7 dates/) },
    ]);
  });
});

describe('the search', () => {
  /** The options of the models that were scored. */
  function tried(search) {
    const seen = new Set();
    const spy = (model) => seen.add(JSON.stringify(model.options)) && 0;
    optimize({ models: { ridge: new Ridge() }, scorers: { spy }, searchType: 'prior', testSize: 6, ...search });
    return [...seen].map((text) => JSON.parse(text));
  }

  it('draws the same candidates at every date, by seed', () => {
    const search = {
      nIter: 4,
      hyperparameters: { ridge: { alpha: learning.logUniformPrior(10, 1000), fitIntercept: [true, false] } },
    };
    expect(tried(search)).toHaveLength(4);
    expect(tried(search).every(({ alpha }) => alpha >= 10 && alpha <= 1000)).toBe(true);
    expect(tried({ ...search, seed: 3 })).toEqual(tried({ ...search, seed: 3 }));
    expect(tried({ ...search, seed: 3 })).not.toEqual(tried(search));
  });

  it('draws from lists without repeats', () => {
    const hyperparameters = { ridge: { alpha: [1, 2, 3], fitIntercept: [true, false] } };
    expect([5, 50].map((nIter) => tried({ nIter, hyperparameters }).length)).toEqual([5, 6]);
  });

  it('takes a summary function, and the earlier candidate on a tie', () => {
    const optimizer = optimize({
      models: { first: new Ridge(), second: new LinearRegression() },
      cvSummary: (scores) => scores.length,
    });
    expect(optimizer.getOptimalModels()[0]).toMatchObject({ model: 'first', score: 2 });
  });

  it('reports progress, and stores nothing if that stops it', () => {
    const steps = [];
    const optimizer = optimize({ testSize: 6, onProgress: (step) => steps.push(step) });
    expect(steps).toEqual(
      [1, 2].map((done) => ({ name: 'S', done, total: 2, date: dates[6 * done], model: 'ols', failures: 0 })),
    );
    expect(() => optimizer.calculatePredictions({ ...RUN, name: 'T', onProgress: () => JSON.parse('stop') })).toThrow(
      SyntaxError,
    );
    expect(optimizer.getOptimizedSignals().xcats).toEqual(['S']);
  });

  it('leaves out the cids that a regression system has no model for', () => {
    const data = rows.filter((row) => row.cid !== 'EUR' || row.real_date >= dates[8]);
    const optimizer = optimize(
      { models: { own: new learning.LinearRegressionSystem({ minXsSamples: 3 }) }, minCids: 3 },
      { data },
    );
    expect(optimizer.getOptimizedSignals().series('EUR_S').dates[0]).toBe(dates[11]);
    expect(signalOn(optimizer, 'EUR', dates[11])).toBeCloseTo(truth(rows, 'EUR', dates[11]), 8);
  });

  it.each([
    [{ hyperparameters: { osl: {} } }, /hyperparameters has "osl".*ols/],
    [{ hyperparameters: { ols: { alpha: [1] } } }, /hyperparameters of "ols".*unknown option "alpha"/],
    [{ hyperparameters: { ols: { positive: [] } } }, /a list of values/],
    [{ hyperparameters: { ols: { positive: () => true } } }, /needs searchType "prior"/],
    [{ nIter: 3 }, /needs searchType "prior"/],
    [{ scorers: { r2: learning.r2 } }, /makeScorer/],
    [{ models: {} }, /at least one model/],
    [{ splitFunctions: { roling: () => 1 } }, /"roling".*rolling/],
    [{ splitFunctions: { rolling: () => 0.5 } }, /whole number/],
    [{ minPeriod: 3 }, /unknown option "minPeriod"/],
  ])('refuses %o', (search, message) => {
    expect(() => optimize(search)).toThrow(message);
  });
});

describe('results', () => {
  it('are kept by name', () => {
    const optimizer = optimize();
    optimizer.calculatePredictions({ ...RUN, name: 'T', testSize: 6, storeCorrelations: true });
    expect(optimizer.getOptimizedSignals().xcats).toEqual(['S', 'T']);
    expect(optimizer.getIntercepts('T').map(({ intercept }) => intercept)).toEqual(closeTo([1, 1]));
    expect(optimizer.getFeatureImportances(['S', 'T'])).toHaveLength(12 + 2);
    expect(optimizer.getFeatureCorrelations().map(({ correlations }) => correlations.A.A)).toEqual(closeTo([1, 1]));
    expect(() => optimizer.getFeatureCorrelations('S')).toThrow(/without storeCorrelations/);
    expect(() => optimizer.getOptimalModels('U')).toThrow(/no result named "U"/);
  });

  it('keep the mark of features made with hindsight', () => {
    const panel = new Panel(rows);
    const scores = znScores(panel, { xcat: 'A', sequential: false, minObs: 0 });
    const optimizer = new SignalOptimizer({ panel: panel.update(scores), xcats: [scores.xcats[0], 'XR'] });
    expect(scores.hindsight).toHaveLength(1);
    expect(optimizer.calculatePredictions(RUN).hindsight).toEqual(scores.hindsight);
  });
});

describe('BasePanelLearner', () => {
  class Recorder extends BasePanelLearner {
    errors = [];

    storeSplitData({ model, test }) {
      this.errors.push(learning.meanAbsoluteError({ yTrue: test.y, yPred: model.predict(test.x) }));
    }
  }

  it('runs any walk-forward splitter for a subclass', () => {
    const learner = new Recorder({ panel: new Panel(rows), xcats: XCATS });
    const outerSplitter = new ExpandingIncrementPanelSplit({ minPeriods: 6, trainIntervals: 6, testSize: 6 });
    expect(learner.run({ ...PLAIN_SEARCH, name: 'R', outerSplitter }).map(({ date }) => date)).toEqual([
      dates[6],
      dates[12],
    ]);
    expect(learner.errors).toEqual(closeTo([0, 0]));
  });

  it('refuses an outer splitter that trains on the future', () => {
    const { x, y } = optimize();
    const outerSplitter = PLAIN_SEARCH.innerSplitters.rolling;
    expect(() => new BasePanelLearner({ x, y }).run({ ...PLAIN_SEARCH, name: 'R', outerSplitter })).toThrow(
      /not before its test dates/,
    );
  });
});

describe('BetaEstimator', () => {
  const days = weekdays(30);
  const market = plantedRows(days).filter((row) => row.cid === 'AUD' && row.xcat === 'A');
  const returns = CIDS.flatMap((cid, c) =>
    market.map((row) => ({ ...row, cid, xcat: 'XR', value: 0.5 + c * row.value })),
  );
  const ESTIMATE = {
    ...PLAIN_SEARCH,
    betaXcat: 'BETA',
    hedgedReturnXcat: 'HEDGED',
    models: { ols: new learning.LinearRegressionSystem() },
    scorers: { hedge: learning.negMeanAbsCorr },
    minPeriods: 10,
    estFreq: 'W',
  };
  const create = () =>
    new learning.BetaEstimator({ panel: new Panel([...market, ...returns]), xcat: 'XR', benchmarkReturn: 'AUD_A' });

  it('finds planted betas with a vote of systems, and refits on the last date when that is due', () => {
    const estimator = create();
    const estimators = { lad: new learning.LADRegressionSystem(), corr: new learning.CorrelationVolatilitySystem() };
    estimator.estimateBeta({ ...ESTIMATE, models: { vote: new learning.VotingRegressor({ estimators }) } });
    expect([...estimator.getBetas('BETA').frame('BETA').row(-1)]).toEqual(closeTo([0, 1, 2, 3]));
    expect([...estimator.getHedgedReturns('HEDGED').series('EUR_HEDGED').values]).toEqual(closeTo(Array(20).fill(0.5)));
    expect(estimator.getOptimalModels().map(({ date, live }) => [date, live])).toEqual(
      [9, 14, 19, 24, 29].map((t) => [days[t], t === 29]),
    );
  });

  it('evaluates the cids asked for, without their blacklisted days on either side', () => {
    const evaluate = (options) => create().evaluateHedgedReturns({ freqs: 'W', ...options });
    // AUD's return is constant, and the others follow the benchmark exactly.
    expect(evaluate({})).toEqual([{ benchmark: 'AUD_A', xcat: 'XR', freq: 'W', pearson: expect.closeTo(0.75, 10) }]);
    const spoilt = returns.map((row) =>
      row.real_date === days[7] ? { ...row, value: 99 } : { ...row, value: row.value - 0.5 },
    );
    const estimator = new learning.BetaEstimator({
      panel: new Panel([...market, ...spoilt]),
      xcat: 'XR',
      benchmarkReturn: 'AUD_A',
    });
    const options = { freqs: 'W', cids: ['EUR'] };
    expect(estimator.evaluateHedgedReturns(options)[0].pearson).toBeLessThan(0.9);
    expect(
      estimator.evaluateHedgedReturns({ ...options, blacklist: { EUR: [days[7], days[7]] } })[0].pearson,
    ).toBeCloseTo(1, 10);
  });

  it('refuses a pooled model, and a category that is in use', () => {
    expect(() => create().estimateBeta({ ...ESTIMATE, models: { ols: new LinearRegression() } })).toThrow(
      /regression system/,
    );
    expect(() => create().estimateBeta({ ...ESTIMATE, hedgedReturnXcat: 'XR' })).toThrow(/"XR" is in use/);
  });
});
