// Options and dates that swaps, forwards, bonds and options have in common.
import {
  Calendar,
  is,
  isoDate,
  Session,
  TenorlineError,
  toDay,
  type CouponPeriod,
  type DateLike,
  type Day,
  type Environment,
  type FloatingIndex,
  type IborConventions,
  type IndexTenor,
  type OvernightConventions,
  type RateConventions,
} from 'tenorline';

export const isTenorText = (value: unknown): value is string =>
  typeof value === 'string' && /^[1-9]\d*[DWMY]$/.test(value);
export const isDateOrTenor = is.satisfying('a date or a tenor such as "5Y"', (value) => {
  if (typeof value === 'string' && !value.includes('-')) return isTenorText(value);
  return is.date.accepts(value);
});
export const isRate = is.satisfying(
  'a decimal between -1 and 1, such as 0.05 for 5%',
  is.number({ above: -1, below: 1 }).accepts,
);
export const isLag = is.integer({ min: 0, max: 30 });
export const isCouponFrequency = is.oneOf('Q', 'SA', 'A');
export const isIndexTenor = is.oneOf('1M', '3M', '6M', '1Y');
export const isDayCount = is.oneOf('ACT/360', 'ACT/365F', '30/360', '30E/360', 'ACT/ACT ISDA');

/** A date, or the unadjusted end of a tenor. */
export const endOf = (start: Day, end: DateLike): Day =>
  toDay(isTenorText(end) ? Calendar.of('ALL_DAYS').advance(isoDate(start), end) : end);

export function conventions<Part extends keyof RateConventions>(
  env: Environment,
  currency: string,
  part: Part,
): NonNullable<RateConventions[Part]> {
  const terms = env.market.rateConventions(currency)[part];
  if (terms) return terms;
  throw new TenorlineError(
    'UNKNOWN_NAME',
    `No "${part}" conventions are known for ${currency}. Give them with market.addRateConventions.`,
  );
}

const sessions = new WeakMap<Calendar, Session>();

/** The default hours on the days of a calendar. Shared, so that instruments also share their time stamps. */
export function sessionOn(calendar: Calendar): Session {
  const { timezone, open, close } = Session.of('NEW_YORK');
  if (!sessions.has(calendar)) sessions.set(calendar, new Session({ calendar, timezone, open, close }));
  return sessions.get(calendar)!;
}

export interface SwapDateOptions {
  /** When its history starts and blank terms are struck. Default: the date whose spot is `startDate`. */
  readonly tradeDate?: DateLike;
  /** A date, or a tenor from spot. Default: spot. */
  readonly startDate?: DateLike;
  /** Its length, such as '5Y', or its end date. */
  readonly tenor: DateLike;
}

export const SWAP_DATE_RULES = { tradeDate: is.date, startDate: isDateOrTenor, tenor: is.required(isDateOrTenor) };

/** The start and the end are unadjusted. A fault is returned as text. */
export function swapDates(
  { tradeDate, startDate, tenor }: SwapDateOptions,
  calendar: Calendar,
  spotOf: (trade: Day) => Day,
): { trade: Day; start: Day; end: Day } | string {
  const given = startDate === undefined || isTenorText(startDate) ? undefined : toDay(startDate);
  let trade = tradeDate === undefined ? given : toDay(tradeDate);
  if (trade === undefined) return 'give "tradeDate", or a date as "startDate".';
  if (tradeDate === undefined) while (spotOf(trade) > given! || !calendar.days.isOpen(trade)) trade--;
  const spot = spotOf(trade);
  const start =
    given ??
    (isTenorText(startDate) ? toDay(calendar.advance(isoDate(spot), startDate, { bdc: 'MODIFIED_FOLLOWING' })) : spot);
  const end = endOf(start, tenor);
  const adjusted = (day: Day): Day => calendar.days.adjust(day, 'MODIFIED_FOLLOWING');
  if (adjusted(end) <= adjusted(start)) return `it would end on ${isoDate(end)}, having started on ${isoDate(start)}.`;
  if (adjusted(end) <= trade) return `it would end on ${isoDate(end)}, and is traded on ${isoDate(trade)}.`;
  return { trade, start, end };
}

export function overnightIndex(terms: OvernightConventions, fixingLag = 0, name = terms.index): FloatingIndex {
  return { name, overnight: true, calendar: Calendar.of(terms.calendar), dayCount: terms.dayCount, fixingLag };
}

export function iborIndex(terms: IborConventions, tenor: IndexTenor, name = terms.index + tenor): FloatingIndex {
  const { fixingCalendar, dayCount, spotLag } = terms;
  return { name, overnight: false, calendar: Calendar.of(fixingCalendar), dayCount, fixingLag: spotLag };
}

export const couponDates = ({ payment, start, end }: CouponPeriod) =>
  ({ kind: 'coupon', date: isoDate(payment), accrualStart: isoDate(start), accrualEnd: isoDate(end) }) as const;

export const ascending = (days: Iterable<Day>): Day[] => [...new Set(days)].sort((a, b) => a - b);

/** A tenth of a basis point of notional for each year of its length, and no less than for one. */
export const swapCosts = (start: Day, end: Day): { bps: number } => ({
  bps: 0.1 * Math.max(1, Math.round((end - start) / 365.25)),
});
