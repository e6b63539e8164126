import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { takeRows } from '../series/columns.js';
import { Frame, lendFrame } from '../series/frame.js';
import { inheritMark } from '../series/look-ahead.js';
import { valuesOf } from '../series/series.js';
import { TimeIndex } from '../series/time-index.js';
import { DAY_MS } from '../time/dates.js';
import type { Allocation } from './allocation-function.js';
import { Stop, type TriggerOptions, type TriggerReason } from './stop.js';

export interface StopTriggerOptions extends TriggerOptions {
  /** Daily or intraday. Among intraday prices, a dated signal row takes effect at the end of its date in UTC. */
  readonly prices: Frame;
  /** The price column of each signal column. Default: the one with its name. */
  readonly instrumentMapping?: Readonly<Record<string, string>>;
  /** Tests the stop only on the signal's rows. Default false. */
  readonly triggerAtRebalanceDt?: boolean;
  /** A later signal may open the position again. Default true. */
  readonly rebalanceAfterTrigger?: boolean;
}

export interface Trigger {
  readonly date: string;
  readonly column: string;
  readonly reason: TriggerReason;
}

export interface StoppedAllocation extends Allocation {
  /** By date, then by column. */
  readonly triggers: readonly Trigger[];
}

const RULES = {
  ...Stop.optionRules,
  prices: is.required(is.instanceOf(Frame)),
  instrumentMapping: is.recordOf(is.string),
  triggerAtRebalanceDt: is.boolean,
  rebalanceAfterTrigger: is.boolean,
};

/** The signal's rows, in the terms of the prices' index. */
function signalTimes(signal: TimeIndex, prices: TimeIndex): TimeIndex {
  if (prices.intraday) {
    return signal.intraday
      ? signal
      : TimeIndex.ofStamps(
          signal.stamps.map((stamp) => stamp + DAY_MS - 1),
          true,
        );
  }
  const unpriced = prices.rowsFor(signal).indexOf(-1);
  if (unpriced < 0) return signal;
  throw new TenorlineError(
    'MISSING_PRICE',
    `stopTrigger: the signal has a row on ${signal.label(unpriced)}, and the prices have none. Reindex one to the other.`,
  );
}

/**
 * Target weights on every price row from the signal's first on, each set to zero when its stop fires. A row is
 * decided on that row's price. A stop is measured from when the position opened or changed side.
 */
export function stopTrigger(signal: Frame, options: StopTriggerOptions): StoppedAllocation {
  checkArgument('stopTrigger', 'the signal', signal, is.instanceOf(Frame));
  const {
    prices,
    instrumentMapping = {},
    triggerAtRebalanceDt = false,
    rebalanceAfterTrigger = true,
    ...trigger
  } = checkOptions('stopTrigger', options, RULES);
  const stop = new Stop(trigger);
  const times = signalTimes(signal.index, prices.index);
  const index = prices.index.join(times);
  const [signalRows, priceRows] = [times.rowsFor(index), prices.index.rowsFor(index)];
  const fired: (Trigger & { row: number })[] = [];
  const first = signal.length === 0 ? index.length : signalRows.indexOf(0);

  const columns = signal.columns.map((column) => {
    const targets = valuesOf(signal.column(column));
    const quoted = valuesOf(
      prices.column(Object.hasOwn(instrumentMapping, column) ? instrumentMapping[column] : column),
    );
    const price = takeRows(quoted, priceRows);
    const weights = new Float64Array(index.length);
    for (let row = 0, weight = 0, latest = NaN; row < index.length; weights[row++] = weight) {
      const target = targets[signalRows[row]] ?? NaN;
      if (!Number.isNaN(price[row])) latest = price[row];
      const reason = weight === 0 ? undefined : stop.update(price[row]);
      if (reason && (!triggerAtRebalanceDt || signalRows[row] >= 0)) {
        fired.push({ row, date: index.label(row), column, reason });
        if (!rebalanceAfterTrigger) break;
        weight = 0;
      } else if (!Number.isNaN(target)) {
        if (target !== 0 && Math.sign(target) !== Math.sign(weight)) {
          if (Number.isNaN(latest)) throw unpricedEntry(column, index.label(row));
          stop.open(target, latest);
        }
        weight = target;
      }
    }
    return [column, inheritMark(weights, targets, quoted).subarray(first)] as const;
  });
  return {
    weights: lendFrame(index.slice(first, index.length), columns),
    triggers: fired.sort((a, b) => a.row - b.row).map(({ row, ...one }) => one),
  };
}

const unpricedEntry = (column: string, date: string): TenorlineError =>
  new TenorlineError('MISSING_PRICE', `stopTrigger: "${column}" opens on ${date}, before it has any price.`);
