// An instrument of your own says how it is priced and what happens to its holder. This one is a discount bill.
// The market is synthetic: the rates are random.
import { pathToFileURL } from 'node:url';
import { init, Instrument, is, toDay, type LifecycleEvent, type PriceSource, type Rules } from 'tenorline';
import { demoMarket } from 'tenorline/demo';
import { ReinvestmentStrategy } from 'tenorline/strategies';

/** Pays 100 at maturity. Until then it is discounted at the overnight rate. */
export class Bill extends Instrument<{ issueDate: string; maturity: string }> {
  static override readonly optionRules: Rules = { issueDate: is.required(is.date), maturity: is.required(is.date) };

  override get tradableUntil(): number {
    return this.session.closeOn(toDay(this.options.maturity));
  }

  protected override prices(): PriceSource {
    const { issueDate, maturity } = this.options;
    return {
      dates: this.calendar.businessDays(issueDate, maturity),
      // The clock stands at the day being priced, so the last rate is that day's.
      model: (day) => 100 / (1 + (this.env.market.rates(this.currency).last()! * (toDay(maturity) - day)) / 360),
    };
  }

  protected override lifecycle(): LifecycleEvent[] {
    return [{ time: this.tradableUntil, apply: (holder) => holder.close('redemption', 100) }];
  }
}

export function holdToMaturity(): ReinvestmentStrategy {
  const bill = new Bill({ ticker: 'BILL', currency: 'USD', issueDate: '2023-01-03', maturity: '2023-06-30' });
  const span = { startDate: '2023-01-03', endDate: '2023-07-31' };
  return new ReinvestmentStrategy({ ...span, underlyer: bill, initialShares: 10, totalReturn: false });
}

export function main(print: (line: string) => void = console.log): ReinvestmentStrategy {
  init({ market: demoMarket() });
  const strategy = holdToMaturity();
  print('Synthetic market. The journal:');
  for (const { date, kind, amount } of strategy.ledger.entries()) print(`${date} ${kind} ${amount.toFixed(2)}`);
  return strategy;
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) main();
