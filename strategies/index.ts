export { BasketStrategy, type BasketOptions } from './basket.js';
export { ReinvestmentStrategy, type ReinvestmentOptions } from './reinvestment.js';
export { RFPriceIndex, type RFPriceIndexOptions } from './rf-price-index.js';
export { RollingFutureStrategy, type RollingFutureOptions } from './rolling-future.js';
export type { RollingRule, RollingTableRow } from './rolls/options.js';
export * from './exports-rates.js';
export * from './exports-signals.js';
export * from './exports-research.js';
