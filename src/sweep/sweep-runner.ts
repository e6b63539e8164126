import { TenorlineError } from '../base/errors.js';
import { checkOptions, is } from '../base/options.js';
import type { Series } from '../series/series.js';
import { FILE_RULES, isFile, requirePortable, RUNNER_RULES, studyOfFile } from './options.js';
import type { RunnerOptions, SweepOptions } from './options.js';
import { SweepResult } from './result.js';
import { runVariants } from './run-variants.js';
import { describeParams, type Params } from './space.js';

export interface SweepRunnerOptions extends RunnerOptions, Pick<SweepOptions, 'market'> {
  /** A module whose default export is the strategy generator. */
  readonly file: string | URL;
}

/** A `runner` for WalkForwardGridOptimizer, which builds its variants on threads or a queue as a sweep does. */
export function sweepRunner(
  options: SweepRunnerOptions,
): (variants: readonly object[], extraOptions: object) => Promise<Series[]> {
  checkOptions('sweepRunner', options, { ...RUNNER_RULES, market: FILE_RULES.market, file: is.required(isFile) });
  return async (variants, extraOptions) => {
    for (const params of variants) requirePortable(params, 'the parameter');
    const study = await studyOfFile(options.file, options.market);
    const result = new SweepResult(await runVariants(study, variants as Params[], extraOptions, options), {});
    return result.variants.map((variant) => {
      if (!variant.error) return variant.history;
      throw new TenorlineError(variant.error.code, `${describeParams(variant.params)}: ${variant.error.message}`);
    });
  };
}
