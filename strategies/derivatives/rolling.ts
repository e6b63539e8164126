// What the strategies that roll forwards, swaps, bonds and options have in common.
import {
  is,
  isoDate,
  SchedulePeriodic,
  Session,
  toDay,
  type Calendar,
  type DateLike,
  type Day,
  type Decision,
  type Environment,
  type OrderOptions,
  type Rules,
  type StrategyOptions,
  type Timeline,
} from 'tenorline';

export interface RollDateOptions {
  /** Rolls on the dates of any of these, such as ['EOM'] or ['1W-FRI']. */
  readonly rollingFrequencies?: readonly string[];
  /** In place of the frequencies. */
  readonly customRollDates?: readonly DateLike[];
}

export const ROLL_DATE_RULES: Rules = {
  rollingFrequencies: is.arrayOf(is.frequency, { minLength: 1 }),
  customRollDates: is.arrayOf(is.date),
};

export const AT_CLOSE: OrderOptions = { type: 'close' };

/** An instrument that is struck at today's close has no earlier price to be sized on. */
export const whenStruck = (roll: boolean): OrderOptions => ({ type: 'close', sizing: 'execution', roll });

/** The desk's open, or just before the close of a market that has closed by then. */
export function decisionTime(env: Environment, day: Day, session = Session.of('NEW_YORK')): number {
  return Math.min(env.tradingManager.openOn(day), session.closeOn(day) - 1);
}

/** What a weight of 1 is worth, in `currency`. */
export function capitalIn(
  currency: string,
  strategy: { readonly currency: string; readonly initialCash: number; readonly options: StrategyOptions },
  { portfolio, market }: Decision,
): number {
  const capital = strategy.options.setWeightFromInitialCash ? strategy.initialCash : portfolio.value;
  return capital * market.fx(strategy.currency, currency);
}

/** The first trade date and the later roll dates that the options give, up to `last`. Undefined if they give none. */
export function rollDays(
  options: RollDateOptions,
  timeline: Timeline,
  calendar: Calendar,
  last = toDay(timeline.endDate),
): Day[] | undefined {
  const { rollingFrequencies, customRollDates } = options;
  const first = calendar.days.following(toDay(timeline.firstTradeDate));
  if (first > last) return [];
  const range = { startDate: isoDate(first), endDate: isoDate(last), holidays: calendar };
  const days =
    customRollDates?.map((date) => calendar.days.following(toDay(date))) ??
    rollingFrequencies?.flatMap((frequency) => [...new SchedulePeriodic({ ...range, frequency }).days]);
  return days && [first, ...new Set(days.filter((day) => day > first && day <= last))].sort((a, b) => a - b);
}
