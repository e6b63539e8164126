// The command line of the examples that run on the demo market, or on real data with `--data PATH`.
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { init, type Strategy } from 'tenorline';
import { demoMarket } from 'tenorline/demo';
import { loadMarket } from 'tenorline/io';

export interface ExampleOptions {
  /** A folder of market data. Default: the demo market, which is synthetic. */
  readonly data?: string;
  /** In place of the example's own dates. */
  readonly period?: { readonly startDate: string; readonly endDate: string };
  readonly print?: (line: string) => void;
}

export function initMarket({ data, print = console.log }: ExampleOptions): void {
  init({ market: data === undefined ? demoMarket() : loadMarket(data) });
  print(data === undefined ? 'Synthetic market: the prices are random.' : `Market data from ${data}.`);
}

export function summarise<Built extends Strategy>(
  title: string,
  strategy: Built,
  { print = console.log }: ExampleOptions,
): Built {
  const history = strategy.history();
  const years = (Date.parse(strategy.endDate) - Date.parse(strategy.startDate)) / (365.25 * 86_400_000);
  const growth = (history.last()! / strategy.initialCash) ** (1 / years) - 1;
  const volatility = history.returns().std() * Math.sqrt(history.length / years);
  const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
  print(
    `${title}, ${strategy.startDate} to ${strategy.endDate}: ${percent(growth)} a year, volatility ${percent(volatility)}`,
  );
  for (const warning of strategy.warnings) print(`Warning: ${warning}`);
  return strategy;
}

/** Runs `main` if the module at `url` is the program. */
export function runIfMain(url: string, main: (options: ExampleOptions) => unknown): void {
  if (!process.argv[1] || url !== pathToFileURL(process.argv[1]).href) return;
  main(parseArgs({ options: { data: { type: 'string' } } }).values);
}
