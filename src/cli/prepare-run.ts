import { resolve } from 'node:path';
import { TenorlineError } from '../base/errors.js';
import { currentEnvironment, init, type Environment } from '../engine/instrument/environment.js';
import { openData, type DataSource } from '../io/open-data.js';
import { MARKET_FILE_RULES, pickOptions } from '../io/options.js';
import { runDates } from '../io/run-dates.js';
import { loadStrategy, parseParam, type RunSettings, type StrategyDefinition } from '../io/user-module.js';
import { isoDate, toDay } from '../time/dates.js';
import type { RunFlags } from './flags.js';

export interface PreparedRun {
  readonly source: DataSource;
  readonly env: Environment;
  readonly definition: StrategyDefinition;
  /** With both dates filled in. */
  readonly settings: RunSettings;
}

function dateFlag(flag: string, text: string | undefined): string | undefined {
  try {
    return text === undefined ? undefined : isoDate(toDay(text));
  } catch (cause) {
    throw new TenorlineError('INVALID_DATE', `${flag}: ${(cause as Error).message}`, { cause });
  }
}

/** Opens the data, and loads the strategy file with that as the default environment. */
export async function openStrategy(
  file: string,
  flags: RunFlags,
  warn: (message: string) => void,
): Promise<Omit<PreparedRun, 'settings'>> {
  const options = pickOptions(flags, MARKET_FILE_RULES);
  if (flags.data === undefined && Object.keys(options).length > 0) {
    throw new TenorlineError('INVALID_OPTION', 'The flags for reading files need --data.');
  }
  const opened = init({ market: openData({ path: flags.data, options }, warn) });
  const definition = await loadStrategy(file);
  // A file may call init itself, to bring its own market or settings.
  const env = currentEnvironment();
  if (flags.data !== undefined && env.market !== opened.market) {
    throw new TenorlineError('INVALID_OPTION', `${file} calls init with a market of its own. Drop that or --data.`);
  }
  return { source: { path: flags.data && resolve(flags.data), options }, env, definition };
}

/** As `openStrategy`, and settles the parameters and the dates. */
export async function prepareRun(file: string, flags: RunFlags, warn: (message: string) => void): Promise<PreparedRun> {
  const { startDate = flags.start, endDate = flags.end, currency = flags.currency, ...set } = flags.set ?? {};
  const dates = { startDate: dateFlag('--start', startDate), endDate: dateFlag('--end', endDate) };
  const { source, env, definition } = await openStrategy(file, flags, warn);
  const params = Object.entries(set).map(([name, text]) => [name, parseParam(text, definition.params[name])] as const);
  const given = { params: Object.fromEntries(params), currency };
  return {
    source,
    env,
    definition,
    settings: { ...given, ...runDates(definition, env, { ...given, ...dates }, warn) },
  };
}
