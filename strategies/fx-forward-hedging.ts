import {
  Calendar,
  is,
  isoDate,
  Strategy,
  toDay,
  type Decision,
  type Instrument,
  type InstrumentLike,
  type Rules,
  type StrategyOptions,
  type Timeline,
} from 'tenorline';
import type { FXForward } from 'tenorline/instruments';
import {
  cashSettledForward,
  FORWARD_ROLL_RULES,
  forwardRollFault,
  forwardRolls,
  gapIn,
  isForwardTenor,
  isOpenOn,
  type ForwardRoll,
  type ForwardRollOptions,
} from './derivatives/forward-rolls.js';
import { AT_CLOSE, capitalIn, decisionTime } from './derivatives/rolling.js';

export interface FXForwardHedgingOptions extends StrategyOptions, ForwardRollOptions {
  /** The instrument or strategy to hold. */
  readonly underlyer: InstrumentLike;
  /** As `forwardTenor` of RollingFXForwardStrategy. Default '1M'. */
  readonly hedgingTenor?: string;
  /** How far the underlyer's weight may drift from 1 before it is traded back. Default 0.02. */
  readonly exposureRebalanceThreshold?: number;
  /** How far a hedge may drift from its target between rolls, as a share of the value. Default 0.02. */
  readonly hedgeRebalanceThreshold?: number;
  /** Hedges the currencies of what a strategy holds, rather than the one that it is valued in. Default false. */
  readonly useHoldingsForHedgeCcy?: boolean;
  /** The share of each currency's exposure to hedge. Default 1. */
  readonly customHedgeExposure?: Readonly<Record<string, number>>;
}

/** The forwards of one currency. */
interface Hedge {
  readonly rolls: readonly ForwardRoll[];
  roll?: ForwardRoll;
  forward?: FXForward;
}

/** Holds an underlyer at a weight of 1 and sells its currency forward. Both are checked at each day's open. */
export class FXForwardHedgingStrategy extends Strategy<FXForwardHedgingOptions> {
  static override readonly optionRules: Rules = {
    ...FORWARD_ROLL_RULES,
    underlyer: is.required(is.instrument),
    hedgingTenor: isForwardTenor,
    exposureRebalanceThreshold: is.number({ min: 0 }),
    hedgeRebalanceThreshold: is.number({ min: 0 }),
    useHoldingsForHedgeCcy: is.boolean,
    customHedgeExposure: is.recordOf(is.number()),
  };

  protected override validate(): void {
    super.validate();
    const { customHedgeExposure = {}, useHoldingsForHedgeCcy } = this.options;
    const underlyer = this.resolve(this.options.underlyer);
    const fault = forwardRollFault(this.options);
    if (fault) this.invalid(fault);
    if (underlyer.settlement === 'margined') {
      this.invalid(
        `only the gains of ${underlyer.name} are in ${underlyer.currency}. Use RollingFutureFXHedgedStrategy.`,
      );
    }
    if (useHoldingsForHedgeCcy && !(underlyer instanceof Strategy))
      this.invalid('"useHoldingsForHedgeCcy" needs a strategy.');
    if (!useHoldingsForHedgeCcy && underlyer.currency === this.currency) {
      this.invalid(
        `${underlyer.name} is in ${this.currency} already. To hedge what it holds, set "useHoldingsForHedgeCcy".`,
      );
    }
    for (const code of Object.keys(customHedgeExposure)) {
      const possible = useHoldingsForHedgeCcy
        ? is.currency.accepts(code) && code !== this.currency
        : code === underlyer.currency;
      if (!possible) this.invalid(`"customHedgeExposure" names ${code}, which is not hedged.`);
    }
  }

  protected override initialize(timeline: Timeline): void {
    const { env, options } = this;
    const underlyer = this.resolve(options.underlyer);
    const hedges = new Map<string, Hedge>();
    const hedgeOf = (under: string): Hedge => {
      if (hedges.has(under)) return hedges.get(under)!;
      const rolls = forwardRolls(env, timeline, { under, over: this.currency }, options.hedgingTenor ?? '1M', options);
      const gap = gapIn(rolls, timeline.endDate);
      if (gap) this.warn(gap);
      return hedges.set(under, { rolls }).get(under)!;
    };
    // Forwards roll on days when the underlyer may be closed.
    for (const day of Calendar.of('WEEKENDS').days.between(toDay(timeline.firstTradeDate), toDay(timeline.endDate))) {
      timeline.at(decisionTime(env, day, underlyer.session), (decision) => {
        const exposures = this.#exposures(underlyer, this.#hold(decision, underlyer), decision);
        for (const currency of new Set([...hedges.keys(), ...exposures.keys()])) {
          this.#hedge(decision, isoDate(day), currency, hedgeOf(currency), exposures.get(currency) ?? 0);
        }
      });
    }
  }

  /** Returns the units that will be held. */
  #hold(decision: Decision, underlyer: Instrument): number {
    const { portfolio, orders } = decision;
    const { exposureRebalanceThreshold = 0.02 } = this.options;
    const units = portfolio.expectedUnits(underlyer);
    if (!decision.market.isTradable(underlyer)) return units;
    const wanted = capitalIn(underlyer.currency, this, decision) / underlyer.sizingPrice();
    if (units !== 0 && Math.abs(units / wanted - 1) <= exposureRebalanceThreshold) return units;
    orders.targetUnits(underlyer, wanted, AT_CLOSE);
    return portfolio.expectedUnits(underlyer);
  }

  /** The worth of the holding in each foreign currency, in that currency. */
  #exposures(underlyer: Instrument, units: number, { market }: Decision): Map<string, number> {
    const amounts = new Map<string, number>();
    if (units === 0) return amounts;
    if (!this.options.useHoldingsForHedgeCcy)
      return amounts.set(underlyer.currency, units * underlyer.valuationPrice());
    for (const { level, currency, value } of (underlyer as Strategy).portfolioTable({ flatten: true }).rows) {
      if (level === 0 || currency === this.currency) continue;
      amounts.set(currency, (amounts.get(currency) ?? 0) + units * value * market.fx(underlyer.currency, currency));
    }
    return amounts;
  }

  #hedge(decision: Decision, date: string, under: string, hedge: Hedge, exposure: number): void {
    const { portfolio, orders } = decision;
    const { hedgeRebalanceThreshold = 0.02, customHedgeExposure } = this.options;
    const target = -exposure * (customHedgeExposure?.[under] ?? 1);
    const roll = hedge.rolls.findLast(({ tradeDate }) => tradeDate <= date) ?? hedge.rolls.at(0);
    const old = hedge.forward;
    if (roll && roll !== hedge.roll && date < roll.maturity) {
      const how = { ...AT_CLOSE, roll: old !== undefined };
      if (old && isOpenOn(old, date)) orders.targetUnits(old, 0, how);
      hedge.roll = roll;
      hedge.forward = cashSettledForward(this.env, { under, over: this.currency }, { ...roll, tradeDate: date });
      orders.targetUnits(hedge.forward, target, how);
    } else if (old && isOpenOn(old, date)) {
      const drift = Math.abs((portfolio.expectedUnits(old) - target) / capitalIn(under, this, decision));
      if (drift > hedgeRebalanceThreshold) orders.targetUnits(old, target, AT_CLOSE);
    }
  }
}
