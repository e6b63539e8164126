import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { currentEnvironment } from '../engine/instrument/environment.js';
import { declarationsOf } from '../engine/instrument/params.js';
import { defineStrategy } from '../io/user-module.js';
import { studyOfFile, SWEEP_RULES, type SweepOptions } from './options.js';
import { RANKING_RULES, requireFigure, SweepResult, type RankingOptions } from './result.js';
import { readResults } from './results-file.js';
import { runVariants, type RunOptions } from './run-variants.js';
import { invalidSweep, variantsOf, type Grid, type GridParams, type Params } from './space.js';
import { FIGURES, Study } from './study.js';

export type StudyOptions = Omit<SweepOptions, 'strategy' | 'env' | 'file' | 'market' | 'results'> & RunOptions;

/** A value that the class would refuse stops the sweep before it starts. */
function checkDeclared({ definition }: Study, variants: readonly Params[]): void {
  const { params, rules } = declarationsOf(definition.exported);
  for (const name of Object.keys(variants[0]).filter((name) => Object.hasOwn(params, name))) {
    for (const value of new Set(variants.map((variant) => variant[name]))) {
      checkOptions(definition.name, { [name]: value }, { [name]: rules[name] });
    }
  }
}

export async function sweepStudy(study: Study, options: StudyOptions): Promise<SweepResult> {
  const { options: given = {}, grid, samples, seed, where, metric, prefer, blocks, timeLimit } = options;
  const fixed = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  if ('env' in fixed) invalidSweep('each variant gets an environment of its own, so "env" cannot be among "options".');
  if (!study.measures) requireFigure(metric, FIGURES);
  const variants = variantsOf(grid, study.definition.params, fixed, { samples, seed, where });
  checkDeclared(study, variants);
  const findings = await runVariants(study, variants, fixed, options);
  const warnings = [...findings.warnings];
  if (variants.length < (samples ?? 0)) warnings.push(`The search found only ${variants.length} distinct variants.`);
  const result = new SweepResult({ ...findings, warnings }, { metric, prefer, blocks });

  const winner = findings.runs.find(({ params }) => params === result.ranked[0]?.params);
  if (winner && !study.repeats({ params: winner.params, options: fixed, timeLimit }, winner.outcome)) {
    warnings.push(
      'The winner gave another result when it was run again, so the ranking cannot be trusted. ' +
        'Seed its random numbers, and keep no state outside the strategy.',
    );
  }
  return result;
}

function studyOf({ strategy, env, file, market }: SweepOptions): Study | Promise<Study> {
  if ((strategy === undefined) === (file === undefined)) invalidSweep('give either "strategy" or "file".');
  if (file !== undefined) {
    if (env) invalidSweep('an environment cannot be sent to a worker. Give "market", and put settings in the file.');
    return studyOfFile(file, market);
  }
  if (market) invalidSweep('"market" goes with "file". A "strategy" runs in "env", or the current environment.');
  return new Study(defineStrategy(strategy, strategy!.name || 'sweep'), env ?? currentEnvironment());
}

/** Runs a strategy for each variant of its parameters, ranks them, and tests whether the winner is luck. */
export async function sweep<const G extends Grid = Grid, Fixed extends object = object>(
  options: SweepOptions<G, Fixed>,
): Promise<SweepResult<GridParams<G>>> {
  const checked = checkOptions('sweep', options, SWEEP_RULES) as SweepOptions;
  return (await sweepStudy(await studyOf(checked), checked)) as SweepResult<GridParams<G>>;
}

/** Every variant in a results file, finished sweep or not. It needs neither the code nor the data. */
export async function readSweep(file: string, options: RankingOptions = {}): Promise<SweepResult> {
  checkOptions('readSweep', options, RANKING_RULES);
  const { header, entries, warnings } = await readResults(checkArgument('readSweep', 'file', file, is.string));
  if (entries.size === 0) throw new TenorlineError('MISSING_DATA', `${file} holds no results yet.`);
  const runs = [...entries.values()].sort((a, b) => a.position - b.position);
  return new SweepResult({ runs, market: header?.market, resumed: runs.length, warnings }, options);
}
