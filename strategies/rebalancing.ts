import {
  is,
  ScheduleDates,
  type BusinessDayConvention,
  type Calendar,
  type DateLike,
  type Decide,
  type Rules,
  type Timeline,
} from 'tenorline';

export interface RebalanceOptions {
  /** Such as '1BD', '1W-FRI', 'SOM' or 'EOM'. Default 'EOM'. */
  readonly rebalanceFrequency?: string;
  /** In place of a frequency. */
  readonly rebalanceDates?: readonly DateLike[];
  /** Moves a date that is a holiday. Default 'FOLLOWING'. */
  readonly rebalanceBdc?: BusinessDayConvention;
}

export const REBALANCE_RULES: Rules = {
  rebalanceFrequency: is.frequency,
  rebalanceDates: is.arrayOf(is.date),
  rebalanceBdc: is.bdc,
};

/** Why these options do not go together, if they do not. */
export function rebalanceFault({ rebalanceFrequency, rebalanceDates }: RebalanceOptions): string | undefined {
  return rebalanceFrequency && rebalanceDates ? 'give "rebalanceFrequency" or "rebalanceDates", not both.' : undefined;
}

/** Decides on the first trade date and on each later rebalance date, once. */
export function scheduleRebalances(
  timeline: Timeline,
  calendar: Calendar,
  options: RebalanceOptions,
  rebalance: Decide,
): void {
  const { rebalanceFrequency = 'EOM', rebalanceDates, rebalanceBdc: bdc = 'FOLLOWING' } = options;
  let first = Infinity;
  timeline.at(timeline.firstTradeDate, (decision) => {
    first = decision.now;
    rebalance(decision);
  });
  const later: Decide = (decision) => decision.now > first && rebalance(decision);
  if (rebalanceDates) timeline.every(new ScheduleDates({ dates: rebalanceDates, holidays: calendar, bdc }), later);
  else timeline.every(rebalanceFrequency, later, { bdc });
}
