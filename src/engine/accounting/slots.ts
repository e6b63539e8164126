import { TenorlineError } from '../../base/errors.js';
import { remember } from '../../base/memo.js';
import { internalsOf } from '../../market/market-data.js';
import type { CostModel } from '../instrument/costs.js';
import type { Environment } from '../instrument/environment.js';
import { FxSpot } from '../instrument/fx-spot.js';
import { sameValue } from '../instrument/identity.js';
import { resolveInstrument, type Instrument, type InstrumentLike } from '../instrument/instrument.js';
import { Account } from './account.js';
import type { RunTime } from './cursor.js';
import { Slot, type Reversible } from './slot.js';
import { SlotTable } from './slot-table.js';

/** The instruments and currencies that a run has met, each with its slot or account. */
export class Slots {
  readonly all: Slot[] = [];
  readonly table = new SlotTable();
  readonly accounts: Account[] = [];
  /** The account in the strategy's own currency. */
  readonly home: Account;
  private readonly byKey = new Map<InstrumentLike, Slot>();
  private last: Slot | undefined = undefined;
  /** Nothing that a caller can pass, at first. */
  private lastKey: object = this;
  private lastNamed: Slot | undefined = undefined;
  private lastName = '';

  constructor(
    private readonly env: Environment,
    private readonly currency: string,
    private readonly time: RunTime,
    private readonly costs: CostModel | undefined,
  ) {
    this.home = this.account(currency);
  }

  account(currency: string): Account {
    const known = this.accounts.find((account) => account.currency === currency);
    if (known) return known;
    const { fx } = internalsOf(this.env.market);
    const track = currency === this.currency ? undefined : fx.track(currency, this.currency);
    const account = new Account(this.accounts.length, currency, this.currency, this.time, track);
    this.accounts.push(account);
    return account;
  }

  /**
   * Strategies ask for the same instrument again, or go round a list, so both are tried before the map.
   * Names are kept apart: a comparison that has met both names and objects is slow for both.
   */
  of(instrument: InstrumentLike): Slot {
    if (typeof instrument === 'string') return this.named(instrument);
    return instrument === this.lastKey ? this.last! : this.next(instrument);
  }

  private named(name: string): Slot {
    if (name !== this.lastName || this.lastNamed === undefined) {
      this.lastNamed = this.find(name);
      this.lastName = name;
    }
    return this.lastNamed;
  }

  private next(instrument: Instrument): Slot {
    const { last } = this;
    let slot = last?.follower;
    if (slot === undefined || slot.instrument !== instrument) {
      slot = this.find(instrument);
      if (last !== undefined) last.follower = slot;
    }
    this.lastKey = instrument;
    return (this.last = slot);
  }

  private find(key: InstrumentLike): Slot {
    const known = this.byKey.get(key);
    if (known) return known;
    const instrument = resolveInstrument(this.env, key);
    const { name, settlement, currency } = instrument;
    let slot = this.byKey.get(name);
    if (instrument.env.market !== this.env.market) {
      throw new TenorlineError(
        'INVALID_OPTION',
        `${name} belongs to an environment with another market. Construct it after init(), or pass the same "env".`,
      );
    }
    if (settlement === 'cash') slot ??= this.cash(instrument, currency);
    else if (slot && !sameValue(slot.instrument, instrument)) {
      throw new TenorlineError('NAME_CLASH', `Two different instruments are named "${name}". Give one another ticker.`);
    }
    slot ??= this.add(instrument);
    this.byKey.set(name, slot).set(key, slot);
    return slot;
  }

  private add(instrument: Instrument): Slot {
    const account = this.account(instrument.currency);
    const slot = new Slot(this.table, instrument, account, account === this.home, this.time, this.costs);
    this.all.push(slot);
    return slot;
  }

  private cash(cash: Instrument, currency: string): Slot {
    if (currency !== this.currency) return this.spot(currency, this.currency, cash);
    const slot = this.add(cash);
    slot.bought = this.home;
    return slot;
  }

  /** The slot that buys one currency with another. */
  spot(bought: string, sold: string, cash?: Instrument): Slot {
    return remember(this.byKey, `${bought}${sold} SPOT`, () => {
      const slot = this.add(new FxSpot({ env: this.env.scope(), currency: sold, bought, cash }));
      slot.bought = this.account(bought);
      return slot;
    });
  }

  oppositeOf(slot: Slot): Slot {
    if (slot.opposite) return slot.opposite;
    slot.opposite = this.add((slot.instrument as Instrument & Reversible).opposite());
    slot.opposite.primary = slot;
    return slot.opposite;
  }
}
