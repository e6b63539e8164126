import type { BusinessDays } from '../../time/business-days.js';
import { dateParts, dayInMonth, lastDayOfMonth, type Day } from '../../time/dates.js';

/**
 * The boundaries of coupon periods, rolled back from `end` with any short period first: `ScheduleCoupon` for code that
 * makes thousands of them. They are modified following on `days`, or else unadjusted.
 */
export function rollDates(start: Day, end: Day, months: number, days?: BusinessDays, endOfMonth = false): Day[] {
  const onMonthEnds = endOfMonth && end === lastDayOfMonth(end);
  const adjust = (day: Day): Day => (days ? days.adjust(day, 'MODIFIED_FOLLOWING') : day);
  const first = adjust(start);
  const { year, month, dayOfMonth } = dateParts(end);
  const dates: Day[] = [];
  for (let k = 0; ; k++) {
    const day = dayInMonth(year, month - k * months, onMonthEnds ? 31 : dayOfMonth);
    const adjusted = adjust(day);
    if (adjusted <= first) break;
    dates.push(adjusted);
  }
  dates.push(first);
  return dates.reverse();
}
