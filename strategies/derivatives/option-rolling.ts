import {
  is,
  isoDate,
  Session,
  Strategy,
  TenorlineError,
  toDay,
  type Day,
  type Decision,
  type Instrument,
  type InstrumentLike,
  type Rules,
  type StrategyOptions,
  type Timeline,
} from 'tenorline';
import { EuropeanOption, Future, FXForward, type EuropeanOptionOptions } from 'tenorline/instruments';
import { cashSettledForward } from './forward-rolls.js';
import { basketSize, TARGET_TYPES, type OptionTargetType } from './option-targets.js';
import { AT_CLOSE, capitalIn, decisionTime, ROLL_DATE_RULES, rollDays, type RollDateOptions } from './rolling.js';

export type StrikeOptions = Pick<EuropeanOptionOptions, 'strike' | 'strikeType' | 'deltaType'>;

/** One option of a basket. It is struck at the close of the roll date. */
export interface OptionLeg extends StrikeOptions, Pick<EuropeanOptionOptions, 'optionType'> {
  /** For each basket. Negative is sold. Default 1. */
  readonly quantity?: number;
  /** Default: the strategy's. */
  readonly maturity?: string;
}

/** Give `underlyer` or `contractCode`. */
export interface OptionRollingOptions
  extends StrategyOptions, RollDateOptions, Pick<EuropeanOptionOptions, 'volatility' | 'dividendYield'> {
  /** An instrument, or a pair such as 'EURUSD'. */
  readonly underlyer?: InstrumentLike;
  /** A futures root. Each option is on the first contract that outlives it. */
  readonly contractCode?: string;
  /** A tenor, a date, 'ROLL' for the next roll date, or such as 'ROLL+1BD'. Default 'ROLL'. */
  readonly maturity?: string;
  readonly targetType?: OptionTargetType;
  /** Negative sells the basket. */
  readonly targetQuantity?: number;
  /** Whether options that are still alive are sold at a roll. Default true. */
  readonly closeOutAtRoll?: boolean;
  /** Trades the underlyer at each close against the delta of the close before. Default false. */
  readonly deltaHedging?: boolean;
}

const ROLL = /^ROLL(?:\+(\d+(?:BD|D|W|M|Y)))?$/;
const isMaturity = is.satisfying(
  'a tenor, a date, "ROLL" or such as "ROLL+1BD"',
  (value) =>
    typeof value === 'string' && (ROLL.test(value) || /^[1-9]\d*[DWMY]$/.test(value) || is.date.accepts(value)),
);
const { strike, strikeType, deltaType, optionType, volatility, dividendYield } = EuropeanOption.optionRules;
export const STRIKE_RULES: Rules = { strike, strikeType, deltaType };
export const isLegs = is.arrayOf(
  is.shape({ ...STRIKE_RULES, optionType, quantity: is.number(), maturity: isMaturity }),
);

/** Far enough ahead to find the roll after the end date. */
const HORIZON_DAYS = 800;

/** The options that a run has opened, and what it holds against them. */
export class OptionBook {
  /** With a twin of each that was struck a day sooner, which stands for it until it has a price. */
  readonly options = new Map<EuropeanOption, EuropeanOption | undefined>();
  readonly hedges = new Set<Instrument>();
}

/** Trades a basket of options at the close of each roll date. Sizes come from the close before. */
export abstract class OptionRollingStrategy<Own extends OptionRollingOptions> extends Strategy<Own> {
  static override readonly optionRules: Rules = {
    ...ROLL_DATE_RULES,
    volatility,
    dividendYield,
    underlyer: is.instrument,
    contractCode: is.string,
    maturity: isMaturity,
    targetType: is.oneOf(...TARGET_TYPES),
    targetQuantity: is.number(),
    closeOutAtRoll: is.boolean,
    deltaHedging: is.boolean,
  };

  protected abstract legs(decision: Decision): readonly OptionLeg[];

  /** What a subclass's options mean when they are left out. `cover` is the underlyer held for each option sold. */
  protected defaults(): RollDateOptions & { targetType: OptionTargetType; cover?: number } {
    return { targetType: 'Fixed' };
  }

  protected override validate(): void {
    super.validate();
    const { underlyer, contractCode, rollingFrequencies, customRollDates } = this.options;
    if ((underlyer === undefined) === (contractCode === undefined)) this.invalid('give "underlyer" or "contractCode".');
    if (rollingFrequencies && customRollDates)
      this.invalid('give "rollingFrequencies" or "customRollDates", not both.');
  }

  /** Undefined for a pair or a futures root. */
  private get asset(): Instrument | undefined {
    const { underlyer } = this.options;
    const isPair = typeof underlyer === 'string' && /^[A-Z]{6}$/.test(underlyer) && !this.env.find(underlyer);
    return isPair || underlyer === undefined ? undefined : this.resolve(underlyer);
  }

  /** That of the options. */
  protected override defaultCurrency(): string {
    const { contractCode, underlyer } = this.options;
    if (contractCode !== undefined) return this.env.market.contractSpec(contractCode).options.currency;
    return underlyer === undefined
      ? this.invalid('give "underlyer" or "contractCode".')
      : (this.asset?.currency ?? String(underlyer).slice(3));
  }

  get #session(): Session {
    const { contractCode } = this.options;
    if (contractCode !== undefined) return this.env.market.contractSpec(contractCode).session;
    return this.asset?.session ?? Session.of('NEW_YORK');
  }

  protected override initialize(timeline: Timeline): void {
    this.schedule(timeline, new OptionBook());
  }

  protected schedule(timeline: Timeline, book: OptionBook): void {
    const { customRollDates, rollingFrequencies = this.defaults().rollingFrequencies } = this.options;
    const session = this.#session;
    const { calendar } = session;
    const [first, end] = [calendar.days.following(toDay(timeline.firstTradeDate)), toDay(timeline.endDate)];
    const rolls = rollDays({ rollingFrequencies, customRollDates }, timeline, calendar, end + HORIZON_DAYS) ?? [first];
    for (const day of calendar.days.between(first, end)) {
      const roll = rolls.indexOf(day);
      if (roll < 0 && !this.options.deltaHedging) continue;
      // No sooner than the underlyer's open, when the day's split is known.
      timeline.at(Math.max(decisionTime(this.env, day, session), session.openOn(day)), (decision) => {
        for (const option of book.options.keys()) if (toDay(option.maturity) <= day) book.options.delete(option);
        if (roll >= 0) this.#roll(decision, book, day, rolls[roll + 1]);
        this.#tradeUnderlyers(decision, book, day, roll >= 0);
      });
    }
  }

  #option(leg: OptionLeg, day: Day, nextRoll: Day | undefined, decision: Decision): EuropeanOption {
    const { env, options } = this;
    const { quantity, maturity = options.maturity ?? 'ROLL', ...terms } = leg;
    const { calendar } = this.#session;
    const [tradeDate, roll] = [isoDate(day), ROLL.exec(maturity)];
    if (roll && nextRoll === undefined)
      this.invalid(`no roll follows ${tradeDate}, so "maturity" must be a tenor or a date.`);
    const expiry = roll
      ? calendar.advance(isoDate(nextRoll!), roll[1] ?? '0D')
      : maturity.includes('-')
        ? maturity
        : calendar.advance(tradeDate, maturity);
    const underlyer = options.underlyer ?? this.#future(decision, expiry);
    const { volatility, dividendYield } = options;
    return new EuropeanOption({ ...terms, env, underlyer, tradeDate, maturity: expiry, volatility, dividendYield });
  }

  #future({ market }: Decision, expiry: string): Future {
    const root = this.options.contractCode!;
    const future = market
      .contracts(root)
      .map((contract) => Future.of(root, contract, this.env))
      .find(
        ({ lastTradeDate, firstNoticeDate = lastTradeDate }) => expiry <= lastTradeDate && expiry <= firstNoticeDate,
      );
    if (future) return future;
    throw new TenorlineError(
      'MISSING_DATA',
      `${this.name}: no ${root} contract with a price lasts until ${expiry}. Shorten "maturity".`,
    );
  }

  #roll(decision: Decision, book: OptionBook, day: Day, nextRoll: Day | undefined): void {
    const { orders } = decision;
    const legs = this.legs(decision);
    const { targetType = this.defaults().targetType, targetQuantity = 1, closeOutAtRoll = true } = this.options;
    for (const [option, twin] of closeOutAtRoll ? book.options : []) {
      if (twin) orders.targetUnits(option, 0, { ...AT_CLOSE, roll: true });
    }
    if (legs.length === 0) return;
    const eve = isoDate(this.#session.calendar.days.add(day, -1));
    const options = legs.map((leg) => this.#option(leg, day, nextRoll, decision));
    const twins = options.map((option) => option.clone({ env: this.env.scope(), tradeDate: eve }));
    const size = basketSize(
      targetType,
      twins.map((twin, i) => [twin, legs[i].quantity ?? 1]),
    );
    if (size === 0)
      this.invalid(`the basket of ${isoDate(day)} has no ${targetType} to size it by. Use another "targetType".`);
    const baskets =
      (targetQuantity * (targetType.endsWith('NAV') ? capitalIn(options[0].currency, this, decision) : 1)) / size;
    options.forEach((option, i) => {
      book.options.set(option, twins[i]);
      orders.trade(option, baskets * (legs[i].quantity ?? 1), AT_CLOSE);
    });
  }

  /** A pair is hedged with a forward to the option's expiry, whose delta is 1 but for discounting. */
  #hedgeOf(option: EuropeanOption, book: OptionBook, day: Day): Instrument {
    const { underlyer, maturity } = option;
    if (typeof underlyer !== 'string') return underlyer;
    const known = [...book.hedges].find((hedge) => hedge instanceof FXForward && hedge.maturity === maturity);
    const pair = { under: underlyer.slice(0, 3), over: underlyer.slice(3) };
    return known ?? cashSettledForward(this.env, pair, { tradeDate: isoDate(day), maturity });
  }

  #tradeUnderlyers({ portfolio, orders, market, now }: Decision, book: OptionBook, day: Day, rolled: boolean): void {
    const { cover = 0 } = this.defaults();
    const { deltaHedging } = this.options;
    if (!deltaHedging && !(cover && rolled)) return;
    const lastClose = this.#session.closeOn(this.#session.calendar.days.add(day, -1));
    const targets = new Map([...book.hedges].map((hedge) => [hedge, 0]));
    for (const [option, twin] of book.options) {
      const units = portfolio.expectedUnits(option);
      const measured = units === 0 ? undefined : market.hasPrice(option) ? option : twin;
      if (!measured) continue;
      const hedge = this.#hedgeOf(option, book, day);
      const splitToday = option.sharesPerUnit() / option.sharesPerUnit(lastClose);
      const perUnit = deltaHedging
        ? (measured.metricsAt().delta * splitToday) / deltaOf(hedge, market.hasPrice(hedge))
        : cover * option.sharesPerUnit();
      book.hedges.add(hedge);
      targets.set(hedge, (targets.get(hedge) ?? 0) - units * perUnit);
    }
    for (const [hedge, units] of targets) {
      const settling = hedge instanceof FXForward && toDay(hedge.maturity) <= day;
      if (settling || now >= hedge.tradableUntil) book.hedges.delete(hedge);
      else orders.targetUnits(hedge, units, AT_CLOSE);
    }
  }
}

const deltaOf = (hedge: Instrument, priced: boolean): number =>
  hedge instanceof FXForward && priced ? hedge.metricsAt().delta : 1;
