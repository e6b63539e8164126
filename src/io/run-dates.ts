// The dates of a run for which the user gave none.
import { TenorlineError } from '../base/errors.js';
import type { Environment } from '../engine/instrument/environment.js';
import { Instrument, mechanicsOf } from '../engine/instrument/instrument.js';
import { Strategy } from '../engine/strategy.js';
import type { Dataset } from '../market/dataset.js';
import { labelOf } from '../market/inputs.js';
import { DAY_MS } from '../time/dates.js';
import type { RunSettings, StrategyDefinition } from './user-module.js';

export interface RunDates {
  readonly startDate: string;
  readonly endDate: string;
}

interface Span {
  readonly name: string;
  readonly first: number;
  readonly last: number;
}

/** A run that leaves out more than this of some of its prices says so. */
const WORTH_TELLING = 31 * DAY_MS;

/** The contracts of one futures market count as one series. */
const familyOf = ({ key }: Dataset): string => key.replace(/ \d{4}-\d\d$/, '');

function spansOf(datasets: readonly Dataset[]): Span[] {
  const spans = new Map<string, Span>();
  for (const dataset of datasets) {
    const [{ kind, stamps }, name] = [dataset, familyOf(dataset)];
    if ((kind !== 'bars' && kind !== 'fx') || stamps.length === 0) continue;
    const { first = Infinity, last = -Infinity } = spans.get(name) ?? {};
    spans.set(name, { name, first: Math.min(first, stamps[0]), last: Math.max(last, stamps[stamps.length - 1]) });
  }
  return [...spans.values()];
}

const latestStart = (spans: readonly Span[]): Span | undefined => spans.toSorted((a, b) => b.first - a.first)[0];
const earliestEnd = (spans: readonly Span[]): Span | undefined => spans.toSorted((a, b) => a.last - b.last)[0];

/** Starts a trial strategy, without running it, and loads the prices of the instruments that it constructs. */
function loadPrices(
  definition: StrategyDefinition,
  env: Environment,
  settings: RunSettings,
  names: Set<unknown>,
): void {
  const scope = env.scope();
  const trial = definition.create(scope, settings);
  trial.start();
  const note = (name: string): Instrument | undefined => {
    const object = scope.find(name);
    if (!(object instanceof Instrument) || object === trial) return undefined;
    names
      .add(name)
      .add(object.group)
      .add((object.options as { bars?: string }).bars);
    return object instanceof Strategy && env.find(name) ? undefined : (object as Instrument);
  };
  let failure: Error | undefined;
  for (const instrument of scope.names().map(note)) {
    try {
      if (instrument) mechanicsOf(instrument).prices();
    } catch (error) {
      failure ??= error as Error;
    }
  }
  // Loading a child strategy's prices constructs further instruments.
  scope.names().forEach(note);
  if (failure) throw failure;
}

function spansUsed(definition: StrategyDefinition, env: Environment, given: Partial<RunSettings>): Span[] {
  const loaded = (): Dataset[] => env.market.datasets({ loadedOnly: true });
  const [before, names] = [new Set(loaded()), new Set<unknown>()];
  let spans: Span[] = [];
  let failure: Error | undefined;
  do {
    const known = spans.length;
    const latest = latestStart(spans);
    const date = given.startDate ?? (latest ? labelOf(latest.first) : (given.endDate ?? env.date));
    try {
      loadPrices(definition, env, { ...given, startDate: date, endDate: date }, names);
      failure = undefined;
    } catch (error) {
      // The trial date may lie outside the data, so try one inside what is known. The real run reports other faults.
      failure = error as Error;
    }
    spans = spansOf(loaded().filter((dataset) => !before.has(dataset) || names.has(familyOf(dataset))));
    if (spans.length === known) break;
  } while (failure);
  if (spans.length === 0 && failure && (given.startDate === undefined || before.size === 0)) throw failure;
  return spans;
}

/** Fills in a missing start or end with the first or last date that the strategy's prices share. */
export function runDates(
  definition: StrategyDefinition,
  env: Environment,
  given: Partial<RunSettings>,
  warn: (message: string) => void,
): RunDates {
  if (given.startDate !== undefined && given.endDate !== undefined) {
    return { startDate: given.startDate, endDate: given.endDate };
  }
  const spans = spansUsed(definition, env, given);
  const [opening, closing] = [latestStart(spans), earliestEnd(spans)];
  // A strategy that makes its instruments as it goes starts with the market's first price.
  const first = (): number => opening?.first ?? Math.min(...spansOf(env.market.datasets()).map((span) => span.first));
  if (given.startDate === undefined && first() === Infinity) {
    throw new TenorlineError('MISSING_DATA', 'The market has no prices from which to tell a start date. Give --start.');
  }
  const startDate = given.startDate ?? labelOf(first());
  const endDate = given.endDate ?? (closing && labelOf(closing.last) < env.date ? labelOf(closing.last) : env.date);
  const begins = opening && `the prices of ${opening.name} begin on ${labelOf(opening.first)}`;
  const ends = closing
    ? `the prices of ${closing.name} end on ${labelOf(closing.last)}`
    : `the data ends on ${env.date}`;
  if (startDate > endDate) {
    const start = given.startDate ? `--start is ${startDate}` : (begins ?? `the data begins on ${startDate}`);
    throw new TenorlineError(
      'MISSING_DATA',
      `There is nothing to run: ${start}, but ${given.endDate ? `--end is ${endDate}` : ends}.`,
    );
  }
  if (!given.startDate && spans.some((span) => span.first < opening!.first - WORTH_TELLING)) {
    warn(`The run starts late because ${begins}. --start overrides that.`);
  }
  if (!given.endDate && spans.some((span) => span.last > closing!.last + WORTH_TELLING)) {
    warn(`The run ends early because ${ends}. --end overrides that.`);
  }
  return { startDate, endDate };
}
