import { is } from '../base/options.js';
import type { BusinessDayConvention } from './business-days.js';
import { isBdc, isDate } from './calendar.js';
import { toDay, type DateLike, type Day } from './dates.js';
import { Schedule, type ScheduleOptions } from './schedule.js';

export interface ScheduleDatesOptions extends ScheduleOptions {
  readonly dates: readonly DateLike[];
  /** Default 'UNADJUSTED'. */
  readonly bdc?: BusinessDayConvention;
}

/** A schedule of listed dates. */
export class ScheduleDates extends Schedule {
  readonly #listed: readonly Day[];

  constructor(options: ScheduleDatesOptions) {
    super(options, { dates: is.required(is.arrayOf(isDate)), bdc: isBdc });
    this.#listed = options.dates.map((date) => this.holidays.days.adjust(toDay(date), options.bdc ?? 'UNADJUSTED'));
  }

  protected override generate(): Iterable<Day> {
    return this.#listed;
  }
}
