export { recordEvents, type RecordedEvent } from './events.js';
export { assertNoLookAhead, type NoLookAheadOptions, type StrategyFactory } from './no-look-ahead.js';
export { ScriptedStrategy, stepTo, type ScriptedOptions, type Snapshot } from './stepping.js';
export { testEnvironment, testMarket, type TestMarketInput } from './test-market.js';
