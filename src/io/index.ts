export { loadMarket } from './load-market.js';
export { readTable } from './data-table.js';
