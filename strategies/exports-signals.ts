export { SignalStrategy, type SignalOptions } from './signal.js';
