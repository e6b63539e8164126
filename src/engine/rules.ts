import { is as general } from '../base/options.js';
import { isContractMonth } from '../market/inputs.js';
import { isBdc, isCalendar, isDate } from '../time/calendar.js';
import { isFrequency } from '../time/frequency.js';
import { isDuration, isTenor, isTime, isTimeOfDay, isTimezone } from '../time/rules.js';
import { isInstrument } from './instrument/instrument.js';

/** Makers of the rules in a class's `optionRules`. An option may be left out unless it is `is.required`. */
export const is = {
  ...general,
  date: isDate,
  time: isTime,
  timeOfDay: isTimeOfDay,
  timezone: isTimezone,
  duration: isDuration,
  tenor: isTenor,
  frequency: isFrequency,
  calendar: isCalendar,
  bdc: isBdc,
  contractMonth: isContractMonth,
  instrument: isInstrument,
};
