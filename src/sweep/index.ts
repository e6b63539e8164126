export type { Luck, Verdict } from './luck.js';
export type { RunnerOptions, SweepOptions, SweepProgress } from './options.js';
export type { Failure } from './outcome.js';
export { backtestOverfitting, type Overfitting } from './overfitting.js';
export { startWorker, type SweepWorker, type SweepWorkerOptions } from './queue/worker.js';
export type {
  FailedVariant,
  FigureName,
  FinishedVariant,
  Metric,
  RankingOptions,
  SweepResult,
  Variant,
} from './result.js';
export type { Grid, GridParams, ParamRange, Params } from './space.js';
export { sweepRunner, type SweepRunnerOptions } from './sweep-runner.js';
export { readSweep, sweep } from './sweep.js';
