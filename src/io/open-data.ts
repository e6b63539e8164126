import { demoMarket } from '../demo/index.js';
import type { MarketData } from '../market/market-data.js';
import { loadMarket } from './load-market.js';
import type { MarketFileOptions } from './options.js';

/** What `--data` and its companion flags say. Plain data, so that it can be sent to another thread or machine. */
export interface DataSource {
  /** A folder or one price file. Default: the demo market. */
  readonly path?: string;
  readonly options?: MarketFileOptions;
}

export function openData({ path, options }: DataSource, onWarning?: (message: string) => void): MarketData {
  return path === undefined ? demoMarket() : loadMarket(path, { ...options, onWarning });
}
