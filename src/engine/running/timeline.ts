import { TenorlineError } from '../../base/errors.js';
import { checkArgument, checkOptions, is } from '../../base/options.js';
import { lastAtOrBefore } from '../../base/search.js';
import type { BusinessDayConvention } from '../../time/business-days.js';
import { isBdc, type Calendar } from '../../time/calendar.js';
import { isDateText, isoDate, toDay, type Day } from '../../time/dates.js';
import { isFrequency } from '../../time/frequency.js';
import {
  isoInstant,
  toDuration,
  toInstant,
  toTimeOfDay,
  type DurationLike,
  type TimeLike,
} from '../../time/instants.js';
import { isDuration, isTimeOfDay, isTimezone } from '../../time/rules.js';
import { SchedulePeriodic } from '../../time/schedule-periodic.js';
import { Schedule } from '../../time/schedule.js';
import { isSession, Session, type SessionLike } from '../../time/session.js';
import { Zone } from '../../time/zone.js';
import type { Book } from '../accounting/book.js';
import type { Fill, MarginCall } from '../accounting/records.js';
import type { Slot } from '../accounting/slot.js';
import type { InstrumentLike } from '../instrument/instrument.js';
import { Phase, type Scheduler } from '../scheduler.js';
import type { Orders } from '../trading/orders.js';
import type { ReceivedPayment } from './holdings.js';
import type { MarketView, Portfolio } from './views.js';

/** What a strategy's code is given when it is its turn. It is reused, so read it during the call. */
export interface Decision {
  /** An ISO instant in UTC. */
  readonly time: string;
  /** The date at the desk. */
  readonly date: string;
  /** The time in epoch milliseconds. */
  readonly now: number;
  readonly market: MarketView;
  readonly portfolio: Portfolio;
  readonly orders: Orders;
  readonly timeline: Timeline;
}

/** It must not be async. What it returns is ignored. */
export type Decide = (decision: Decision) => unknown;
export type React<Event> = (decision: Decision, event: Event) => unknown;

export interface EveryOptions {
  /** 'open' or 'close' of the session, half days included, or a local time such as '15:30'. Default 'open'. */
  readonly time?: string;
  /** Such as 'NYSE' or an instrument's. Default: the trading manager. */
  readonly session?: SessionLike;
  /** Of a local time. Default: the session's. */
  readonly timezone?: string;
  readonly before?: DurationLike;
  readonly after?: DurationLike;
  /** Moves a frequency's dates off holidays. Default 'FOLLOWING'. */
  readonly bdc?: BusinessDayConvention;
  /** Decides on the start date too, whatever the frequency. Default false. */
  readonly includeStartDate?: boolean;
}

const EVERY_RULES = {
  time: is.either(is.oneOf('open', 'close'), isTimeOfDay),
  session: isSession,
  timezone: isTimezone,
  before: isDuration,
  after: isDuration,
  bdc: isBdc,
  includeStartDate: is.boolean,
};

/** What a timeline needs of its run. */
export interface TimelineHost {
  readonly book: Book;
  readonly scheduler: Scheduler;
  readonly desk: Session;
  readonly startDay: Day;
  readonly endDay: Day;
  readonly calendar: Calendar;
  readonly firstTradeDay: Day;
  readonly initializing: boolean;
  readonly subscribed: Slot[];
  readonly reactions: {
    readonly fill: React<Fill>[];
    readonly payment: React<ReceivedPayment>[];
    readonly marginCall: React<MarginCall>[];
  };
  decide(decide: Decide): void;
  /** Decides at each of the strictly ascending `times` from row `first` on. */
  decideAlong(times: Float64Array, first: number, rank: number, decide: Decide): void;
  watchFills(): void;
  /** Runs `task` once `initialize` has returned, or at once if it has. */
  whenInitialized(task: () => void): void;
}

/** So many decisions set for the instant at hand can only be a loop. */
const MOST_DECISIONS_AT_ONCE = 10_000;

/** Says when a strategy decides. Decisions at one instant run in the order in which they were set up. */
export class Timeline {
  readonly #host: TimelineHost;
  #crowdedInstant = NaN;
  #crowd = 0;

  /** @internal */
  constructor(host: TimelineHost) {
    this.#host = host;
  }

  get startDate(): string {
    return isoDate(this.#host.startDay);
  }

  get endDate(): string {
    return isoDate(this.#host.endDay);
  }

  /** The second valuation day, or the first with `sizing: 'execution'`, which needs no earlier price. */
  get firstTradeDate(): string {
    return isoDate(this.#host.firstTradeDay);
  }

  /** Decides once. A date means the desk's open; a time with no offset is the desk's. */
  at(time: TimeLike, decide: Decide): void {
    const host = this.#host;
    const { scheduler, desk } = host;
    checkArgument('timeline.at', 'the decision', decide, is.function);
    const instant = isDateText(time) ? desk.openOn(toDay(time)) : toInstant(time, desk.timezone);
    if (instant < scheduler.now) {
      throw new TenorlineError(
        'INVALID_DATE',
        `A decision cannot be set for ${isoInstant(instant)}: the clock is already at ${isoInstant(scheduler.now)}.`,
      );
    }
    if (instant === scheduler.now) this.#countCrowd(instant);
    scheduler.at(instant, Phase.DECISIONS, () => host.decide(decide));
  }

  #countCrowd(instant: number): void {
    this.#crowd = instant === this.#crowdedInstant ? this.#crowd + 1 : 1;
    this.#crowdedInstant = instant;
    if (this.#crowd <= MOST_DECISIONS_AT_ONCE) return;
    throw new TenorlineError(
      'ENDLESS_LOOP',
      `A decision keeps rescheduling itself at ${isoInstant(instant)}. Set the next one for a later time.`,
    );
  }

  /** Decides on each date of a schedule, or of a frequency such as 'EOM' from `firstTradeDate` on. */
  every(when: string | Schedule, decide: Decide, options: EveryOptions = {}): void {
    const host = this.#host;
    const { scheduler } = host;
    if (!(when instanceof Schedule)) isFrequency.accepts(when);
    checkArgument('timeline.every', 'the decision', decide, is.function);
    const instantOn = this.#timeOfDay(checkOptions('timeline.every', options, EVERY_RULES));
    const rank = scheduler.reserve(Phase.DECISIONS);
    const { initializing } = host;
    host.whenInitialized(() => {
      const times = new Float64Array(this.#days(when, options)).map(instantOn);
      const first = lastAtOrBefore(times, scheduler.now - Number(initializing)) + 1;
      host.decideAlong(times, first, rank, decide);
    });
  }

  #days(when: string | Schedule, { bdc, includeStartDate = false }: EveryOptions): Day[] {
    const { calendar, firstTradeDay, startDay, endDay } = this.#host;
    const range = { startDate: this.startDate, endDate: this.endDate, holidays: calendar, includeStartDate: false };
    const schedule = when instanceof Schedule ? when : new SchedulePeriodic({ ...range, frequency: when, bdc });
    const first = when instanceof Schedule ? startDay : firstTradeDay;
    const days = schedule.days.filter((day) => day >= first && day <= endDay);
    const start = calendar.days.following(startDay);
    return includeStartDate && !days.includes(start) ? [start, ...days].sort((a, b) => a - b) : days;
  }

  #timeOfDay({
    time = 'open',
    session = this.#host.desk,
    timezone,
    before = 0,
    after = 0,
  }: EveryOptions): (day: Day) => number {
    const hours = Session.of(session);
    const shift = toDuration(after) - toDuration(before);
    if (time === 'open' || time === 'close') {
      if (timezone === undefined) return (day) => (time === 'open' ? hours.openOn(day) : hours.closeOn(day)) + shift;
      throw new TenorlineError('INVALID_OPTION', 'timeline.every: "timezone" goes with a "time" such as "15:30".');
    }
    const [zone, timeOfDay] = [Zone.of(timezone ?? hours.timezone), toTimeOfDay(time)];
    return (day) => zone.instant(day, timeOfDay) + shift;
  }

  /** Decides after each close of an instrument; with several, once per instant at which any has one. */
  onBar(instruments: InstrumentLike | readonly InstrumentLike[], decide: Decide): void {
    const host = this.#host;
    const { scheduler, book } = host;
    checkArgument('timeline.onBar', 'the decision', decide, is.function);
    const slots = [instruments].flat().map((instrument) => book.slots.of(instrument));
    host.subscribed.push(...slots);
    const columns = [...new Set(slots.map(({ prices }) => prices.times))];
    const times =
      columns.length === 1 ? columns[0] : Float64Array.from(new Set(columns.flatMap((column) => [...column]))).sort();
    const first = lastAtOrBefore(times, scheduler.now - Number(host.initializing)) + 1;
    host.decideAlong(times, first, scheduler.reserve(Phase.DECISIONS), decide);
  }

  /** Decides after each of the strategy's fills, at the same instant. */
  onFill(react: React<Fill>): void {
    this.#host.reactions.fill.push(checkArgument('timeline.onFill', 'the decision', react, is.function));
    this.#host.watchFills();
  }

  /** Decides when a dividend, a coupon or another payment reaches cash. */
  onPayment(react: React<ReceivedPayment>): void {
    this.#host.reactions.payment.push(checkArgument('timeline.onPayment', 'the decision', react, is.function));
  }

  /** Decides after a daily valuation that is below the maintenance margin. */
  onMarginCall(react: React<MarginCall>): void {
    this.#host.reactions.marginCall.push(checkArgument('timeline.onMarginCall', 'the decision', react, is.function));
  }
}
