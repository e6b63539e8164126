export { IntradaySignalStrategy } from './intraday-signal.js';
export { PiecewiseStrategy, type Piece, type PiecewiseOptions } from './piecewise.js';
export type { RebalanceOptions } from './rebalancing.js';
export { SignalStrategy } from './signal.js';
export type { SignalOptions } from './signals/options.js';
export { StopStrategy, type StopOptions, type TriggerContext } from './stop.js';
