import { missingFx } from '../../market/fx-rates.js';
import { internalsOf } from '../../market/market-data.js';
import { lendSeries } from '../../series/series.js';
import type { CostModel } from './costs.js';
import { Instrument, mechanicsOf } from './instrument.js';
import type { PriceSource } from './prices.js';

/** One unit of the currency `bought`, priced in another. An order for it moves two cash balances. */
export class FxSpot extends Instrument<{ readonly bought: string; readonly cash?: Instrument }> {
  protected override defaultName(): string {
    return `${this.options.bought}${this.currency} SPOT`;
  }

  override get group(): string {
    return 'FX';
  }

  /** A cash instrument that stands for the balance brings its own costs. */
  protected override costModel(): CostModel {
    const { cash } = this.options;
    return cash?.options.costs ?? this.env.costsFor(this) ?? (cash ? mechanicsOf(cash).costs() : this.defaultCosts());
  }

  protected override prices(): PriceSource {
    const track = internalsOf(this.env.market).fx.track(this.options.bought, this.currency);
    if (!track) throw missingFx(this.options.bought, this.currency, Infinity);
    return { series: lendSeries(track.index, track.values), knownAt: track.times };
  }
}
