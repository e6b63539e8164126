import { TenorlineError } from '../base/errors.js';
import { is } from '../base/options.js';
import type { BusinessDayConvention } from './business-days.js';
import { isBdc, isDate } from './calendar.js';
import { addMonths, lastDayOfMonth, toDayRange, type DateLike, type Day } from './dates.js';
import { isTenor } from './rules.js';
import { Schedule, type ScheduleOptions } from './schedule.js';
import { parseTenor, type Tenor, type TenorLike } from './tenor.js';

const STUBS = ['SHORT_FRONT', 'LONG_FRONT', 'SHORT_BACK', 'LONG_BACK'] as const;

/** Where an irregular period goes, and whether it is joined to its neighbour. */
export type Stub = (typeof STUBS)[number];

export interface ScheduleCouponOptions extends ScheduleOptions {
  readonly startDate: DateLike;
  readonly endDate: DateLike;
  /** The length of a regular period, in days, weeks, months or years. */
  readonly tenor: TenorLike;
  /** Default 'MODIFIED_FOLLOWING'. */
  readonly bdc?: BusinessDayConvention;
  /** Default 'SHORT_FRONT'. */
  readonly stub?: Stub;
  /** Roll on month ends if the anchor is one. Default false. */
  readonly endOfMonth?: boolean;
}

const RULES = {
  startDate: is.required(isDate),
  endDate: is.required(isDate),
  tenor: is.required(isTenor),
  bdc: isBdc,
  stub: is.oneOf(...STUBS),
  endOfMonth: is.boolean,
};

/** The adjusted boundaries of coupon periods, both ends included. */
export class ScheduleCoupon extends Schedule {
  readonly options: ScheduleCouponOptions;
  readonly #range: [Day, Day];
  readonly #tenor: Tenor;

  constructor(options: ScheduleCouponOptions) {
    super(options, RULES);
    this.options = { ...options };
    this.#range = toDayRange(options.startDate, options.endDate);
    this.#tenor = parseTenor(options.tenor);
    if (this.#range[0] === this.#range[1]) {
      throw new TenorlineError('INVALID_DATE', 'ScheduleCoupon: endDate must be after startDate.');
    }
    if (this.#tenor.count < 1 || this.#tenor.unit === 'BD') {
      throw new TenorlineError('INVALID_OPTION', 'ScheduleCoupon: tenor must be a positive number of D, W, M or Y.');
    }
  }

  protected override generate(): Iterable<Day> {
    const { bdc = 'MODIFIED_FOLLOWING', stub = 'SHORT_FRONT', endOfMonth = false } = this.options;
    const { days } = this.holidays;
    const { count, unit } = this.#tenor;
    const [start, end] = this.#range;
    const [anchor, farEnd, direction] = stub.endsWith('FRONT') ? [end, start, -1] : [start, end, 1];
    const onMonthEnds = endOfMonth && anchor >= days.monthEnd(anchor, bdc);
    const roll = (k: number): Day => {
      if (unit === 'D' || unit === 'W') return anchor + direction * k * count * (unit === 'W' ? 7 : 1);
      const day = addMonths(anchor, direction * k * count * (unit === 'Y' ? 12 : 1));
      return onMonthEnds ? lastDayOfMonth(day) : day;
    };

    const rolls: Day[] = [];
    let next = roll(1);
    while ((farEnd - next) * direction > 0) next = roll(rolls.push(next) + 1);
    const regular = [next, ...rolls.slice(-1)].some((day) => days.adjust(day, bdc) === days.adjust(farEnd, bdc));
    if (!regular && stub.startsWith('LONG')) rolls.pop();
    return [start, ...rolls, end].map((day) => days.adjust(day, bdc));
  }
}
