export { loadMarket } from './load-market.js';
