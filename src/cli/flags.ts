// The flags that several commands share. Nothing heavy is imported here, so that --help is quick.
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { MarketFileOptions } from '../io/options.js';

/** What `addRunFlags` puts in a command's options. */
export interface RunFlags extends MarketFileOptions {
  readonly data?: string;
  /** The text after each `--set name=`. */
  readonly set?: Readonly<Record<string, string>>;
  readonly start?: string;
  readonly end?: string;
  readonly currency?: string;
}

/** Gathers a repeated `name=value` flag. */
export function assignment(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as name=value.');
  const name = text.slice(0, at).trim();
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`"${name}" is given twice.`);
  return { ...earlier, [name]: text.slice(at + 1) };
}

export function wholeNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

const list = (text: string, earlier: readonly string[] = []): string[] => [...earlier, ...text.split(',')];
const repeated = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];
const separator = (text: string): string => ({ tab: '\t', '\\t': '\t', space: ' ' })[text] ?? text;

function addGroup(command: Command, heading: string, options: readonly Option[]): Command {
  for (const option of options) command.addOption(option.helpGroup(heading));
  return command;
}

export function addReadFlags(command: Command): Command {
  return addGroup(command, 'Reading files (each is inferred unless given):', [
    new Option('--date-format <order>', 'DMY, MDY, YMD, excel, excel1904, unix, unixMs, unixUs or unixNs'),
    new Option('--decimal <mark>', 'the decimal mark: . or ,'),
    new Option('--separator <character>', 'such as ; or tab').argParser(separator),
    new Option('--encoding <name>', 'such as windows-1250'),
    new Option('--format <name>', 'csv, xlsx, parquet, arrow or json'),
    new Option('--sheet <name>', 'the sheet of a workbook'),
    new Option('--header-line <n>', 'the line that names the columns; 0 for none').argParser(wholeNumber),
    new Option('--last-line <n>', 'the last line to read').argParser(wholeNumber),
    new Option('--columns <names>', 'names for all the columns, such as date,close').argParser(list),
    new Option('--rename <old=new>', 'rename a column, such as Kurs=close (repeatable)').argParser(assignment),
    new Option('--ignore <names>', 'columns to leave out').argParser(list),
    new Option('--date-column <name>', 'the column of dates'),
    new Option('--key-column <name>', 'the column of tickers in a long layout'),
    new Option('--missing <mark>', 'a further mark for a missing value (repeatable)').argParser(repeated),
    new Option('--timezone <zone>', 'the zone of times with no offset, such as America/New_York'),
    new Option('--duplicates <keep>', 'first or last: which of two rows for one date to keep'),
  ]);
}

export function addMarketFlags(command: Command): Command {
  addGroup(command, 'Turning files into prices:', [
    new Option('--ticker <name>', "the name of one file's prices (default: the file's name)"),
    new Option('--adjusted <for>', 'none, splits or all: what the prices already allow for'),
    new Option('--rate-unit <unit>', 'percent or decimal'),
    new Option('--stamp <edge>', "start or end: what an intraday time marks (default: the bar's start)"),
    new Option('--bar-length <duration>', 'of intraday bars, such as 5m'),
    new Option('--zero-prices <action>', 'missing or keep (default: missing)'),
    new Option('--data-point <fixing>', 'when daily FX rates and quotes are known, such as LONDON_1600'),
    new Option('--delay <tenor>', "from a series' date to its release, such as 45D"),
    new Option('--calendar <name>', 'the days on which prices are expected, such as NYSE'),
  ]);
  return addReadFlags(command);
}

export function addStrategyFlags(command: Command): Command {
  return command
    .option('--set <name=value>', 'set a parameter or an option, such as initialCash=1e6 (repeatable)', assignment)
    .option('--start <date>', "the first date (default: the first that the strategy's prices share)")
    .option('--end <date>', 'the last date (default: the last that they share)')
    .option('--currency <code>', "the strategy's currency (default: USD)");
}

/** --data, --set, --start, --end and --currency, and the flags for reading files. */
export function addRunFlags(command: Command): Command {
  command.option('--data <path>', 'a folder of market data, or one price file (default: the synthetic demo market)');
  return addMarketFlags(addStrategyFlags(command));
}
