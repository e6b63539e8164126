// Four calculations on 24 cross-sections by 25 years of weekdays, timed from long-format rows in memory.
import { historicVol, NaivePnL, Panel, znScores } from 'tenorline/panel';
import { weekdays } from '../data.js';

export const floor = 'sma';

const DAYS = 6522;
const nameOf = (c) => `C${String(c).padStart(2, '0')}`;

function* workloadRows(dates) {
  let state = 20240101;
  const draw = () => (state = (state * 48271) % 2147483647) / 2147483647 - 0.5;
  for (let c = 0; c < 24; c++) {
    const cid = nameOf(c);
    for (let t = 40 * c, x = 0; t < DAYS; t++) {
      const [a, b, e] = [draw(), draw(), draw()];
      const r = 0.02 * x + (1 + c / 24) * (b + e);
      x = 0.98 * x + a;
      yield { real_date: dates[t], cid, xcat: 'XR', value: (t + c) % 97 === 0 ? 0 : r };
      yield { real_date: dates[t], cid, xcat: 'SIG', value: x + (c - 8) / 20 };
    }
  }
}

/** 24 cids by 23 categories, with all four metrics, ticker by ticker. */
function* largeRows(dates) {
  const cids = Array.from({ length: 24 }, (_, c) => nameOf(c));
  const xcats = Array.from({ length: 23 }, (_, k) => `X${k}`);
  for (const cid of cids) {
    for (const xcat of xcats) {
      for (let t = 0; t < DAYS; t++)
        yield { real_date: dates[t], cid, xcat, value: t / 7, grading: 1, eop_lag: t % 31, mop_lag: 15 + (t % 31) };
    }
  }
}

/** What a large panel keeps in use, and the whole process's peak up to the end of building it. */
function measureMemory(dates) {
  const inUse = () => {
    globalThis.gc?.();
    globalThis.gc?.();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const before = inUse();
  const panel = new Panel(largeRows(dates));
  return {
    largePanelMB: Math.round((inUse() - before) / 2 ** 20),
    largePanelRows: panel.length,
    largePanelPeakMB: Math.round(process.resourceUsage().maxRSS / 1024),
  };
}

const total = (panel) => panel.tickers.reduce((sum, ticker) => sum + panel.series(ticker).sum(), 0);

export function prepare() {
  const dates = weekdays(DAYS);
  const memory = measureMemory(dates);
  const rows = [...workloadRows(dates)];
  return () => {
    const panel = new Panel(rows);
    const scoring = { minObs: 261, iis: true, thresh: 3 };
    const vol = { xcat: 'XR', lbackMeth: 'xma', lbackPeriods: 63, halfLife: 11, nanTolerance: 0 };
    const pnls = new NaivePnL(panel, { ret: 'XR' })
      .makePnl({ sig: 'SIG', ...scoring, rebalFreq: 'monthly', volScale: 10 })
      .pnls({ cs: true });
    const checksum =
      total(znScores(panel, { xcat: 'SIG', neutral: 'mean', ...scoring })) +
      total(znScores(panel, { xcat: 'SIG', neutral: 'median', ...scoring })) +
      total(historicVol(panel, vol)) +
      total(pnls.reduce({ cids: ['ALL'] }));
    return { checksum, ...memory };
  };
}
