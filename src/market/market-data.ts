import { TenorlineError } from '../base/errors.js';
import { remember } from '../base/memo.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { lastAtOrBefore } from '../base/search.js';
import { suggest } from '../base/spelling.js';
import { lendFrame, type Frame } from '../series/frame.js';
import { lendSeries, type Series } from '../series/series.js';
import { clock, requirePast } from '../time/clock.js';
import type { DataPoint } from '../time/data-point.js';
import { DAY_MS, isoDate, toDay } from '../time/dates.js';
import { instantOrEndOfDay, type TimeLike } from '../time/instants.js';
import { BUILT_IN_CONTRACTS } from './built-in-contracts.js';
import { ContractSpec, type ContractSpecOptions } from './contract-spec.js';
import { conventionsOf, type RateConventionChanges, type RateConventions } from './curves/conventions.js';
import { asDay } from './curves/discount-curve.js';
import {
  curveDataset,
  fixingsDataset,
  forwardPointsDataset,
  volatilityDataset,
  type CurveInput,
  type QuoteTableInput,
} from './curves/inputs.js';
import { RatesData } from './curves/rates-data.js';
import { MarketSnapshot, type SnapshotOptions } from './curves/snapshot.js';
import {
  DatasetStore,
  digestOf,
  indexOf,
  knownTimes,
  requireHindsight,
  type Dataset,
  type DatasetKind,
  type LazySource,
} from './dataset.js';
import { FxRates, missingFx } from './fx-rates.js';
import {
  barsDataset,
  futuresDatasets,
  IndexParser,
  quotesDataset,
  type BarsInput,
  type FuturesInput,
  type QuotesInput,
} from './inputs.js';
import { seriesDataset, vintageAt, type PublishedInput } from './vintages.js';

const isPair = is.satisfying(
  'two currency codes such as "EURUSD"',
  (pair) => typeof pair === 'string' && /^([A-Z]{3})(?!\1)[A-Z]{3}$/.test(pair),
);

const SNAPSHOT_RULES = { at: is.anything, date: is.anything, warn: is.function, maxStaleDays: is.anything };

/** The unguarded tables behind a market, for the framework's own readers. */
export let internalsOf: (market: MarketData) => {
  readonly store: DatasetStore;
  readonly fx: FxRates;
  readonly rates: RatesData;
};

/** The instant that a read stops at: `at` (a bare date is its end in UTC), or else the clock. */
export function readingTime(subject: string, at?: TimeLike): number {
  return at === undefined ? clock.now : requirePast(instantOrEndOfDay(at, 'UTC'), subject);
}

/**
 * Prices and other data, each value with the instant at which it became known. Inputs are copied.
 * While a strategy runs, every read stops at its clock.
 */
export class MarketData {
  /** Says where the data comes from, wherever results are shown. */
  readonly description: string | undefined;
  readonly #store = new DatasetStore();
  readonly #fx = new FxRates(this.#store);
  readonly #rates = new RatesData(this.#store, this.#fx);
  readonly #parser = new IndexParser();
  readonly #specs = new Map<string, ContractSpec>();

  static {
    internalsOf = (market) => ({ store: market.#store, fx: market.#fx, rates: market.#rates });
  }

  constructor(options: { readonly description?: string } = {}) {
    this.description = checkArgument(
      'MarketData',
      'options',
      options,
      is.shape({ description: is.string }),
    ).description;
  }

  /** A market over the result of `datasets()`, which is shared, not copied. */
  static fromDatasets(datasets: Iterable<Dataset>, options?: { readonly description?: string }): MarketData {
    const market = new MarketData(options);
    for (const dataset of datasets) market.#store.add(dataset);
    return market;
  }

  addBars(ticker: string, bars: BarsInput): this {
    this.#store.add(barsDataset(checkArgument('addBars', 'ticker', ticker, is.string), bars, this.#parser));
    return this;
  }

  /** Each contract's bars go under a name such as 'CL 2024-03'. */
  addFutures(root: string, bars: FuturesInput): this {
    const datasets = futuresDatasets(checkArgument('addFutures', 'root', root, is.string), bars, this.#parser);
    for (const { key } of datasets) this.#store.requireNew('bars', key);
    for (const dataset of datasets) this.#store.add(dataset);
    return this;
  }

  /** Adds a futures market, or changes the given terms of a built-in one. */
  addContractSpec(spec: Partial<ContractSpecOptions> & { readonly root: string }): this {
    const given = Object.entries(spec).filter(([, value]) => value !== undefined);
    const terms = { ...BUILT_IN_CONTRACTS.find(({ root }) => root === spec.root), ...Object.fromEntries(given) };
    const meta = JSON.parse(JSON.stringify(new ContractSpec(terms as ContractSpecOptions).options)) as Dataset['meta'];
    this.#store.add({ kind: 'spec', key: spec.root, stamps: new Float64Array(), intraday: false, columns: {}, meta });
    this.#specs.delete(spec.root);
    return this;
  }

  /** 'EURUSD' is dollars per euro. Inverse and cross rates follow. */
  addFx(pair: string, quotes: QuotesInput | Series): this {
    this.#store.add(quotesDataset('fx', checkArgument('addFx', 'pair', pair, isPair), quotes, this.#parser));
    this.#fx.forget();
    this.#rates.forget();
    return this;
  }

  /** The overnight rate that cash earns, as a decimal, dated by the day it applies to. */
  addRate(currency: string, quotes: QuotesInput | Series): this {
    return this.#addRates(
      quotesDataset('rate', checkArgument('addRate', 'currency', currency, is.currency), quotes, this.#parser),
    );
  }

  #addRates(dataset: Dataset): this {
    this.#store.add(dataset);
    this.#rates.forget();
    return this;
  }

  /**
   * Daily par rates by tenor, or ready-made curves, under a name such as 'USD OIS', 'USD IBOR', 'EUR IBOR 3M',
   * 'USD DEPOSIT', 'USD GOVERNMENT', 'EUR BASIS' or 'EUR FX'.
   */
  addCurve(name: string, quotes: CurveInput): this {
    return this.#addRates(curveDataset(name, quotes));
  }

  /** The fixings of an index such as 'SOFR' or 'EURIBOR6M', as decimals, or of a pair such as 'USDBRL'. */
  addFixings(index: string, fixings: QuotesInput | Series): this {
    return this.#addRates(fixingsDataset(checkArgument('addFixings', 'index', index, is.string), fixings));
  }

  /** Forward less spot by tenor, in the pair's own units rather than pips. One side is USD. */
  addForwardPoints(pair: string, points: QuoteTableInput | Frame): this {
    return this.#addRates(forwardPointsDataset(checkArgument('addForwardPoints', 'pair', pair, isPair), points));
  }

  /** Implied volatility as a decimal: flat, or in columns such as '1M', '1M 95%' and '2024-03-15 4500'. */
  addVolatility(name: string, quotes: QuotesInput | Series | QuoteTableInput | Frame): this {
    return this.#addRates(volatilityDataset(checkArgument('addVolatility', 'name', name, is.string), quotes));
  }

  /** Gives a currency's swap, bond and settlement conventions, or changes the given terms of built-in ones. */
  addRateConventions(currency: string, changes: RateConventionChanges): this {
    const key = checkArgument('addRateConventions', 'currency', currency, is.currency);
    checkArgument('addRateConventions', 'the conventions', changes, is.recordOf(is.recordOf(is.anything)));
    const meta = { ...conventionsOf(key, changes) };
    return this.#addRates({
      kind: 'rateConventions',
      key,
      stamps: new Float64Array(),
      intraday: false,
      columns: {},
      meta,
    });
  }

  /** Any other series, with its publication delay or its revisions. */
  addSeries(name: string, series: PublishedInput | Series): this {
    this.#store.add(seriesDataset(checkArgument('addSeries', 'name', name, is.string), series));
    return this;
  }

  addLazy(source: LazySource): this {
    this.#store.addLazy(source);
    this.#fx.forget();
    this.#rates.forget();
    return this;
  }

  /** The names of one kind of data: 'bars', 'fx', 'rate', 'series' and so on. */
  names(kind: DatasetKind): string[] {
    return this.#store.keys(kind);
  }

  has(kind: DatasetKind, name: string): boolean {
    return this.#store.find(kind, name) !== undefined;
  }

  /** The date of the latest row of any data. */
  get lastDate(): string | undefined {
    const day = this.#store.lastDay;
    return Number.isFinite(day) ? isoDate(day) : undefined;
  }

  /** One whole table. Refused while a strategy runs, outside `withHindsight`. */
  dataset(kind: DatasetKind, name: string): Dataset {
    requireHindsight(`The dataset "${name}"`);
    return this.#store.get(kind, name);
  }

  /** Every table, or with `loadedOnly` those that lazy sources have been asked for so far. */
  datasets({ loadedOnly = false } = {}): Dataset[] {
    requireHindsight('A dataset');
    return this.#store.all(loadedOnly);
  }

  /** A digest of `datasets()`: the same for the same data. */
  hash(options?: { loadedOnly?: boolean }): string {
    return digestOf(this.datasets(options));
  }

  #knownRows(dataset: Dataset, at: TimeLike | undefined): Frame {
    const index = indexOf(dataset);
    const spec = isContractKey(dataset.key) ? this.#findSpec(dataset.key.split(' ')[0]) : undefined;
    const times = knownTimes(index, dataset.meta.dataPoint as DataPoint | undefined, spec?.session);
    return lendFrame(index, Object.entries(dataset.columns)).head(
      lastAtOrBefore(times, readingTime(dataset.key, at)) + 1,
    );
  }

  /** The raw bars, a daily one counting as known at 16:00 New York or its futures market's close. */
  bars(ticker: string, at?: TimeLike): Frame {
    return this.#knownRows(this.#store.get('bars', ticker), at);
  }

  rates(currency: string, at?: TimeLike): Series {
    return this.#knownRows(this.#store.get('rate', currency), at).column('values').rename(currency);
  }

  /** The series as it stood at `at`, or as it stands now. */
  series(name: string, at?: TimeLike): Series {
    return vintageAt(this.#store.get('series', name), readingTime(name, at));
  }

  /** Units of `to` per unit of `from`, through time. */
  fxHistory(from: string, to: string, at?: TimeLike): Series {
    const track = this.#fx.track(from, to);
    const time = readingTime(from + to, at);
    if (!track) throw missingFx(from, to, time);
    return lendSeries(track.index, track.values, from + to).head(lastAtOrBefore(track.times, time) + 1);
  }

  /** The last known units of `to` per unit of `from`. */
  fx(from: string, to: string, at?: TimeLike): number {
    if (from === to) return 1;
    const track = this.#fx.track(from, to);
    const time = readingTime(from + to, at);
    const rate = track?.values[lastAtOrBefore(track.times, time)];
    if (rate === undefined) throw missingFx(from, to, time);
    return rate;
  }

  rateConventions(currency: string): RateConventions {
    return this.#rates.conventions(currency);
  }

  /** The curves, fixings, forwards and volatilities of one valuation. */
  snapshot(options: SnapshotOptions = {}): MarketSnapshot {
    const { at = clock.now === Infinity ? this.lastDate : undefined, date } = checkOptions(
      'snapshot',
      options,
      SNAPSHOT_RULES,
    );
    const time = readingTime('A market snapshot', at);
    if (time === Infinity) throw new TenorlineError('MISSING_DATA', 'The market is empty. Add data first.');
    return new MarketSnapshot(this.#rates, date === undefined ? Math.floor(time / DAY_MS) : asDay(date), time, options);
  }

  #findSpec(root: string): ContractSpec | undefined {
    const terms =
      (this.#store.find('spec', root)?.meta as ContractSpecOptions | undefined) ??
      BUILT_IN_CONTRACTS.find((spec) => spec.root === root);
    return terms && remember(this.#specs, root, () => new ContractSpec(terms));
  }

  contractSpec(root: string): ContractSpec {
    const spec = this.#findSpec(root);
    if (spec) return spec;
    const known = new Set([...BUILT_IN_CONTRACTS.map((one) => one.root), ...this.names('spec')]);
    throw new TenorlineError(
      'UNKNOWN_NAME',
      `No futures market is named "${root}". Add it with market.addContractSpec. ${suggest(root, known)}`,
    );
  }

  /** The delivery months that have had a price and have not expired, nearest first. With no time at all, every one. */
  contracts(root: string, at?: TimeLike): string[] {
    this.#store.load('futures', root);
    const time = readingTime(`The chain of ${root}`, at);
    const months = this.names('bars').flatMap((key) =>
      key.slice(0, -8) === root && isContractKey(key) ? [key.slice(-7)] : [],
    );
    if (time === Infinity) return months;
    const spec = this.contractSpec(root);
    return months.filter((month) => {
      const { stamps, intraday } = this.#store.get('bars', `${root} ${month}`);
      const listed = intraday ? stamps[0] : spec.session.closeOn(stamps[0] / DAY_MS);
      return listed <= time && time <= spec.session.closeOn(toDay(spec.expiry(month).lastTrade));
    });
  }
}

const isContractKey = (key: string): boolean => / \d{4}-\d\d$/.test(key);
