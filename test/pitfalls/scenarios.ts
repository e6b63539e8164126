// Runs that several tests repeat, some of them in other processes.
import { ScheduleDates } from 'tenorline';
import { BasketStrategy } from 'tenorline/strategies';
import { ScriptedStrategy, testEnvironment } from 'tenorline/testing';
import { march, scripted, stock } from './support.js';

export const EURO_MARKET = { bars: { SAP: [100, 110] }, fx: { EURUSD: [1.1, 1.2] } };

/** Changes USD 1,100 to euros and buys ten shares with them. */
export function buyInEuros(options = {}) {
  const sap = stock('SAP', { currency: 'EUR' });
  const buy = ({ orders }) => [
    orders.exchange(1000, { buy: 'EUR', sell: 'USD' }),
    orders.trade(sap, 10, { payIn: 'EUR' }),
  ];
  return scripted({ [march(4)]: buy }, { initialCash: 1100, ...options });
}

/** All that is left by a run in which two orders compete for cash that covers one. */
export function contestedRun(first = 'b', second = 'Ä') {
  testEnvironment({
    bars: { b: [100, 101.5, 99, 98, 97, 104], Ä: [100, 98.25, 97, 99, 96, 95] },
    rates: { USD: 0.05 },
  });
  const [one, other] = [stock(first), stock(second)];
  const buy = ({ orders }) => [orders.trade(one, 8), orders.trade(other, 8)];
  const child = scripted({ [march(4)]: buy }, { limits: { noBorrowing: true }, costs: { bps: 3 } });
  const parent = new BasketStrategy({
    currency: 'USD',
    startDate: march(4),
    constituents: [child, other],
    rebalanceFrequency: '1BD',
  });
  return [child, parent].map((strategy) => ({
    name: strategy.name,
    orders: strategy.ledger.orders(),
    entries: strategy.ledger.entries(),
    history: strategy.history(),
    table: String(strategy.portfolioTable()),
    warnings: strategy.warnings,
  }));
}

/** When decisions set for the New York times that occur never and twice are made. */
export function oddLocalTimes() {
  testEnvironment({ date: '2024-11-04' });
  const fired = [];
  const script = (timeline) => {
    for (const [date, time] of [
      [march(10), '02:30'],
      ['2024-11-03', '01:30'],
    ]) {
      const options = { time, timezone: 'America/New_York' };
      timeline.every(new ScheduleDates({ dates: [date] }), (decision) => fired.push(decision.time), options);
    }
  };
  new ScriptedStrategy({ currency: 'USD', startDate: march(4), script }).build();
  return fired;
}

/** The heap and the process's listeners after 20 and after 200 runs. Needs --expose-gc. */
export async function memoryUse() {
  const close = Array.from({ length: 500 }, (_, day) => 100 + 10 * Math.sin(day / 9));
  const env = testEnvironment({ bars: { A: close, B: close.toReversed() }, rates: { USD: 0.02 } });
  const constituents = [stock('A'), stock('B')];
  const samples = [];
  for (let run = 1; run <= 200; run++) {
    const options = { env: env.scope(), currency: 'USD', startDate: march(4), constituents, rebalanceFrequency: '1BD' };
    const value = new BasketStrategy(options)
      .on('fill', () => {})
      .history()
      .last();
    if (run !== 20 && run !== 200) continue;
    // Buffers are given back a turn after the collection that finds them dead.
    for (let turn = 0; turn < 3; turn++) await new Promise((resolve) => setTimeout(resolve, globalThis.gc() ?? 5));
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    const listeners = process.eventNames().reduce((count, name) => count + process.listenerCount(name), 0);
    samples.push({ value, bytes: heapUsed + arrayBuffers, listeners });
  }
  return samples;
}
