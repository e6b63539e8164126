import { Strategy } from '../engine/strategy.js';
import { Frame } from '../series/frame.js';
import type { Series } from '../series/series.js';
import type { AllocationContext } from '../signals/allocation-function.js';
import { isoDate } from '../time/dates.js';
import { naming } from './model.js';

/** What a strategy paid to trade on each row of its history, as a share of its value on the row before. */
function costShares(strategy: Strategy): Series {
  const history = strategy.history();
  const { index } = history;
  const paid = history.map((_, row) => {
    if (row === 0) return NaN;
    const from = index.intraday ? index.stamps[row - 1] + 1 : isoDate(index.day(row - 1) + 1);
    return -(strategy.ledger.totals({ from, to: index.label(row) }).cost ?? 0);
  });
  return paid.dividedBy(history.shift().abs());
}

/** The returns of the instruments that are strategies, with the costs in their own ledgers added back. */
export function returnsBeforeCosts({ instruments, returns }: AllocationContext): Frame {
  const gross = Object.entries(instruments).flatMap(([name, instrument]): [string, Series][] =>
    instrument instanceof Strategy ? [[name, returns.column(name).plus(costShares(instrument as Strategy))]] : [],
  );
  return Frame.from(new Map(gross));
}

export function checkGrossColumns(grossReturns: Frame | undefined, returns: Frame): void {
  naming('"grossReturns" must name columns of the returns', () => returns.select(grossReturns?.columns ?? []));
}
