// Each command imports what it needs when it runs, so that --help and small commands start fast.
import { inspect } from 'node:util';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { packageFacts } from '../io/version.js';
import type { CheckFlags, ConvertFlags } from './data-commands.js';
import { explainError } from './explain-error.js';
import { addMarketFlags, addReadFlags, addRunFlags, addStrategyFlags, wholeNumber } from './flags.js';
import { Failure, tell } from './output.js';
import type { DemoFlags, RunCommandFlags } from './run-command.js';
import { addSweepCommands } from './sweep-commands.js';

function decimalNumber(text: string): number {
  if (/^\d*\.?\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a number.');
}

const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  tenorline ${line}`).join('\n')}`;

function addResultFlags(command: Command): Command {
  return command
    .option('--json', 'print the summary, the history and the manifest as JSON')
    .option('--out <folder>', 'write the history, positions, trades, journal and manifest there')
    .addOption(new Option('--out-format <name>', 'of those files (default: csv)').choices(['csv', 'json', 'parquet']))
    .option('--report <file>', 'write an HTML report')
    .option('--verify <file>', 'fail unless the run repeats the one in this manifest or JSON file')
    .option('--params', "list the strategy's parameters instead of running it");
}

export function makeProgram(): Command {
  const program = new Command('tenorline')
    .description('Backtest trading strategies, written in TypeScript or JavaScript, on your own data.')
    .version(packageFacts().version)
    .option('--debug', 'show the stack trace of an error')
    .exitOverride()
    .addHelpText('after', examples('demo', 'init my-strategy', 'run strategy.ts --data prices.csv', 'run --help'));

  program
    .command('init')
    .description('start a project: a strategy, its test and sample data')
    .argument('<folder>', 'a new folder, or . for this one; no file is overwritten')
    .action(async (folder: string) => (await import('./init-command.js')).initCommand(folder));

  const run = program
    .command('run')
    .description('run a backtest and print its summary')
    .argument('<file>', 'a .ts or .js file whose default export is a Strategy subclass or a factory')
    .addHelpText(
      'after',
      examples(
        'run strategy.ts --data SPY.csv --set fast=20 --set slow=100',
        'run strategy.ts --data market --start 2015-01-01 --out results --report report.html',
        'run strategy.ts --data market --start 2015-01-01 --verify results/manifest.json',
      ),
    )
    .action(async (file: string, flags: RunCommandFlags) => (await import('./run-command.js')).runCommand(file, flags));
  addResultFlags(addRunFlags(run));

  const demo = program
    .command('demo')
    .description('run a trend-following portfolio on the synthetic demo market')
    .addHelpText('after', examples('demo --params', 'demo --set lookback=120 --report demo.html'))
    .action(async (flags: DemoFlags) => (await import('./run-command.js')).demoCommand(flags));
  addResultFlags(addStrategyFlags(demo));

  const check = program
    .command('check')
    .description('look for gaps, zero prices, spikes and highs below lows')
    .argument('<path>', 'a folder of market data, or one price file')
    .option('--spike <multiple>', 'how many typical moves make a spike (default: 10)', decimalNumber)
    .option('--limit <n>', 'findings to list of each kind for each name (default: 3)', wholeNumber)
    .option('--json', 'print every finding as JSON')
    .option('--strict', 'fail on any finding, not only on a file that cannot be read')
    .addHelpText('after', examples('check market', 'check SPY.csv --calendar NYSE --strict'))
    .action(async (path: string, flags: CheckFlags) => (await import('./data-commands.js')).checkCommand(path, flags));
  addMarketFlags(check);

  const convert = program
    .command('convert')
    .description('print a file as it is read, as tidy CSV with the date first')
    .argument('<file>', 'CSV, TSV, xlsx, Parquet, Arrow or JSON')
    .option('--layout', 'print what was inferred about the file instead')
    .addHelpText(
      'after',
      examples('convert download.xlsx > prices.csv', 'convert kurse.csv --date-format DMY --layout'),
    )
    .action(async (file: string, flags: ConvertFlags) =>
      (await import('./data-commands.js')).convertCommand(file, flags),
    );
  addReadFlags(convert);

  addSweepCommands(program);
  return program;
}

/** Runs a command line, without the program's own name, and returns the exit code. */
export async function main(args: readonly string[]): Promise<number> {
  const program = makeProgram();
  try {
    await program.parseAsync(args.length > 0 ? args : ['--help'], { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    if (!(error instanceof Failure)) tell(program.opts().debug ? inspect(error) : `error: ${explainError(error)}`);
    return 1;
  }
}
