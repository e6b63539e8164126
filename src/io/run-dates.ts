// The dates of a run for which the user gave none.
import { TenorlineError } from '../base/errors.js';
import type { Environment } from '../engine/instrument/environment.js';
import { Instrument, mechanicsOf } from '../engine/instrument/instrument.js';
import { Strategy } from '../engine/strategy.js';
import type { Dataset } from '../market/dataset.js';
import { labelOf } from '../market/inputs.js';
import type { RunSettings, StrategyDefinition } from './user-module.js';

export interface RunDates {
  readonly startDate: string;
  readonly endDate: string;
}

/** The dates that all the prices share. The contracts of one futures market count as one series. */
function commonSpan(datasets: readonly Dataset[]): RunDates | undefined {
  const spans = new Map<string, readonly [first: number, last: number]>();
  for (const { kind, key, stamps } of datasets) {
    if ((kind !== 'bars' && kind !== 'fx') || stamps.length === 0) continue;
    const name = key.replace(/ \d{4}-\d\d$/, '');
    const [first, last] = spans.get(name) ?? [Infinity, -Infinity];
    spans.set(name, [Math.min(first, stamps[0]), Math.max(last, stamps[stamps.length - 1])]);
  }
  if (spans.size === 0) return undefined;
  const all = [...spans.values()];
  return {
    startDate: labelOf(Math.max(...all.map(([first]) => first))),
    endDate: labelOf(Math.min(...all.map(([, last]) => last))),
  };
}

function loadPrices(definition: StrategyDefinition, env: Environment, settings: RunSettings): void {
  const scope = env.scope();
  const trial = definition.create(scope, settings);
  trial.start();
  for (const name of scope.names()) {
    const object = scope.find(name);
    const leftAlone = object === trial || (object instanceof Strategy && env.find(name) !== undefined);
    if (object instanceof Instrument && !leftAlone) mechanicsOf(object as Instrument).prices();
  }
}

/**
 * Fills in a missing start or end with the first or last date that the strategy's prices share.
 * They are the prices of the instruments that a trial strategy constructs as it starts.
 */
export function runDates(definition: StrategyDefinition, env: Environment, given: Partial<RunSettings>): RunDates {
  if (given.startDate !== undefined && given.endDate !== undefined) {
    return { startDate: given.startDate, endDate: given.endDate };
  }
  const { market } = env;
  let span: RunDates | undefined;
  let failure: Error | undefined;
  for (let known = -1; known < market.datasets({ loadedOnly: true }).length;) {
    known = market.datasets({ loadedOnly: true }).length;
    const date = given.startDate ?? span?.startDate ?? given.endDate ?? env.date;
    try {
      loadPrices(definition, env, { ...given, startDate: date, endDate: date });
      failure = undefined;
    } catch (error) {
      // The trial date may lie outside the data. The real run reports any other fault.
      failure = error as Error;
    }
    span = commonSpan(market.datasets({ loadedOnly: true }));
  }
  if (!span && failure) throw failure;
  if (given.startDate === undefined) span ??= commonSpan(market.datasets());
  const startDate = given.startDate ?? span?.startDate;
  const endDate = given.endDate ?? (span && span.endDate < env.date ? span.endDate : env.date);
  if (startDate !== undefined && startDate <= endDate) return { startDate, endDate };
  const shared = span && span.startDate <= span.endDate ? `only ${span.startDate} to ${span.endDate}` : 'no dates';
  throw new TenorlineError('MISSING_DATA', `The strategy's prices share ${shared}. Choose --start and --end.`);
}
