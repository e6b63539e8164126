// Puts a signal's rebalances, its stops and its last exit on the timeline.
import {
  toDay,
  toDuration,
  type Calendar,
  type Decide,
  type Instrument,
  type OrderOptions,
  type Timeline,
} from 'tenorline';
import { scheduleTradeOut } from '../rebalancing.js';
import type { SignalOptions } from './options.js';
import type { Plan } from './plan.js';
import type { Targets } from './targets.js';

export interface StopExit {
  /** Epoch milliseconds. */
  readonly time: number;
  readonly column: number;
  /** At the next price rather than at the next close. */
  readonly immediate: boolean;
}

interface Trades {
  readonly options: SignalOptions;
  readonly calendar: Calendar;
  readonly instruments: readonly Instrument[];
  /** Whether the rebalances are at the next price. */
  readonly immediate: boolean;
  readonly plan: Plan;
  readonly stops: readonly StopExit[];
  readonly targets: Targets;
}

export function scheduleTrades(timeline: Timeline, trades: Trades): void {
  const { options, calendar, instruments, immediate, plan, stops, targets } = trades;
  const payIn = options.paymentCurrency;
  const paying = payIn === undefined ? {} : { payIn };
  const onClose: OrderOptions = { type: 'close', ...paying };
  // An immediate trade waits out the delay before it is placed, so that it is sized on the prices of that moment.
  const atOnce: OrderOptions = { delay: 0, ...paying };
  const delay = toDuration(options.executionDelay ?? 0);

  let exit = Infinity;
  if (options.tradeOutEnd && immediate) {
    const lastDay = calendar.days.preceding(toDay(timeline.endDate));
    exit = Math.min(...instruments.map(({ session }) => session.closeOn(lastDay))) - 1;
    timeline.at(exit, ({ orders }) => orders.targetWeights({}, { ...onClose, delay: 0 }));
  } else if (options.tradeOutEnd) scheduleTradeOut(timeline, calendar, onClose);
  const schedule = (time: number, decide: Decide): unknown => time < exit && timeline.at(time, decide);

  const [order, late] = immediate ? [atOnce, delay] : [onClose, 0];
  let next = 0;
  const rebalance: Decide = (decision) => {
    targets.rebalance(decision, plan.rows[next++], order);
    if (next < plan.times.length) schedule(plan.times[next] + late, rebalance);
  };
  schedule(plan.times[0] + late, rebalance);

  for (const stop of stops.filter(({ time }) => time >= plan.times[0])) {
    const time = stop.immediate ? stop.time + delay : stop.time;
    const close: Decide = (decision) => targets.close(decision, stop.column, stop.immediate ? atOnce : onClose);
    // Set again from its own instant, so that it follows a rebalance of that instant.
    schedule(time, () => timeline.at(time, close));
  }
}
