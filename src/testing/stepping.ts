import { checkArgument, is, type Rules } from '../base/options.js';
import type { Fill, OrderRecord } from '../engine/accounting/records.js';
import type { Timeline } from '../engine/running/timeline.js';
import { isInstrument, type Instrument, type InstrumentLike } from '../engine/instrument/instrument.js';
import type { StrategyOptions } from '../engine/running/settings.js';
import { Strategy, type Simulation } from '../engine/strategy.js';
import { isoInstant, type TimeLike } from '../time/instants.js';

/** A strategy's accounts at one time, with the signs of its ledger. Later steps do not change it. */
export interface Snapshot {
  /** An ISO instant in UTC. */
  readonly time: string;
  readonly value: number;
  /** Balances by currency. */
  readonly cash: Readonly<Record<string, number>>;
  /** Units by instrument name. */
  readonly positions: Readonly<Record<string, number>>;
  /** Every order so far. */
  readonly orders: readonly OrderRecord[];
  readonly openOrders: readonly OrderRecord[];
  readonly fills: readonly Fill[];
}

/** Of a whole run, which it builds, at `at` or at its end. */
export function snapshotOf(strategy: Strategy, at?: TimeLike): Snapshot {
  const { ledger, env, currency } = strategy;
  const time = ledger.instant(at);
  const [cash, orders] = [ledger.cash(time), ledger.orders(time)];
  const amounts = [
    ...Object.entries(cash),
    ...Object.entries(ledger.receivables(time)),
    ...ledger.holdings(time).map(({ instrument, value }) => [instrument.currency, value] as const),
  ];
  return {
    time: isoInstant(time),
    value: amounts.reduce((sum, [from, amount]) => sum + (amount && amount * env.market.fx(from, currency, time)), 0),
    cash,
    positions: ledger.positions(time),
    orders,
    openOrders: orders.filter(({ status }) => status === 'open'),
    fills: ledger.trades({ to: time }),
  };
}

const simulations = new WeakMap<Strategy, Simulation>();

/** Runs a strategy up to `time`, included, from where the last step left it. A date means its end. */
export function stepTo(strategy: Strategy, time: TimeLike): Snapshot {
  checkArgument('stepTo', 'the strategy', strategy, is.instanceOf(Strategy));
  const simulation = simulations.get(strategy) ?? strategy.start();
  simulations.set(strategy, simulation);
  simulation.advanceTo(time);
  const { ledger, portfolio, openOrders } = simulation;
  return {
    time: simulation.time,
    value: strategy.direction === 'short' ? 0 - portfolio.value : portfolio.value,
    cash: ledger.cash(),
    positions: ledger.positions(),
    orders: ledger.orders(),
    openOrders,
    fills: ledger.trades(),
  };
}

export interface ScriptedOptions extends StrategyOptions {
  /** What a subclass would do in `initialize`. */
  readonly script: (timeline: Timeline) => unknown;
  /** Whose calendars and bars are the strategy's. */
  readonly instruments?: readonly InstrumentLike[];
}

/** A strategy from one function, to try an instrument, a cost model or an order with no class of its own. */
export class ScriptedStrategy extends Strategy<ScriptedOptions> {
  static override readonly optionRules: Rules = {
    script: is.required(is.function),
    instruments: is.arrayOf(isInstrument),
  };

  protected override universe(): readonly Instrument[] {
    return this.options.instruments?.map((one) => this.resolve(one)) ?? [];
  }

  protected override initialize(timeline: Timeline): unknown {
    return this.options.script(timeline);
  }
}
