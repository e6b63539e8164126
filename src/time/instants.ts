import { quote, TenorlineError } from '../base/errors.js';
import { DAY_MS, isDateText, isLuxon, toDay, type DateLike } from './dates.js';
import { Zone } from './zone.js';

/** An instant: ISO text, a luxon DateTime, a Date or epoch milliseconds. Each method says what a bare date means. */
export type TimeLike = DateLike | number;

/** A length of time: milliseconds, or text such as '5 minutes', '90s' or '1h'. */
export type DurationLike = number | string;

/** 'HH:MM', 'HH:MM:SS' or 'HH:MM:SS.mmm' as milliseconds after midnight. */
export function toTimeOfDay(text: string): number {
  const match = typeof text === 'string' ? /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$/.exec(text) : null;
  if (!match) throw new TenorlineError('INVALID_DATE', `${quote(text)} is not a time of day such as "16:00".`);
  return Number(match[1]) * 3_600_000 + Number(match[2]) * 60_000 + Math.round(Number(match[3] ?? 0) * 1000);
}

/** Late in the year 9891, so that every instant has a four-digit year. */
export const LATEST_INSTANT = 2.5e14;

const ISO_INSTANT = /^(\d{4}-\d\d-\d\d)[T ]([\d:.]+)(?:(Z)|([+-])([01]\d):?([0-5]\d)?)?$/;

/** An instant as epoch milliseconds. Text with no offset is read in `timezone`, and refused without one. */
export function toInstant(time: TimeLike, timezone?: string): number {
  if (typeof time === 'number' && Number.isInteger(time) && Math.abs(time) < LATEST_INSTANT) return time;
  if (time instanceof Date && !Number.isNaN(time.getTime())) return time.getTime();
  if (isLuxon(time) && time.isValid) return time.toMillis();
  const match = typeof time === 'string' ? ISO_INSTANT.exec(time) : null;
  if (!match) {
    throw new TenorlineError('INVALID_DATE', `${quote(time)} is not an instant such as "2024-03-08T14:30:00Z".`);
  }
  const [, date, clock, utc, sign, hours, minutes] = match;
  if (utc || sign) {
    const offset = sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes ?? 0)) * 60_000 : 0;
    return toDay(date) * DAY_MS + toTimeOfDay(clock) - offset;
  }
  if (timezone !== undefined) return Zone.of(timezone).instant(toDay(date), toTimeOfDay(clock));
  throw new TenorlineError('INVALID_DATE', `${quote(time)} has no time zone: end it with "Z" or an offset.`);
}

/** As `toInstant`, with a bare date meaning its last millisecond in `timezone`. */
export function instantOrEndOfDay(time: TimeLike, timezone: string): number {
  return isDateText(time) ? Zone.of(timezone).endOfDay(toDay(time)) : toInstant(time, timezone);
}

/** Epoch milliseconds as ISO text in UTC, with a fraction only where there is one. */
export function isoInstant(time: number): string {
  return new Date(time).toISOString().replace('.000Z', 'Z');
}

const UNIT_MS: readonly (readonly [RegExp, number])[] = [
  [/^(ms|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hours?)$/, 3_600_000],
  [/^(d|days?)$/, DAY_MS],
];

/** A duration in milliseconds, zero or more. */
export function toDuration(duration: DurationLike): number {
  if (typeof duration === 'number' && Number.isInteger(duration) && duration >= 0) return duration;
  const match = typeof duration === 'string' ? /^(\d+(?:\.\d+)?) ?([a-z]+)$/.exec(duration) : null;
  const unit = match && UNIT_MS.find(([pattern]) => pattern.test(match[2]));
  if (match && unit) return Math.round(Number(match[1]) * unit[1]);
  throw new TenorlineError('INVALID_OPTION', `${quote(duration)} is not a duration such as "5 minutes" or "30s".`);
}
