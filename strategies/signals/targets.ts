import { TenorlineError, type Decision, type Frame, type Instrument, type OrderOptions } from 'tenorline';
import type { SignalOptions } from './options.js';

/** Turns rows of an allocation into orders. Columns that share an instrument add up. */
export class Targets {
  readonly #portfolio: { readonly instruments: readonly Instrument[]; readonly weights: Float64Array };
  /** The row last traded, by column. */
  readonly #row: Float64Array;
  /** Each column's place among the instruments. */
  readonly #places: readonly number[];

  constructor(
    private readonly allocations: Frame,
    byColumn: readonly Instrument[],
    private readonly options: SignalOptions,
  ) {
    const places = new Map<string, number>();
    const instruments = byColumn.filter(({ name }) => !places.has(name) && places.set(name, places.size));
    this.#places = byColumn.map(({ name }) => places.get(name)!);
    this.#row = new Float64Array(byColumn.length);
    const shared = instruments.length < byColumn.length;
    this.#portfolio = {
      instruments: Object.freeze(instruments),
      weights: shared ? new Float64Array(instruments.length) : this.#row,
    };
  }

  rebalance(decision: Decision, row: number, order: OrderOptions): void {
    const values = this.allocations.row(row, this.#row);
    if (values.includes(NaN)) for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) values[i] = 0;
    this.#addUp();
    if (this.options.thresholdFunction === undefined && this.options.unitType !== 'units') {
      decision.orders.targetWeights(this.#portfolio, order);
    } else {
      for (let i = 0; i < this.#portfolio.instruments.length; i++)
        if (this.#passes(decision, i)) this.#trade(decision, i, order);
    }
  }

  /** Takes one column's part out of its instrument, whatever the threshold. */
  close(decision: Decision, column: number, order: OrderOptions): void {
    this.#row[column] = 0;
    this.#addUp();
    this.#trade(decision, this.#places[column], order);
  }

  #addUp(): void {
    const { weights } = this.#portfolio;
    if (weights === this.#row) return;
    weights.fill(0);
    this.#places.forEach((place, column) => (weights[place] += this.#row[column]));
  }

  #passes(decision: Decision, place: number): boolean {
    const { thresholdFunction, unitType } = this.options;
    if (thresholdFunction === undefined) return true;
    const [instrument, target] = [this.#portfolio.instruments[place], this.#portfolio.weights[place]];
    const current = unitType === 'units' ? decision.portfolio.units(instrument) : this.#weightOf(decision, instrument);
    const answer: unknown = thresholdFunction({ instrument, target, current, decision });
    if (typeof answer === 'boolean') return answer;
    throw new TenorlineError(
      'INVALID_OPTION',
      `"thresholdFunction" gave ${String(answer)} for ${instrument.name} on ${decision.date}. It must give true or false.`,
    );
  }

  #weightOf({ portfolio }: Decision, instrument: Instrument): number {
    const { setWeightFromInitialCash, initialCash = 1000 } = this.options;
    return setWeightFromInitialCash ? portfolio.exposure(instrument) / initialCash : portfolio.weight(instrument);
  }

  #trade({ orders }: Decision, place: number, order: OrderOptions): void {
    const [instrument, target] = [this.#portfolio.instruments[place], this.#portfolio.weights[place]];
    if (this.options.unitType === 'units') orders.targetUnits(instrument, target, order);
    else orders.targetWeight(instrument, target, order);
  }
}
