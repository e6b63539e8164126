export { parameterHeatmap, type ParameterHeatmapOptions, type ScoredVariants } from './parameter-heatmap.js';
export { frontierChart } from './frontier.js';
