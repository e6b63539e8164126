import { checkArgument } from '../base/options.js';
import { DUST } from '../engine/accounting/book.js';
import type { Instrument } from '../engine/instrument/instrument.js';
import type { Strategy } from '../engine/strategy.js';
import { withClockAt } from '../time/clock.js';
import { DAY_MS } from '../time/dates.js';
import { nameOf, shortedIn } from './journal.js';
import { postingsWithRolls, type MarkedPosting } from './rolls.js';
import { isStrategy } from './sources.js';

/** A position from flat to flat, or to the fill that reverses it. It lasts through rolls. */
export interface RoundTrip {
  /** The one that it began in. */
  readonly instrument: string;
  readonly side: 'long' | 'short';
  /** ISO instants in UTC, and the desk's dates. The exit is undefined while it is open. */
  readonly entryTime: string;
  readonly entryDate: string;
  readonly exitTime: string | undefined;
  readonly exitDate: string | undefined;
  /** Calendar days held, with fractions. */
  readonly days: number;
  /** How many times it moved on to another contract. */
  readonly rolls: number;
  /** After costs and with income, each amount converted to the strategy's currency when it moved. Without interest. */
  readonly pnl: number;
  /** Trading costs, fees and tax. Never negative. */
  readonly costs: number;
}

type Trip = { -readonly [Key in keyof RoundTrip]: RoundTrip[Key] };

/** A trip's stay in one instrument. */
interface Leg {
  readonly instrument: Instrument;
  trip: Trip;
  readonly sign: number;
  units: number;
  /** Of a margined holding: what its units were dealt at, plus the margin paid out since. */
  basis: number;
  /** When a roll last reduced it, and last added to it. */
  rolledOutAt: number;
  rolledInAt: number;
}

/** How long after the old contract is closed the new one may open, and still be the same trip. */
const LONGEST_ROLL_MS = 7 * DAY_MS;
const COSTS = new Set(['cost', 'fee', 'tax']);

const daysSince = ({ entryTime }: Trip, time: number): number => (time - Date.parse(entryTime)) / DAY_MS;

/** Sorts a strategy's own postings into round trips. Amounts are in its currency. */
export class TripFinder {
  readonly trips: Trip[] = [];
  /** The notional of all fills, with that of rolls apart. */
  traded = 0;
  rolled = 0;
  costs = 0;
  /** The last leg in each instrument, which may have closed: margin and fees follow the closing fill. */
  readonly #legs = new Map<Instrument, Leg>();
  /** Legs that are open, or that a roll has closed and no other has taken over from. */
  readonly #live = new Set<Leg>();
  readonly #openLegs = new Map<Trip, number>();
  /** If the last fill reversed a position: the trip that it closed, and that trip's share of its cost. */
  #reversed?: { readonly trip: Trip; readonly share: number };

  constructor(private readonly strategy: Strategy) {
    for (const posting of postingsWithRolls(strategy)) if (posting.instrument) this.#post(posting, posting.instrument);
    const end = strategy.ledger.instant();
    for (const { instrument, value } of strategy.ledger.holdings()) {
      const { trip } = this.#legs.get(instrument)!;
      trip.pnl += this.#convert(value, instrument.currency, end);
      trip.days = daysSince(trip, end);
    }
  }

  #convert(amount: number, from: string, time: number): number {
    const { env, currency } = this.strategy;
    return amount === 0 ? 0 : amount * env.market.fx(from, currency, time);
  }

  #post(posting: MarkedPosting, instrument: Instrument): void {
    const { kind, units, amount, currency, price } = posting.entry;
    const money = kind === 'transfer' ? 0 : this.#convert(amount, currency, posting.time);
    if (COSTS.has(kind)) this.costs -= money;
    if (kind === 'trade') {
      const unit = withClockAt(posting.time, () => instrument.unitNotional(price!));
      this[posting.roll ? 'rolled' : 'traded'] += Math.abs(
        this.#convert(units * unit, instrument.currency, posting.time),
      );
    }
    if (units !== 0) return this.#move(posting, instrument, money);
    const leg = this.#legs.get(instrument);
    if (!leg) return;
    if (kind === 'margin') leg.basis += amount;
    const closing = kind === 'cost' ? this.#reversed : undefined;
    const book = (trip: Trip, share: number): void => {
      trip.pnl += money * share;
      if (COSTS.has(kind)) trip.costs -= money * share;
    };
    book(leg.trip, 1 - (closing?.share ?? 0));
    if (closing) book(closing.trip, closing.share);
  }

  #move(posting: MarkedPosting, instrument: Instrument, money: number): void {
    const { units, price = 0 } = posting.entry;
    const unitValue = price * instrument.multiplier;
    let leg = this.#legs.get(instrument);
    this.#reversed = undefined;
    if (!leg || leg.units === 0) leg = this.#open(posting, instrument);
    const before = leg.units;
    const after = Math.abs(before + units) > DUST * Math.abs(units) ? before + units : 0;
    if (before * after < 0) {
      // The next margin payment goes to the new trip, but holds the old one's last gain.
      const gain = instrument.settlement === 'margined' ? before * unitValue - leg.basis : 0;
      const share = -before / units;
      const closed = money * share + this.#convert(gain, instrument.currency, posting.time);
      const { basis } = leg;
      leg.trip.pnl += closed;
      money -= closed;
      this.#close(leg, posting);
      this.#reversed = { trip: leg.trip, share };
      leg = this.#open(posting, instrument);
      leg.basis = basis;
    }
    leg.trip.pnl += money;
    leg.basis += units * unitValue;
    leg.units = after;
    if (after === 0) this.#close(leg, posting);
    if (!posting.roll) return;
    leg[units * leg.sign < 0 ? 'rolledOutAt' : 'rolledInAt'] = posting.time;
    if (before !== 0) this.#mergeRolled(leg, posting.time);
  }

  /** The live legs of one market and side: first the one last rolled out of, or else the next to expire. */
  #kin({ group, constructor }: Instrument, sign: number, time: number): Leg[] {
    for (const leg of this.#live)
      if (leg.units === 0 && time - leg.rolledOutAt > LONGEST_ROLL_MS) this.#live.delete(leg);
    const order = (a: number, b: number): number => (a === b ? 0 : a < b ? -1 : 1);
    return [...this.#live]
      .filter(
        (leg) => leg.sign === sign && leg.instrument.group === group && leg.instrument.constructor === constructor,
      )
      .sort(
        (a, b) => order(b.rolledOutAt, a.rolledOutAt) || order(a.instrument.tradableUntil, b.instrument.tradableUntil),
      );
  }

  /** A position that is rolled into a contract that is held already becomes part of that one's trip. */
  #mergeRolled({ instrument, sign }: Leg, time: number): void {
    const kin = this.#kin(instrument, sign, time);
    const from = kin.find(({ trip, rolledOutAt }) => trip.exitTime !== undefined && rolledOutAt === time);
    const into = kin.find(({ units, rolledInAt }) => units !== 0 && rolledInAt === time);
    if (!from || !into) return;
    const [ended, going] = [from.trip, into.trip];
    const [first, second] = [ended, going].map((trip) => this.trips.indexOf(trip)).sort((a, b) => a - b);
    const { instrument: began, entryTime, entryDate } = this.trips[first];
    const sums = { pnl: ended.pnl + going.pnl, costs: ended.costs + going.costs, rolls: ended.rolls + going.rolls + 1 };
    from.trip = this.trips[first] = Object.assign(going, { instrument: began, entryTime, entryDate }, sums);
    this.trips.splice(second, 1);
    this.#live.delete(from);
  }

  #open({ entry, time, roll }: MarkedPosting, instrument: Instrument): Leg {
    const sign = Math.sign(entry.units);
    const from = roll ? this.#kin(instrument, sign, time).at(0) : undefined;
    const trip: Trip = from?.trip ?? {
      instrument: nameOf(instrument),
      side: sign < 0 || shortedIn(instrument) ? 'short' : 'long',
      entryTime: entry.time,
      entryDate: entry.date,
      exitTime: undefined,
      exitDate: undefined,
      days: 0,
      rolls: 0,
      pnl: 0,
      costs: 0,
    };
    if (from) {
      trip.rolls++;
      trip.exitTime = trip.exitDate = undefined;
      this.#live.delete(from);
    } else this.trips.push(trip);
    const leg = { instrument, trip, sign, units: 0, basis: 0, rolledOutAt: -Infinity, rolledInAt: -Infinity };
    this.#legs.set(instrument, leg);
    this.#live.add(leg);
    this.#openLegs.set(trip, (this.#openLegs.get(trip) ?? 0) + 1);
    return leg;
  }

  #close(leg: Leg, { entry, time, roll }: MarkedPosting): void {
    const { trip } = leg;
    const left = this.#openLegs.get(trip)! - 1;
    leg.units = 0;
    if (!roll) this.#live.delete(leg);
    if (left > 0) return void this.#openLegs.set(trip, left);
    this.#openLegs.delete(trip);
    trip.exitTime = entry.time;
    trip.exitDate = entry.date;
    trip.days = daysSince(trip, time);
  }
}

/** A strategy's own round trips, in the order in which they began. An open one is marked at the last price. */
export const roundTrips = (strategy: Strategy): RoundTrip[] =>
  new TripFinder(checkArgument('roundTrips', 'strategy', strategy, isStrategy)).trips;
