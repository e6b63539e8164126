import { Calendar, Instrument, toDay, type PriceSource, type Rules, type Settlement } from 'tenorline';

/** A currency balance, named like 'EUR CASH'. An order for it is a spot trade against the strategy's currency. */
export class Cash extends Instrument {
  static override readonly optionRules: Rules = {};

  override get settlement(): Settlement {
    return 'cash';
  }

  protected override defaultName(): string {
    return `${this.currency} CASH`;
  }

  protected override prices(): PriceSource {
    return { dates: Calendar.of('WEEKENDS').days.between(0, toDay(this.env.date)), model: () => 1 };
  }
}
