export {
  calmarRatio,
  drawdowns,
  maxDrawdown,
  maxDrawdownCalYear,
  maxDrawdownDate,
  toDrawdownSeries,
  type Drawdown,
  type DrawdownOptions,
} from './drawdown.js';
export type { RangeOptions } from './range.js';
export {
  lowerPartialMoment,
  omegaRatio,
  retVolRatio,
  sharpeRatio,
  sortinoRatio,
  vol,
  type DownsideOptions,
  type ExcessOptions,
  type OmegaOptions,
} from './ratios.js';
export {
  arithmeticRet,
  calcRange,
  calendarReturn,
  geoRet,
  kurtosis,
  periodReturns,
  periodsInAYear,
  positiveShare,
  skew,
  valueRet,
  worst,
  worstMonth,
  zScore,
  type CalendarReturnOptions,
  type PeriodReturnsOptions,
  type WorstOptions,
} from './returns.js';
export type { AnnualOptions, Measure, MeasureOptions, Transform, ValueTypeOptions } from './sample.js';
export {
  deflatedSharpe,
  expectedMaxSharpe,
  minTrackRecordLength,
  probabilisticSharpe,
  type BenchmarkSharpeOptions,
  type SharpeMoments,
  type SharpeReturns,
  type SharpeTest,
  type TrackRecordOptions,
  type TrialsOptions,
} from './sharpe-inference.js';
export type { Measurable } from './sources.js';
export { summary, type Summary } from './summary.js';
export {
  cvarDown,
  targetWeightFromVar,
  varDown,
  volFromVar,
  type CvarOptions,
  type TargetWeightOptions,
  type VarOptions,
  type VolFromVarOptions,
} from './tail-risk.js';
