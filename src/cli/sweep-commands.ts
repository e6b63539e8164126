import { InvalidArgumentError, Option, type Command } from 'commander';
import { addMarketFlags, addRunFlags, assignment, wholeNumber } from './flags.js';
import type { SweepFlags, WorkerFlags } from './sweep-actions.js';

const DATA = 'a folder of market data, or one price file (default: the synthetic demo market)';

function seconds(text: string): number {
  if (/^\d*\.?\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a number of seconds.');
}

/** A bare name stands for the parameter's declared range. */
const axis = (text: string, earlier?: Record<string, string>): Record<string, string> =>
  assignment(text.includes('=') ? text : `${text}=`, earlier);

export function addSweepCommands(program: Command): void {
  const sweep = program
    .command('sweep <file>')
    .description("try a strategy's parameters, rank them, and say whether the winner is luck")
    .option(
      '--grid <name=values>',
      'a list a,b,c or a range min:max[:step]; a bare name for its declared range (repeatable; default: all declared)',
      axis,
    )
    .option('--samples <n>', 'draw this many variants at random', wholeNumber)
    .option('--seed <n>', 'of the random search (default: 1)', wholeNumber)
    .option('--metric <name>', 'such as sortinoRatio, geoRet or maxDrawdown (default: sharpeRatio)')
    .addOption(new Option('--prefer <end>', 'which score is best (default: highest)').choices(['highest', 'lowest']))
    .option('--blocks <n>', 'into how many the dates are cut to test for overfitting (default: 16)', wholeNumber)
    .option('--top <n>', 'how many variants to list (default: 10)', wholeNumber)
    .option('--json', 'print every variant as JSON')
    .option('--heatmap <file>', 'an .html or .svg file (default: out/NAME-heatmap.html)')
    .option('--no-heatmap', 'draw none')
    .option('--results <file>', 'where results are kept and resumed from (default: out/NAME-HASH.jsonl)')
    .option('--no-results', 'keep none')
    .option('--retry-failed', 'run the variants that the results file has as failed again')
    .option('--time-limit <seconds>', 'for each variant', seconds)
    .addOption(
      new Option('--runner <name>', 'default: threads from 16 variants').choices(['process', 'threads', 'queue']),
    )
    .option('--threads <n>', 'default: one for each core', wholeNumber)
    .option('--queue <url>', 'run on the workers at a Redis URL')
    .option('--worker-wait <seconds>', 'how long to go on without a worker (default: 60)', seconds);
  addRunFlags(sweep).action(async (file: string, flags: SweepFlags) =>
    (await import('./sweep-actions.js')).sweepCommand(file, flags),
  );

  const worker = program
    .command('worker <file>')
    .description('run the variants that sweeps of the same file and data put on a queue')
    .requiredOption('--queue <url>', 'a Redis URL')
    .option('--threads <n>', 'default: one for each core', wholeNumber)
    .option('--lease <seconds>', 'how long it may be silent before its variants go to another (default: 15)', seconds)
    .option('--data <path>', DATA);
  addMarketFlags(worker).action(async (file: string, flags: WorkerFlags) =>
    (await import('./sweep-actions.js')).workerCommand(file, flags),
  );
}
