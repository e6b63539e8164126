import { Frame, init, MarketData } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import * as blocks from 'tenorline/strategies';
import { numbers, readColumns } from '../../support/shared.js';

function setUp({ futures = {}, stocks = {}, fx = {}, rates = {} }, file) {
  const market = new MarketData();
  const env = init({ market });
  for (const [root, { prices, expiries, currency, multiplier, costs }] of Object.entries(futures)) {
    const table = readColumns(file(expiries));
    const rows = table.root.flatMap((one, i) =>
      one === root
        ? [
            {
              contract: table.contract[i],
              lastTrade: table.lastTrade[i],
              firstNotice: table.firstNotice[i] || undefined,
            },
          ]
        : [],
    );
    const hours = { timezone: 'America/New_York', open: '09:30', close: '16:00' };
    market.addContractSpec({ root, currency, multiplier, calendar: 'NYSE', hours, expiries: rows });
    const { date, contract, close } = readColumns(file(prices));
    market.addFutures(root, { dates: date, contracts: contract, close: numbers(close) });
    env.setCosts(root, costs ?? {});
  }
  for (const [ticker, { prices, currency, costs = {} }] of Object.entries(stocks)) {
    const { date, close, dividend, split } = readColumns(file(prices));
    market.addBars(ticker, { dates: date, close: numbers(close), dividend: numbers(dividend), split: numbers(split) });
    new Stock({ ticker, currency, costs, calendar: 'NYSE' });
  }
  for (const [pair, name] of Object.entries(fx)) {
    const { date, close } = readColumns(file(name));
    market.addFx(pair, { dates: date, values: numbers(close), dataPoint: 'FRANKFURT_1415' });
  }
  for (const [currency, name] of Object.entries(rates)) {
    const { date, rate } = readColumns(file(name));
    market.addRate(currency, { dates: date, values: numbers(rate) });
  }
}

function construct(description) {
  if (typeof description === 'string') return description;
  const { type, constituents, signal, ...options } = { ...description, calendar: 'NYSE' };
  const children = constituents?.map(construct);
  if (!signal) return new blocks[type]({ ...options, ...(children && { constituents: children }) });
  const columns = new Map(children.map((child, i) => [String(child), signal.map(([, weights]) => weights[i] ?? NaN)]));
  return new blocks[type]({ ...options, signal: new Frame({ dates: signal.map(([date]) => date), columns }) });
}

export function backtest({ market, strategy: description, at }, { file }) {
  setUp(market, file);
  const strategy = construct(description);
  const history = strategy.history();
  const positions = strategy.positions({ flatten: true });
  const { interest = 0, cost = 0, dividend = 0, tax = 0 } = strategy.ledger.totals();
  return {
    count: history.length,
    nav: at.map((date) => history.get(date)),
    positions,
    positionCount: Object.keys(positions).length,
    totals: { interest, costs: cost, dividends: dividend + tax },
  };
}

export function priceIndex({ market, index, at }, { file }) {
  setUp(market, file);
  const history = construct(index).history();
  return { values: at.map((date) => history.get(date)) };
}
