export { WalkForwardGridOptimizer } from './walk-forward.js';
export type {
  DelayOptions,
  Fit,
  FittingRange,
  ParameterSpace,
  Variation,
  WalkForwardOptions,
  WalkForwardRunner,
} from './walk-forward-options.js';
