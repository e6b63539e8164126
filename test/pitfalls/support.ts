import { Future, Stock } from 'tenorline/instruments';
import { ScriptedStrategy } from 'tenorline/testing';

/** A date in March 2024, whose 4th and 11th are Mondays. */
export const march = (day) => `2024-03-${String(day).padStart(2, '0')}`;

export const stock = (ticker, options = {}) => new Stock({ ticker, currency: 'USD', ...options });

/** A strategy from decisions by time. A date means the desk's open, before any of that day's prices. */
export const scripted = (decisions, options = {}) =>
  new ScriptedStrategy({
    currency: 'USD',
    startDate: march(4),
    script: (timeline) => Object.entries(decisions).forEach(([time, decide]) => timeline.at(time, decide)),
    ...options,
  });

/** Adds the futures market X, and returns its March and June contracts. */
export function futures({ market }, terms = {}) {
  const expiries = [
    { contract: '2024-03', lastTrade: march(28), firstNotice: march(15) },
    { contract: '2024-06', lastTrade: '2024-06-28', firstNotice: '2024-06-14' },
  ];
  market.addContractSpec({ root: 'X', currency: 'USD', multiplier: 1, expiries, ...terms });
  return ['2024-03', '2024-06'].map((contract) => Future.of('X', contract));
}

export const flat = (price, days) => new Array(days).fill(price);
