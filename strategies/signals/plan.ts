// When each row of a signal is traded.
import { toDay, type Calendar, type Day, type Instrument, type Session, type TimeIndex } from 'tenorline';
import { rebalanceDays, type TradingSpan } from '../rebalancing.js';
import type { SignalOptions } from './options.js';

/** Decisions in order of time. */
export interface Plan {
  /** Epoch milliseconds. */
  readonly times: readonly number[];
  /** The row that each trades. */
  readonly rows: readonly number[];
}

const LATEST_DAY_END = 36 * 3_600_000;

export class Planner {
  /** Rows are traded at their own instants, at the next price, rather than at a day's close. */
  readonly immediate: boolean;
  readonly #sessions: readonly Session[];

  constructor(
    private readonly index: TimeIndex,
    private readonly options: SignalOptions,
    private readonly calendar: Calendar,
    private readonly desk: Session,
    instruments: readonly Instrument[],
  ) {
    const hours = instruments.map(({ session }) => [`${session.timezone} ${session.close}`, session] as const);
    this.#sessions = [...new Map(hours).values()];
    this.immediate = index.intraday && options.t0Execution === true;
  }

  /** A dated row may hold that date's closes, which can come after the next open of a desk far to the east. */
  #isKnown(row: number, day: Day, open: number): boolean {
    if (this.index.intraday) return this.index.stamps[row] <= open;
    const dated = this.index.day(row);
    if (this.options.t0Execution) return dated <= day;
    if (dated >= day) return false;
    // No zone's day ends over twelve hours after it does in UTC.
    if (open >= this.index.stamps[row] + LATEST_DAY_END) return true;
    for (const session of this.#sessions) if (session.closeOn(dated) > open) return false;
    return true;
  }

  /** The first business day at whose open a row may be traded. */
  firstDayFor(row: number): Day {
    let day = this.calendar.days.following(this.index.day(row) - 1);
    while (!this.#isKnown(row, day, this.desk.openOn(day))) day = this.calendar.days.add(day, 1);
    return day;
  }

  /** `ownRows` are those that call for a rebalance with `useSignalForRebalanceDates`. Default: all. */
  plan(span: TradingSpan, ownRows?: readonly number[]): Plan {
    const { index, options, calendar, desk } = this;
    const eachRow = options.useSignalForRebalanceDates;
    const atInstants = eachRow && this.immediate;
    const own = eachRow ? (ownRows ?? Array.from(index.stamps.keys())) : undefined;
    const ownDays = atInstants ? [] : own?.map((row) => this.firstDayFor(row));
    const [times, rows]: number[][] = [[], []];
    let row = -1;
    for (const day of rebalanceDays(span, calendar, options, ownDays)) {
      const open = desk.openOn(day);
      while (row + 1 < index.length && this.#isKnown(row + 1, day, open)) row++;
      if (row < 0) continue;
      times.push(open);
      rows.push(row);
    }
    return atInstants ? this.#withInstants({ times, rows }, span, own!) : { times, rows };
  }

  /** The first entry only brings in a row from before the start; the later rows have their own instants. */
  #withInstants(daily: Plan, { startDate, firstTradeDate }: TradingSpan, own: readonly number[]): Plan {
    const { index, desk, options } = this;
    const start = toDay(startDate);
    const decisions = new Map<number, number>();
    for (const row of own) if (desk.dayAt(index.stamps[row]) >= start) decisions.set(index.stamps[row], row);
    const [earliest = Infinity] = decisions.keys();
    const entry = options.useFirstEntryDate === false ? NaN : desk.openOn(toDay(firstTradeDate));
    daily.times.forEach((time, i) => (time !== entry || time < earliest) && decisions.set(time, daily.rows[i]));
    const times = [...decisions.keys()].sort((a, b) => a - b);
    return { times, rows: times.map((time) => decisions.get(time)!) };
  }
}
