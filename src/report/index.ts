export * from './panel/index.js';
export * from './learning/index.js';
export * from './research/index.js';
