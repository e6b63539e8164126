import { quote, TenorlineError } from '../base/errors.js';
import { is } from '../base/options.js';
import type { Day } from './dates.js';
import { toTimeOfDay } from './instants.js';
import { Session } from './session.js';
import { Zone } from './zone.js';

const CITIES = {
  NEW_YORK: 'America/New_York',
  CHICAGO: 'America/Chicago',
  LONDON: 'Europe/London',
  FRANKFURT: 'Europe/Berlin',
  ZURICH: 'Europe/Zurich',
  TOKYO: 'Asia/Tokyo',
  HONG_KONG: 'Asia/Hong_Kong',
  SINGAPORE: 'Asia/Singapore',
  SYDNEY: 'Australia/Sydney',
  UTC: 'UTC',
} as const;

/** When a value is taken: at the instrument's close ('EOD'), all day, or at a daily fixing such as 'LONDON_1600'. */
export type DataPoint = 'EOD' | 'INTRADAY' | `${keyof typeof CITIES}_${string}`;

/** Gives the instant of a daily data point on any day. 'EOD' is the close of `session`. */
export function dailyStamp(point: DataPoint, session: Session = Session.of('NEW_YORK')): (day: Day) => number {
  if (point === 'EOD') return (day) => session.closeOn(day);
  const match = typeof point === 'string' ? /^([A-Z_]+)_(\d\d)(\d\d)$/.exec(point) : null;
  if (!match || !Object.hasOwn(CITIES, match[1])) {
    throw new TenorlineError(
      'UNKNOWN_NAME',
      `${quote(point)} is not a daily data point. Use "EOD", or CITY_HHMM with one of ${Object.keys(CITIES).join(', ')}.`,
    );
  }
  const zone = Zone.of(CITIES[match[1] as keyof typeof CITIES]);
  const timeOfDay = toTimeOfDay(`${match[2]}:${match[3]}`);
  return (day) => zone.instant(day, timeOfDay);
}

export const isDailyDataPoint = is.parsedBy('a daily data point', (point: DataPoint) => dailyStamp(point));
export const isDataPoint = is.either(is.oneOf('INTRADAY'), isDailyDataPoint);
