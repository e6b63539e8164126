import { Calendar, init, isoDate, MarketData, Strategy } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { BasketStrategy } from 'tenorline/strategies';
import { numbers, readColumns } from '../../support/shared.js';

const FIELDS = ['open', 'high', 'low', 'close'];

/** Registers the stocks on the dates that all of them have, and returns the options of a strategy on those dates. */
function setUp(tables, { start = '0', end = '9', initialCash }, costs) {
  const sets = Object.values(tables).map(({ date }) => new Set(date));
  const dates = [...sets[0]].filter((date) => date >= start && date <= end && sets.every((set) => set.has(date)));
  const common = new Set(dates);
  const calendar = new Calendar({
    name: 'common dates',
    weekend: [],
    opensOn: (day) => common.has(isoDate(day)) || isoDate(day) > dates.at(-1),
  });
  const market = new MarketData();
  init({ market });
  for (const [ticker, { date, ...columns }] of Object.entries(tables)) {
    const kept = Object.entries(columns).map(([field, cells]) => [
      field,
      numbers(cells.filter((_, i) => common.has(date[i]))),
    ]);
    market.addBars(ticker, { dates, ...Object.fromEntries(kept) });
    new Stock({ ticker, currency: 'USD', costs, calendar });
  }
  return {
    dates,
    options: { currency: 'USD', startDate: dates[0], endDate: dates.at(-1), initialCash, totalReturn: false, calendar },
  };
}

function results(strategy, symbols, at) {
  const history = strategy.history();
  const held = strategy.positions();
  return {
    count: history.length,
    navSum: history.sum(),
    nav: at.map((date) => history.get(date)),
    cash: at.map((date) => strategy.ledger.cash(date).USD ?? 0),
    finalUnits: Object.fromEntries(symbols.map((symbol) => [symbol, held[symbol] ?? 0])),
  };
}

const mapValues = (record, mapper) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, mapper(value)]));

export function basket(input, { file }) {
  const tables = mapValues(input.prices, (name) => ({
    date: readColumns(file(name)).date,
    close: readColumns(file(name))[input.column],
  }));
  const { dates, options } = setUp(tables, input, { bps: input.commissionRate * 10_000 });
  const rebalanceDates = dates.filter(
    (date, i) => i === 0 || (dates[i + 1] && dates[i + 1].slice(0, 7) !== date.slice(0, 7)),
  );
  const [constituents, weights] = [Object.keys(input.weights), Object.values(input.weights)];
  const strategy = new BasketStrategy({ ...options, constituents, weights, rebalanceDates, sizing: 'execution' });
  const rebalances = new Set(strategy.ledger.orders().map(({ date }) => date)).size;
  return { ...results(strategy, Object.keys(tables), input.at), rebalances };
}

export function orders(input, { file }) {
  const tables = mapValues(input.bars, (source) =>
    Object.fromEntries(
      ['date', ...FIELDS].map((field, i) => [
        field,
        Array.isArray(source) ? source.map((row) => row[i]) : readColumns(file(source))[field],
      ]),
    ),
  );
  const { rate = 0, perUnit = 0 } = input.commission ?? {};
  const { options } = setUp(tables, input, { bps: rate * 10_000, perUnit });
  const ids = new Map();
  class Scripted extends Strategy {
    initialize(timeline) {
      for (const { id, date, symbol, quantity, cancelOn, ...terms } of input.orders) {
        const { session } = this.resolve(symbol);
        timeline.at(session.closeDatetime(date), ({ orders }) => ids.set(id, orders.trade(symbol, quantity, terms)));
        if (cancelOn) timeline.at(session.closeDatetime(cancelOn), ({ orders }) => orders.cancel(ids.get(id)));
      }
    }
  }
  const strategy = new Scripted(options);
  const [records, fills] = [strategy.ledger.orders(), strategy.ledger.trades()];
  const outcomes = input.orders.map(({ id }) => {
    const { date = null, price = null, cost = null } = fills.find(({ orderId }) => orderId === ids.get(id)) ?? {};
    return { id, status: records.find((record) => record.id === ids.get(id)).status, date, price, commission: cost };
  });
  return { ...results(strategy, Object.keys(tables), input.at), orders: outcomes };
}
