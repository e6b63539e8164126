export { makeBlacklist, type BlacklistOptions } from './data/blacklist.js';
export { categoriesTable, type CategoriesOptions, type CategoriesTable } from './data/categories-table.js';
export type { Blacklist, PanelFilter } from './data/filter.js';
export { Panel, type PanelRow, type ReduceOptions } from './data/panel.js';
export type { Aggregation, Frequency } from './data/periods.js';
export type { Metric } from './data/track.js';
