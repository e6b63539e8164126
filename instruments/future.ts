import {
  checkOptions,
  currentEnvironment,
  Instrument,
  is,
  toDay,
  type ContractSpec,
  type CostModel,
  type Environment,
  type Holder,
  type InstrumentOptions,
  type LifecycleEvent,
  type PriceSource,
  type Rules,
  type Series,
  type Session,
  type Settlement,
} from 'tenorline';
import { DeliveryBasket, SPOT_DV01_RULES, type SpotDv01Options } from './pricing/bond-future.js';

export interface FutureOptions extends InstrumentOptions {
  /** The market's root, such as 'CL'. */
  readonly contractCode: string;
  /** The delivery month, as 'YYYY-MM'. */
  readonly contract: string;
}

/** One futures contract, named like 'CL 2024-03'. Units are contracts, and gains go to cash at each close. */
export class Future extends Instrument<FutureOptions> {
  static override readonly optionRules: Rules = {
    contractCode: is.required(is.string),
    contract: is.required(is.contractMonth),
  };

  /** The registered contract, made with the default options if there is none yet. */
  static of(contractCode: string, contract: string, env: Environment = currentEnvironment()): Future {
    const known = env.find(`${contractCode} ${contract}`);
    return known instanceof Future ? known : new Future({ env, contractCode, contract });
  }

  get spec(): ContractSpec {
    return this.env.market.contractSpec(this.options.contractCode);
  }

  get lastTradeDate(): string {
    return this.spec.expiry(this.options.contract).lastTrade;
  }

  get firstNoticeDate(): string | undefined {
    return this.spec.expiry(this.options.contract).firstNotice;
  }

  /** Of a bond future: what one contract gains if yields fall by a basis point, at each of its prices. */
  spotDv01(options: SpotDv01Options = {}): Series {
    const { contractCode, contract } = this.options;
    const basket = new DeliveryBasket(contractCode, contract, checkOptions('spotDv01', options, SPOT_DV01_RULES));
    const history = this.history().slice(options.startDate, options.endDate);
    return history.map((price, row) => this.multiplier * basket.dv01(history.index.day(row), price));
  }

  protected override validate(): void {
    const { root, currency } = this.spec.options;
    this.spec.expiry(this.options.contract);
    if (this.currency !== currency) this.invalid(`${root} trades in ${currency}, not ${this.currency}.`);
  }

  protected override defaultCurrency(): string {
    return this.spec.options.currency;
  }

  protected override defaultName(): string {
    return `${this.options.contractCode} ${this.options.contract}`;
  }

  protected override defaultSession(): Session {
    return this.spec.session;
  }

  protected override defaultCosts(): CostModel {
    return { bps: 0.5 };
  }

  override get settlement(): Settlement {
    return 'margined';
  }

  override get multiplier(): number {
    return this.spec.options.multiplier;
  }

  override get group(): string {
    return this.options.contractCode;
  }

  override get tickSize(): number | undefined {
    return this.options.tickSize ?? this.spec.options.tickSize;
  }

  override get lotSize(): number {
    return this.options.lotSize ?? 1;
  }

  override get tradableUntil(): number {
    return this.session.closeOn(toDay(this.lastTradeDate));
  }

  protected override prices(): PriceSource {
    return { bars: this.defaultName(), lastDate: this.lastTradeDate };
  }

  protected override *lifecycle(): Iterable<LifecycleEvent> {
    const { firstNoticeDate, lastTradeDate, name } = this;
    const delivered = !this.spec.options.cashSettled;
    if (delivered && firstNoticeDate !== undefined && firstNoticeDate <= lastTradeDate) {
      const notice = `${name} was held long past its first notice date, ${firstNoticeDate}, and could have been delivered.`;
      yield {
        time: this.session.closeOn(toDay(firstNoticeDate)) + 1,
        apply: (holder) => void (holder.units > 0 && holder.warn(notice)),
      };
    }
    const expire = (holder: Holder): void => {
      if (holder.units === 0) return holder.close('expiry', NaN);
      if (delivered)
        holder.warn(`${name} was held into delivery on ${lastTradeDate}. It was closed at its last price.`);
      else if (!this.dataAvailable(lastTradeDate))
        holder.warn(`${name} expired on ${lastTradeDate} at an older price.`);
      holder.close('expiry', this.price());
    };
    yield { time: this.tradableUntil + 1, apply: expire };
  }
}
