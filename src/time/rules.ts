import { is } from '../base/options.js';
import { isDateText, toDay } from './dates.js';
import { toDuration, toInstant, toTimeOfDay, type TimeLike } from './instants.js';
import { parseTenor } from './tenor.js';
import { Zone } from './zone.js';

export const isTenor = is.parsedBy('a tenor', parseTenor);
export const isTimeOfDay = is.parsedBy('a time of day', toTimeOfDay);
export const isTimezone = is.parsedBy('a time zone', (name: string) => Zone.of(name));
export const isDuration = is.parsedBy('a duration', toDuration);
export const isTime = is.parsedBy('a date or an instant', (time: TimeLike) =>
  isDateText(time) ? toDay(time) : toInstant(time, 'UTC'),
);
