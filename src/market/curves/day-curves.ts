// Chooses the quotes behind each curve of one valuation, and builds it once.
import { TenorlineError } from '../../base/errors.js';
import { lastAtOrBefore } from '../../base/search.js';
import { DAY_MS, isoDate, type Day } from '../../time/dates.js';
import { yearsBetween } from '../../time/day-count.js';
import { missingFx } from '../fx-rates.js';
import { fitIbor, fitOis, fitParYields, tenorEnd, type IborQuote, type ParQuote } from './bootstrap.js';
import { moneyMarketDayCount, requirePart, type IndexTenor } from './conventions.js';
import { lastNodeOf, lendCurve, type DiscountCurve } from './discount-curve.js';
import { fitBasis, fitOutrights, outrightsOf, withDifferential } from './fx-curve.js';
import { FRESH_DAYS, quoteRow, type QuoteRow } from './quote-rows.js';
import type { RatesData } from './rates-data.js';

/** The oldest quote behind a result. */
export interface Source {
  readonly name: string;
  readonly day: Day;
}

export interface BuiltCurve {
  readonly curve: DiscountCurve;
  /** Beyond this day it is extrapolated. */
  readonly lastPillar: Day;
  readonly source: Source;
  /** What a user of it should be told. */
  readonly notes: readonly string[];
}

const parQuotes = ({ quotes }: QuoteRow): ParQuote[] => quotes.map(([tenor, rate]) => ({ tenor, rate }));
const sourceOf = ({ dataset: { kind, key }, day }: QuoteRow): Source => ({
  name: `${key} ${kind === 'curve' ? 'quotes' : kind === 'rate' ? 'overnight rates' : 'forward points'}`,
  day,
});
const noted = (built: BuiltCurve, note: string): BuiltCurve => ({ ...built, notes: [...built.notes, note] });

function built(
  curve: DiscountCurve,
  rows: readonly (QuoteRow | undefined)[],
  parts: readonly BuiltCurve[] = [],
): BuiltCurve {
  const sources = [...rows.flatMap((row) => (row ? [sourceOf(row)] : [])), ...parts.map(({ source }) => source)];
  return {
    curve,
    lastPillar: lastNodeOf(curve),
    source: sources.reduce((oldest, one) => (one.day < oldest.day ? one : oldest)),
    notes: [...new Set(parts.flatMap(({ notes }) => notes))],
  };
}

/** The curves of one date, from the quotes that are known at one instant. */
export class DayCurves {
  readonly #built = new Map<string, BuiltCurve | undefined>();

  constructor(
    private readonly data: RatesData,
    private readonly day: Day,
    private readonly time: number,
  ) {}

  #once<T extends BuiltCurve | undefined>(key: string, make: () => T): T {
    if (!this.#built.has(key)) this.#built.set(key, make());
    return this.#built.get(key) as T;
  }

  #row(key: string, kind = 'curve'): QuoteRow | undefined {
    return quoteRow(this.data.store.find(kind, key), this.day, this.time);
  }

  #fresh<T extends { readonly day: Day }>(row: T | undefined): T | undefined {
    return row && this.day - row.day <= FRESH_DAYS ? row : undefined;
  }

  #missing(what: string, remedy: string): never {
    throw new TenorlineError('MISSING_DATA', `No ${what} is known on ${isoDate(this.day)}. Add ${remedy}.`);
  }

  /** A ready-made curve keeps its shape if it is used on a later day. */
  #given(row: QuoteRow): BuiltCurve {
    const nodes = row.quotes.map(([days, factor]) => [this.day + parseInt(days), Math.log(factor)]);
    const sorted = [[this.day, 0], ...nodes.sort((a, b) => a[0] - b[0])];
    const days = sorted.map(([day]) => day);
    return built(
      lendCurve(
        days,
        Float64Array.from(sorted, ([, log]) => log),
      ),
      [row],
    );
  }

  /** `name` is a currency for its discount curve, or such as 'USD OIS', 'USD IBOR 3M', 'USD GOVERNMENT' or 'EUR FX'. */
  get(name: string): BuiltCurve {
    return this.#once(name, () => {
      const match = /^([A-Z]{3})(?: (OIS|GOVERNMENT|FX|IBOR)(?:(?<=IBOR) (1M|3M|6M|1Y))?)?$/.exec(name);
      if (!match) {
        const examples = '"USD", "USD OIS", "USD IBOR 3M", "USD GOVERNMENT" or "EUR FX"';
        throw new TenorlineError('UNKNOWN_NAME', `"${name}" is not the name of a curve, such as ${examples}.`);
      }
      const [, currency, type, tenor] = match;
      if (type === undefined) return this.#discount(currency);
      if (type === 'IBOR') return this.#projection(currency, tenor as IndexTenor | undefined);
      if (type === 'FX') return this.#fx(currency);
      if (type === 'GOVERNMENT') return this.#government(currency);
      const discount = this.get(currency);
      if (discount.curve !== this.#single(currency, true)?.curve) return discount;
      return noted(
        discount,
        `There are no ${currency} OIS quotes, so overnight rates are projected on the IBOR curve.`,
      );
    });
  }

  #ois(currency: string, fresh: boolean): BuiltCurve | undefined {
    const name = `${currency} OIS`;
    const row = fresh ? this.#fresh(this.#row(name)) : this.#row(name);
    if (!row) return undefined;
    return this.#once(`quoted ${name}`, () => {
      if (row.dataset.meta.nodes) return this.#given(row);
      const terms = requirePart(currency, this.data.conventions(currency), 'ois');
      return built(fitOis(name, this.day, terms, parQuotes(row)), [row]);
    });
  }

  #iborRows(currency: string, tenor: IndexTenor): [swaps?: QuoteRow, deposits?: QuoteRow] {
    const usual = this.data.conventions(currency).ibor?.indexTenor === tenor;
    const swaps = this.#row(`${currency} IBOR ${tenor}`) ?? (usual ? this.#row(`${currency} IBOR`) : undefined);
    const deposits = this.#row(`${currency} DEPOSIT`);
    return [swaps, swaps ? this.#fresh(deposits) : usual ? deposits : undefined];
  }

  #ibor(currency: string, tenor: IndexTenor, discount?: BuiltCurve): BuiltCurve | undefined {
    const [swaps, deposits] = this.#iborRows(currency, tenor);
    if (!swaps && !deposits) return undefined;
    const name = `${currency} IBOR ${tenor}`;
    return this.#once(`${discount ? 'dual' : 'single'} ${name}`, () => {
      if (swaps?.dataset.meta.nodes) return this.#given(swaps);
      const quotes = (swaps?.quotes ?? []).map(([column, rate]): IborQuote => {
        const [startMonths, endMonths] = column.split('x').map(Number);
        return column.includes('x')
          ? { type: 'FRA', startMonths, endMonths, rate }
          : { type: 'SWAP', tenor: column, rate };
      });
      // A deposit longer than the index carries another credit premium, and one as long as a swap is the same pillar.
      const swapEnds = quotes.flatMap((quote) => (quote.type === 'SWAP' ? [tenorEnd(0, quote.tenor)] : []));
      for (const [length, rate] of deposits?.quotes ?? []) {
        const end = tenorEnd(0, length);
        if (!swaps || (end <= tenorEnd(0, tenor) && !swapEnds.includes(end)))
          quotes.push({ type: 'DEPOSIT', tenor: length, rate });
      }
      const terms = { ...requirePart(currency, this.data.conventions(currency), 'ibor'), indexTenor: tenor };
      return built(fitIbor(name, this.day, terms, quotes, discount?.curve), [swaps, deposits], discount && [discount]);
    });
  }

  /** The IBOR curve that discounts its own swaps. */
  #single(currency: string, onlyWithoutOis = false, fresh = false): BuiltCurve | undefined {
    const tenor = this.data.conventions(currency).ibor?.indexTenor;
    if (!tenor || (onlyWithoutOis && this.#ois(currency, true))) return undefined;
    const [swaps, deposits] = this.#iborRows(currency, tenor);
    return fresh && !this.#fresh(swaps ?? deposits) ? undefined : this.#ibor(currency, tenor);
  }

  #flat(currency: string): BuiltCurve | undefined {
    const row = this.#row(currency, 'rate');
    if (!row) return undefined;
    return this.#once(`flat ${currency}`, () => {
      const oneDay = yearsBetween(moneyMarketDayCount(currency, this.data.conventions(currency)), 0, 1);
      const logs = Float64Array.of(0, -365 * Math.log1p(row.quotes[0][1] * oneDay));
      const note = `With no current ${currency} curve quotes, the ${currency} curve is flat at the overnight rate.`;
      return { ...noted(built(lendCurve([this.day, this.day + 365], logs), [row]), note), lastPillar: Infinity };
    });
  }

  /** The best kind of curve with fresh quotes, or else the kind that was quoted last. */
  #discount(currency: string): BuiltCurve {
    const ois = this.#ois(currency, true);
    if (ois) return ois;
    const single = this.#single(currency, false, true);
    const ended = this.#row(`${currency} OIS`);
    if (single && !ended) return single;
    if (single)
      return noted(single, `The ${currency} OIS quotes stop on ${isoDate(ended!.day)}; the IBOR curve takes over.`);
    const flat = this.#flat(currency);
    if (flat && this.#fresh(flat.source)) return flat;
    const old = [this.#ois(currency, false), this.#single(currency), flat].filter((one) => one !== undefined);
    const remedy = `quotes with market.addCurve("${currency} OIS", …), or an overnight rate with market.addRate`;
    return old.sort((a, b) => b.source.day - a.source.day)[0] ?? this.#missing(`${currency} curve`, remedy);
  }

  #projection(currency: string, wanted: IndexTenor | undefined): BuiltCurve {
    const usual = requirePart(currency, this.data.conventions(currency), 'ibor').indexTenor;
    const tenor = wanted ?? usual;
    const discount = this.#ois(currency, true) ?? (tenor === usual ? undefined : this.#single(currency, false, true));
    const own = this.#ibor(currency, tenor, discount);
    if (own) return own;
    const standIn = tenor === usual ? currency : `${currency} IBOR ${usual}`;
    return noted(
      this.get(standIn),
      `There are no ${currency} IBOR ${tenor} quotes, so the ${standIn} curve projects it.`,
    );
  }

  #government(currency: string): BuiltCurve {
    const name = `${currency} GOVERNMENT`;
    const row = this.#row(name);
    if (!row)
      return noted(this.get(currency), `There are no ${name} quotes, so bonds are priced on the ${currency} curve.`);
    if (row.dataset.meta.nodes) return this.#given(row);
    const { frequency } = requirePart(currency, this.data.conventions(currency), 'government');
    return built(fitParYields(name, this.day, frequency, parQuotes(row)), [row]);
  }

  /** Units of `over` per unit of `under`, and the day on which that was quoted. */
  spot(under: string, over: string): [rate: number, source: Source] {
    const track = this.data.fx.track(under, over);
    const row = track ? lastAtOrBefore(track.times, this.time) : -1;
    if (!track || row < 0) throw missingFx(under, over, this.time);
    return [track.values[row], { name: `${under}${over} rates`, day: Math.floor(track.quotedAt[row] / DAY_MS) }];
  }

  #fx(currency: string): BuiltCurve {
    const override = this.#fresh(this.#row(`${currency} FX`));
    if (override) return this.#given(override);
    if (currency === 'USD') return this.get(currency);
    const { data, day: today } = this;
    const rows = [`${currency}USD`, `USD${currency}`].map((pair) => this.#fresh(this.#row(pair, 'forwardPoints')));
    const [points, basis] = [rows[0] ?? rows[1], this.#fresh(this.#row(`${currency} BASIS`))];
    if (!points && !basis) return this.#fromOwnRates(currency);
    const usd = this.get('USD FX');
    let curve: DiscountCurve | undefined;
    if (points) {
      const pair = points.dataset.key;
      const [under, over] = [pair.slice(0, 3), pair.slice(3)];
      const [spot] = this.spot(under, over);
      const market = { pair, today, dates: data.fxDates(under, over), spot, usdCurve: usd.curve };
      curve = fitOutrights(market, outrightsOf(market, points.quotes));
    }
    if (!basis) return built(curve!, [points], [usd]);
    const own = this.get(`${currency} OIS`);
    const side = (code: string, { curve: projection }: BuiltCurve) =>
      ({ terms: requirePart(code, data.conventions(code), 'ois'), curve: projection }) as const;
    const days = [today, data.spotDay(currency, 'USD', today)] as const;
    curve = fitBasis(`${currency} FX`, days, [side('USD', usd), side(currency, own)], parQuotes(basis), curve);
    return built(curve, [points, basis], [usd, own]);
  }

  /** Interest parity, on the best kind of rate that both currencies have: mixing kinds would add a credit spread. */
  #fromOwnRates(currency: string): BuiltCurve {
    const kinds = [
      (code: string) => this.#ois(code, true),
      (code: string) => this.#single(code, false, true),
      (code: string) => this.#flat(code),
      (code: string) => this.get(code),
    ];
    const kind = kinds.find((of) => of(currency) && of('USD'))!;
    const [own, dollar, usd] = [kind(currency)!, kind('USD')!, this.get('USD FX')];
    const result = built(withDifferential(usd.curve, own.curve, dollar.curve), [], [usd, own, dollar]);
    const note = `With no current forward points or basis quotes, ${currency} forwards come from ${currency} and USD rates.`;
    return { ...noted(result, note), lastPillar: Math.min(usd.lastPillar, own.lastPillar, dollar.lastPillar) };
  }
}
