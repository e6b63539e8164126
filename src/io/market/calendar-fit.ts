// How a file's dates compare with a calendar.
import type { TimeIndex } from '../../series/time-index.js';
import { Calendar } from '../../time/calendar.js';
import { dateParts, DAY_MS, isoDate, weekdayOf, type Day } from '../../time/dates.js';

export interface CalendarFaults {
  /** Business days with no row. */
  readonly missing: readonly Day[];
  /** Days with a row on which the calendar is closed. */
  readonly closed: readonly Day[];
}

/** The distinct days on which any of the series has a value, ascending. */
export function daysWithValues(series: readonly { index: TimeIndex; values: Float64Array }[]): Day[] {
  const days = new Set<Day>();
  for (const { index, values } of series) {
    for (let row = 0; row < values.length; row++) {
      if (values[row] === values[row]) days.add(Math.floor(index.stamps[row] / DAY_MS));
    }
  }
  return [...days].sort((a, b) => a - b);
}

/** Weekly and monthly data has no gaps to speak of. */
export function isDaily(days: readonly Day[]): boolean {
  return days.filter((day, i) => day - days[i - 1] <= 4).length * 2 >= days.length - 1 && days.length > 1;
}

export function calendarFaults(days: readonly Day[], calendar: Calendar): CalendarFaults {
  const [missing, closed]: [Day[], Day[]] = [[], []];
  for (let [day, at] = [days[0], 0]; at < days.length; day++) {
    const present = days[at] === day;
    if (present) at++;
    if (present !== calendar.days.isOpen(day)) (present ? closed : missing).push(day);
  }
  return { missing, closed };
}

/** The named calendar that explains the days best; plain weekdays where none does better. */
export function fitCalendar(days: readonly Day[]): Calendar {
  const onWeekday = (weekday: number): number => days.filter((day) => weekdayOf(day) === weekday).length;
  if (Math.min(onWeekday(0), onWeekday(6)) >= Math.max(2, days.length / 10)) return Calendar.of('ALL_DAYS');
  let best = { calendar: Calendar.of('WEEKENDS'), faults: Infinity };
  for (const name of Calendar.names) {
    if (name === 'ALL_DAYS' || best.faults === 0) continue;
    const { missing, closed } = calendarFaults(days, Calendar.of(name));
    // A gap that happens to fall on some country's holiday is still a gap: a calendar must explain two.
    const faults = missing.length + closed.length + (name === 'WEEKENDS' || name === 'NYSE' ? 0 : 1);
    if (faults < best.faults) best = { calendar: Calendar.of(name), faults };
  }
  return best.calendar;
}

/** The ECB fixes its rates on exactly the days of TARGET, so not on Easter Monday, 1 May or 26 December. */
export function followsTarget(days: readonly Day[]): boolean {
  const modern = days.filter((day) => dateParts(day).year >= 2002);
  const { missing, closed } = calendarFaults(modern, Calendar.of('TARGET'));
  const holidays = calendarFaults(modern, Calendar.of('WEEKENDS')).missing.length;
  return holidays >= 6 && closed.length === 0 && missing.length === 0;
}

export function listDays(days: readonly Day[], most = 3): string {
  const shown = days.slice(0, most).map(isoDate).join(', ');
  return days.length > most ? `${shown} and ${days.length - most} more` : shown;
}

/** One sentence, or nothing if the days and the calendar agree. */
export function describeFaults(days: readonly Day[], given?: Calendar): string | undefined {
  if (!isDaily(days)) return undefined;
  const calendar = given ?? fitCalendar(days);
  const { missing, closed } = calendarFaults(days, calendar);
  const faults = [
    missing.length > 0 && `no price on ${listDays(missing)}`,
    closed.length > 0 && `a price on the closed ${closed.length > 1 ? 'days' : 'day'} ${listDays(closed)}`,
  ].filter(Boolean);
  return faults.length > 0 ? `against the ${calendar.name} calendar, there is ${faults.join(', and ')}.` : undefined;
}
