import * as lib from 'tenorline/panel';
import { expect, it } from 'vitest';

const cids = ['AUD', 'CAD', 'USD'];
const panel = lib.simulatePanel({
  start: '2020-01-01',
  end: '2021-03-31',
  cids: { AUD: {}, CAD: { earliest: '2020-03-10' }, USD: {} },
  xcats: { SIG: { arCoef: 0.9 }, FXXR: { backCoef: 0.5 }, FX_CSIG_S: { arCoef: 0.9 }, FXSIZE: { meanAdd: 9 } },
});
const scores = (options) => (data) => lib.znScores(data, { xcat: 'SIG', minObs: 100, iis: false, ...options });
const pnl = (options) => (data) =>
  new lib.NaivePnL(data, { ret: 'FXXR' })
    .makePnl({ sig: 'SIG', minObs: 100, iis: false, ...options })
    .pnls({ cs: true });
const basket = (options) => (data) =>
  new lib.Basket(data, { contracts: ['AUD_FX', 'CAD_FX'], ret: 'XR' }).makeBasket(options).returnWeights();
const betas = (options) => (data) =>
  lib.returnBeta(data, { xcat: 'FXXR', benchmarkReturn: 'USD_FXXR', hedgedReturns: true, ...options });
const targets = (options) => (data) =>
  lib.targetPositions(data, {
    xcatSig: 'SIG',
    cids,
    ctypes: ['FX'],
    sigrels: [1],
    ret: 'XR',
    minObs: 100,
    csVtarg: 10,
    ...options,
  });

/** Whether any result up to a date moves when all later data are changed. */
function movesWithLaterData(calculate) {
  return ['2020-03-18', '2020-09-15', '2020-12-31'].some((end) => {
    const changed = [...panel.rows()].map((row) => (row.real_date > end ? { ...row, value: 1 + 3 * row.value } : row));
    const [before, after] = [panel, new lib.Panel(changed)].map((data) => [...calculate(data).reduce({ end }).rows()]);
    return JSON.stringify(before) !== JSON.stringify(after);
  });
}

it.each([
  ['median scores', scores({ neutral: 'median', minObs: 30, panWeight: 0.5, estFreq: 'M' })],
  ['volatility', (data) => lib.historicVol(data, { xcat: 'FXXR', estFreq: 'M', lbackMeth: 'xma' })],
  ['betas', betas({})],
  ['inverse-volatility weights', basket({ weightMeth: 'invsd' })],
  ['value weights', basket({ weightMeth: 'values', ewgt: 'SIZE' })],
  ['target positions', targets({ iis: false })],
  ['notional positions', (data) => lib.notionalPositions(data, { sname: 'S', volTarget: 10, rebalFreq: 'W', slip: 0 })],
  ['naive P&L', pnl({ rebalFreq: 'weekly' })],
])('%s: no later data, and no mark', (_, calculate) => {
  expect(calculate(panel).reduce({ end: '2020-09-15' }).length).toBeGreaterThan(50);
  expect(movesWithLaterData(calculate)).toBe(false);
  expect(calculate(panel).hindsight).toEqual([]);
});

it.each([
  ['iis: true', scores({ iis: true })],
  ['sequential: false', scores({ sequential: false })],
  ['volScale', pnl({ volScale: 10 })],
  ['oos: false', betas({ oos: false })],
  ['iis: true', targets({})],
])('%s uses later data, and says so', (reason, calculate) => {
  expect(movesWithLaterData(calculate)).toBe(true);
  expect(calculate(panel).hindsight).toEqual([expect.stringContaining(reason)]);
});

it('carries the mark down a chain, through a Frame, and not into other categories', () => {
  let data = panel.update(lib.Panel.fromFrames({ Z: scores({ iis: true })(panel).frame('SIGZN') }));
  data = data.update(lib.relativeValue(data, { xcats: ['Z'] }));
  data = data.update(lib.linearComposite(data, { xcats: ['ZR', 'SIG'], newXcat: 'MIX' }));
  data = data.update(lib.contractSignals(data, { sig: 'MIX', ctypes: ['FX'], sname: 'T' }));
  expect(lib.notionalPositions(data, { sname: 'T' }).hindsight).toEqual(['zn-scores of SIG with iis: true']);
  expect(lib.notionalPositions(data, { sname: 'S' }).hindsight).toEqual([]);
});
