// Adds files of prices to a market: stocks, indices and futures.
import type { MarketData } from '../../market/market-data.js';
import { Calendar } from '../../time/calendar.js';
import { FileError, optionName } from '../file-error.js';
import { barsOf, noPrices } from './bars.js';
import { daysWithValues, describeFaults, listDays } from './calendar-fit.js';
import { parseContract } from './contract-names.js';
import { priceSets, type PriceSet } from './price-sets.js';
import type { Source } from './source.js';

/** The prices of one name in one file. A futures root has a set for each contract, and may have several files. */
export interface Listing {
  readonly kind: 'bars' | 'futures';
  readonly key: string;
  readonly source: Source;
  readonly sets: () => readonly PriceSet[];
  /** Whether the file holds nothing else. */
  readonly sole?: boolean;
}

export interface Naming {
  /** Whether a name such as 'ESZ2024' is a contract: in a folder of futures, or where its root is known. */
  readonly isRoot: (root: string) => boolean;
  /** The root of contracts that give none, from the name of their folder. */
  readonly root?: string;
  /** Follows the names of bars. */
  readonly suffix?: string;
  /** Whether the name of a lone column beats the file's. */
  readonly columnNames?: boolean;
}

function nameOf(
  set: PriceSet,
  source: Source,
  alone: boolean,
  naming: Naming,
): Pick<Listing, 'kind' | 'key'> & { set: PriceSet } {
  const { ticker } = source.options;
  const hasKey = source.outline.blocks[0].key.length > 0;
  const own = alone && !hasKey && !naming.columnNames ? undefined : set.name;
  const name = (alone || own === undefined ? ticker : undefined) ?? own ?? source.stem;
  if (set.contract !== undefined) {
    const root = own ?? ticker ?? parseContract(set.contract)?.root ?? naming.root ?? source.stem;
    return { kind: 'futures', key: root, set };
  }
  const contract = parseContract(name);
  const root = contract && (contract.root ?? naming.root ?? (own === undefined ? undefined : (ticker ?? source.stem)));
  if (root !== undefined && naming.isRoot(root)) return { kind: 'futures', key: root, set: { ...set, contract: name } };
  return { kind: 'bars', key: name + (naming.suffix ?? ''), set };
}

/** What a file holds. It is read in full only if its two ends cannot tell. */
export function listingsOf(source: Source, naming: Naming): Listing[] {
  const group = (sets: readonly PriceSet[]): Map<string, Pick<Listing, 'kind' | 'key'> & { sets: PriceSet[] }> => {
    if (sets.length === 0) throw noPrices(source);
    const groups = new Map<string, Pick<Listing, 'kind' | 'key'> & { sets: PriceSet[] }>();
    for (const one of sets) {
      const { kind, key, set } = nameOf(one, source, sets.length === 1, naming);
      if (!groups.get(`${kind}:${key}`)?.sets.push(set)) groups.set(`${kind}:${key}`, { kind, key, sets: [set] });
    }
    return groups;
  };
  const outline = priceSets(source.outline);
  const namesInRows =
    source.outline.blocks[0].key.length > 0 &&
    outline.some(({ name, contract }) => name ?? parseContract(contract ?? '')?.root);
  const groups = group(namesInRows ? priceSets(source.quietly) : outline);
  if (source.options.ticker !== undefined && groups.size > 1) {
    const fault = `it holds several instruments, so ${optionName('ticker')} cannot name it.`;
    throw new FileError('INVALID_OPTION', { file: source.file }, fault);
  }
  const count = groups.size;
  let shared: typeof groups | undefined;
  const setsOf = (id: string, key: string): PriceSet[] => {
    const whole = shared ?? group(priceSets(source.table));
    if (count > 1) shared = whole;
    if (whole.has(id) && whole.size === count) return whole.get(id)!.sets;
    throw new FileError('INVALID_FILE', { file: source.file }, `not all of its rows are of ${key}.`);
  };
  return [...groups].map(([id, { kind, key }]) => ({
    kind,
    key,
    source,
    sole: count === 1,
    sets: () => setsOf(id, key),
  }));
}

function barsKey({ kind, key, source }: Listing, set: PriceSet): string {
  if (kind === 'bars') return key;
  const month = parseContract(set.contract!)?.month(set.index.day(set.index.length - 1));
  if (month !== undefined) return `${key} ${month}`;
  const fault = `"${set.contract}" is not a delivery month such as 2024-03, H24 or ESH2024.`;
  throw new FileError('INVALID_FILE', source.table.place(set.lines[0], 'contract'), fault);
}

/** Adds all the listings of one name, or none if one is at fault. */
export function addPrices(
  market: MarketData,
  listings: readonly Listing[],
  calendarOfRoot: (root: string) => Calendar | undefined,
): void {
  const [{ kind, key, source }] = listings;
  const zeros: number[] = [];
  const all = listings.flatMap((listing) =>
    listing.sets().map((set) => {
      const { source } = listing;
      return { source, set, name: barsKey(listing, set), bars: barsOf(source, set, zeros) };
    }),
  );
  const files = new Map<string, string>();
  for (const { name, source } of all) {
    const other = files.get(name);
    if (other)
      throw new FileError('NAME_CLASH', { file: source.file }, `${name} is also in ${other}. Keep one of them.`);
    files.set(name, source.file);
  }
  for (const { source, name, bars } of all) source.blaming(() => market.addBars(name, bars));
  for (const listing of listings) if (listing.sole) listing.source.release();

  if (zeros.length > 0) {
    const days = listDays([...new Set(zeros)].sort((a, b) => a - b));
    source.warn(`${key} has a price of zero on ${days}, taken as missing. ${optionName('zeroPrices')} overrides that.`);
  }
  const { index, barLength } = all[0].bars;
  if (index!.intraday) {
    const length = `${Number(barLength) / 1000} s`;
    if (!source.options.stamp)
      source.warn(`each time was taken as the start of a ${length} bar. Set ${optionName('stamp')}.`);
    return;
  }
  const given = source.options.calendar;
  const calendar = given === undefined ? (kind === 'futures' ? calendarOfRoot(key) : undefined) : Calendar.of(given);
  const days = daysWithValues(all.map(({ set, bars }) => ({ index: set.index, values: bars.close as Float64Array })));
  const faults = describeFaults(days, calendar);
  if (faults) source.warn(`for ${key}, ${faults}`);
}
