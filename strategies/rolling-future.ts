import {
  is,
  isoDate,
  Strategy,
  toDay,
  type Calendar,
  type Day,
  type Decision,
  type Instrument,
  type OrderOptions,
  type Rules,
  type Series,
  type StrategyOptions,
  type Timeline,
} from 'tenorline';
import { Future, type SpotDv01Options } from 'tenorline/instruments';
import { rolledDv01 } from './derivatives/rolled-dv01.js';
import { ROLL_RULES, rollOptionsFault, type RollDay, type RollOptions } from './rolls/options.js';
import { RollPlan, type RollStep } from './rolls/roll-plan.js';

export interface RollingFutureOptions extends StrategyOptions, RollOptions {
  /** Holds this many contracts, rather than as many as the strategy is worth. */
  readonly fixedContracts?: number;
}

/** Holds a futures market at a notional equal to its value, and rolls by a rule. It resizes only when it rolls. */
export class RollingFutureStrategy extends Strategy<RollingFutureOptions> {
  static override readonly optionRules: Rules = { ...ROLL_RULES, fixedContracts: is.number() };

  protected override validate(): void {
    super.validate();
    const fault = rollOptionsFault(
      this.options,
      this.env.market.contractSpec(this.options.contractCode).options.sector,
    );
    if (fault) this.invalid(fault);
  }

  /** That of the contracts. */
  protected override defaultCurrency(): string {
    return this.env.market.contractSpec(this.options.contractCode).options.currency;
  }

  protected override defaultName(): string {
    const { contractCode, customRollTable, rollingRule = customRollTable ? 'custom' : 'front' } = this.options;
    const [currency, ...rest] = super.defaultName().split(' ');
    return [currency, contractCode, rollingRule, ...rest].join(' ').toUpperCase();
  }

  protected override defaultCalendar(): Calendar {
    return this.env.market.contractSpec(this.options.contractCode).session.calendar;
  }

  /** Known without a build. */
  override get calendar(): Calendar {
    return this.options.calendar === undefined ? this.defaultCalendar() : super.calendar;
  }

  #plan(): RollPlan {
    return new RollPlan(this.env, this.options, toDay(this.startDate), toDay(this.endDate));
  }

  /** Every roll day, in the form that `customRollTable` takes. */
  get rollingTable(): RollDay[] {
    return this.#plan().table;
  }

  /** Of a bond future: what one contract, blended as the roll is, gains if yields fall by a basis point. */
  spotDv01(options: SpotDv01Options = {}): Series {
    const plan = this.#plan();
    return rolledDv01(this.env, this.options.contractCode, this.dailyHistory(), (day) => plan.weightsOn(day), options);
  }

  #future(contract: string): Future {
    return Future.of(this.options.contractCode, contract, this.env);
  }

  protected override universe(): readonly Instrument[] {
    const plan = this.#plan();
    const contracts = [
      ...plan.weightsOn(toDay(this.startDate)).map(([held]) => held),
      ...plan.steps.map(({ to }) => to),
    ];
    return [...new Set(contracts)].map((contract) => this.#future(contract));
  }

  protected override initialize(timeline: Timeline): void {
    const plan = this.#plan();
    if (plan.warning) this.warn(plan.warning);
    const firstDay = toDay(timeline.firstTradeDate);
    const contract = plan.stepAsOf(firstDay)?.to ?? plan.weightsOn(firstDay)[0][0];
    timeline.at(this.#decisionTime(plan, firstDay, contract), (decision) =>
      this.#open(decision, contract, 1, { type: 'close' }),
    );
    // A roll that is under way by the first trade is skipped: the strategy starts in its new contract.
    const steps = plan.steps.filter(({ day }) => day > firstDay);
    const begun = steps.findIndex(({ before }) => before === 0);
    for (const step of begun < 0 ? [] : steps.slice(begun)) {
      timeline.at(this.#decisionTime(plan, step.day, step.to), (decision) => this.#roll(decision, step));
    }
  }

  /** The desk's open, or else just before the price that is wanted: an Asian close, or one bar among many. */
  #decisionTime(plan: RollPlan, day: Day, contract: string): number {
    const justBefore = plan.executionOn(day) - 1;
    const intraday = this.#future(contract).availableDataPoints.includes('INTRADAY');
    if (intraday) return justBefore;
    if (justBefore >= plan.spec.session.closeOn(day)) {
      this.invalid(`"executionTime" is after the close of ${isoDate(day)}, which is the only price of that day.`);
    }
    return Math.min(this.env.tradingManager.openOn(day), justBefore);
  }

  #open({ market, orders }: Decision, contract: string, share: number, how: OrderOptions): void {
    const future = this.#future(contract);
    const { fixedContracts } = this.options;
    if (fixedContracts !== undefined) orders.trade(future, share * fixedContracts, how);
    // Some data starts a contract on the very day that it is rolled into.
    else
      orders.tradeWeight(future, share, how.roll && !market.hasPrice(future) ? { ...how, sizing: 'execution' } : how);
  }

  #roll(decision: Decision, { from, to, before, after }: RollStep): void {
    const how = { type: 'close', roll: true } as const;
    const old = this.#future(from);
    decision.orders.targetUnits(old, (decision.portfolio.expectedUnits(old) * (1 - after)) / (1 - before), how);
    const { fixedContracts } = this.options;
    // Aiming at the total keeps whole contracts from being lost to rounding, a part each day.
    if (fixedContracts !== undefined) decision.orders.targetUnits(this.#future(to), after * fixedContracts, how);
    else if (!this.options.roundLots) this.#open(decision, to, after - before, how);
    else
      decision.orders.targetWeight(
        this.#future(to),
        after,
        decision.market.hasPrice(this.#future(to)) ? how : { ...how, sizing: 'execution' },
      );
  }
}
