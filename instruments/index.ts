export { Cash } from './cash.js';
export { Future, type FutureOptions } from './future.js';
export { Stock, type StockOptions } from './stock.js';
