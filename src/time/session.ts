import { quote, TenorlineError } from '../base/errors.js';
import { remember } from '../base/memo.js';
import { checkOptions, is, isPlainObject } from '../base/options.js';
import { suggest } from '../base/spelling.js';
import { Calendar, isCalendar, isDate, type CalendarLike } from './calendar.js';
import { dayOf, nthWeekday, toDay, weekdayOf, type DateLike, type Day } from './dates.js';
import { holiday, type HolidayRule } from './holiday-rules.js';
import { isoInstant, toInstant, toTimeOfDay, type TimeLike } from './instants.js';
import { isTimeOfDay, isTimezone } from './rules.js';
import { Zone } from './zone.js';

export interface SessionOptions {
  /** Default 'WEEKENDS'. */
  readonly calendar?: CalendarLike;
  readonly timezone: string;
  /** Local time. One at or after `close` is on the evening before. */
  readonly open: string;
  readonly close: string;
  /** The early close, and the dates or yearly rules on which it applies. */
  readonly halfDays?: {
    readonly close: string;
    readonly dates?: readonly DateLike[];
    readonly rules?: readonly HolidayRule[];
  };
}

/** A session, its options, or a built-in name such as 'NYSE'. */
export type SessionLike = Session | SessionOptions | string;

const RULES = {
  calendar: isCalendar,
  timezone: is.required(isTimezone),
  open: is.required(isTimeOfDay),
  close: is.required(isTimeOfDay),
  halfDays: is.shape({ close: is.required(isTimeOfDay), dates: is.arrayOf(isDate), rules: is.arrayOf(is.function) }),
};

/** 3 July, except that before 2013 a Thursday holiday shortened the Friday after it instead. */
const aroundIndependenceDay: HolidayRule = (year) => {
  const eve = dayOf(year, 7, 3);
  return [year < 2013 && weekdayOf(eve) === 3 ? eve + 2 : eve];
};

/** The last weekday on or before a day of December. */
const decemberEve =
  (dayOfMonth: number): HolidayRule =>
  (year) => [Calendar.of('WEEKENDS').days.preceding(dayOf(year, 12, dayOfMonth))];

const NEW_YORK = { timezone: 'America/New_York', open: '09:30', close: '16:00' };

const NAMED: Readonly<Record<string, SessionOptions>> = {
  NEW_YORK,
  NYSE: {
    ...NEW_YORK,
    calendar: 'NYSE',
    halfDays: {
      close: '13:00',
      rules: [aroundIndependenceDay, (year) => [nthWeekday(year, 11, 'THU', 4) + 1], holiday.fixed(12, 24)],
    },
  },
  LSE: {
    calendar: 'LONDON',
    timezone: 'Europe/London',
    open: '08:00',
    close: '16:30',
    halfDays: { close: '12:30', rules: [decemberEve(24), decemberEve(31)] },
  },
  XETRA: { calendar: 'FRANKFURT', timezone: 'Europe/Berlin', open: '09:00', close: '17:30' },
  EUREX: { calendar: 'EUREX', timezone: 'Europe/Berlin', open: '08:00', close: '22:00' },
  TSE: { calendar: 'TOKYO', timezone: 'Asia/Tokyo', open: '09:00', close: '15:30' },
};

const named = new Map<string, Session>();

/** The hours of an exchange or a desk. */
export class Session {
  readonly calendar: Calendar;
  readonly timezone: string;
  readonly open: string;
  readonly close: string;
  readonly #zone: Zone;
  readonly #openMs: number;
  readonly #closeMs: number;
  readonly #halfDay?: { readonly closeMs: number; readonly applies: (day: Day) => boolean };

  constructor(options: SessionOptions) {
    const { calendar = 'WEEKENDS', timezone, open, close, halfDays } = checkOptions('Session', options, RULES);
    this.calendar = Calendar.of(calendar);
    this.timezone = timezone;
    this.open = open;
    this.close = close;
    this.#zone = Zone.of(timezone);
    this.#openMs = toTimeOfDay(open);
    this.#closeMs = toTimeOfDay(close);
    if (halfDays) {
      const full = new Calendar({ name: 'full days', weekend: [], holidays: halfDays.dates, rules: halfDays.rules });
      const applies = (day: Day): boolean => !full.days.isOpen(day) && this.calendar.days.isOpen(day);
      this.#halfDay = { closeMs: toTimeOfDay(halfDays.close), applies };
    }
  }

  static of(session: SessionLike): Session {
    if (session instanceof Session) return session;
    if (isPlainObject(session)) return new Session(session as SessionOptions);
    if (typeof session === 'string' && Object.hasOwn(NAMED, session)) {
      return remember(named, session, () => new Session(NAMED[session]));
    }
    const hint = suggest(typeof session === 'string' ? session : '', Object.keys(NAMED));
    throw new TenorlineError('UNKNOWN_NAME', `${quote(session)} is not a session. ${hint}`);
  }

  /** Epoch milliseconds of the open, for a day since 1970-01-01, open or not. */
  openOn(day: Day): number {
    return this.#zone.instant(this.#openMs < this.#closeMs ? day : day - 1, this.#openMs);
  }

  /** Epoch milliseconds of the close, for a day since 1970-01-01, open or not. */
  closeOn(day: Day): number {
    return this.#zone.instant(day, this.#halfDay?.applies(day) ? this.#halfDay.closeMs : this.#closeMs);
  }

  /** The trading day that an instant belongs to: its local date, or the next once an evening session has opened. */
  dayAt(time: number): Day {
    const day = this.#zone.dayAt(time);
    return this.#openMs >= this.#closeMs && time > this.closeOn(day) && time >= this.openOn(day + 1) ? day + 1 : day;
  }

  openDatetime(date: DateLike): string {
    return isoInstant(this.openOn(toDay(date)));
  }

  closeDatetime(date: DateLike): string {
    return isoInstant(this.closeOn(toDay(date)));
  }

  isHalfDay(date: DateLike): boolean {
    return this.#halfDay?.applies(toDay(date)) ?? false;
  }

  /** From the open to the close, both included, on business days. */
  isOpen(time: TimeLike): boolean {
    const instant = toInstant(time, this.timezone);
    const day = this.dayAt(instant);
    return this.calendar.days.isOpen(day) && instant >= this.openOn(day) && instant <= this.closeOn(day);
  }
}

export const isSession = is.parsedBy('a session', (session: SessionLike) => Session.of(session));
