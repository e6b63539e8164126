export { SignalStrategy, type SignalOptions } from './signal.js';
export { PiecewiseStrategy, type Piece, type PiecewiseOptions } from './piecewise.js';
