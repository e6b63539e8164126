import { decimal, money } from '../../analytics/format.js';
import { shortedIn } from '../../analytics/journal.js';
import { TripFinder } from '../../analytics/round-trips.js';
import { tradeLines, TradeStatistics } from '../../analytics/trade-statistics.js';
import type { Fill } from '../../engine/accounting/records.js';
import type { Strategy } from '../../engine/strategy.js';
import type { Frame } from '../../series/frame.js';
import type { Html } from '../html.js';
import { minor, more, note, pair, section, signed, table, titled } from './blocks.js';
import { quantity, type Labeller } from './holdings.js';

const MOST_ROWS = 10;

/** Looks back twice as far each time, so that a long journal is not listed whole. */
function latestFills({ ledger }: Strategy): Fill[] {
  for (let span = 3_600_000; ; span *= 2) {
    const fills = ledger.trades({ from: ledger.instant() - span });
    if (fills.length >= Math.min(MOST_ROWS, ledger.tradeCount)) return fills.slice(-MOST_ROWS).reverse();
  }
}

function sideOf({ instrument, units, roll }: Fill, { ledger }: Strategy): string {
  const [adds, reduces] = shortedIn(ledger.instrument(instrument)) ? ['short', 'cover'] : ['buy', 'sell'];
  return (units > 0 ? adds : reduces) + (roll ? ', roll' : '');
}

export function trades(
  strategy: Strategy,
  capital: number | undefined,
  weights: Frame | undefined,
  label: Labeller,
): Html {
  const { currency, ledger } = strategy;
  if (ledger.tradeCount === 0) return section('Trades', note('The strategy made no trades.'));
  const found = new TripFinder(strategy);
  const lines = tradeLines(new TradeStatistics(strategy, found, capital, weights)).map(([name, value]) => [
    name,
    signed(value),
  ]);
  const ranked = found.trips.toSorted((a, b) => b.pnl - a.pnl);
  const extremes =
    ranked.length > MOST_ROWS ? [...ranked.slice(0, MOST_ROWS / 2), ...ranked.slice(-MOST_ROWS / 2)] : ranked;
  const trips = extremes.map(({ instrument, side, entryDate, exitDate = 'open', days, rolls, pnl }) => [
    label(instrument),
    side,
    entryDate,
    exitDate,
    decimal(days, days < 1 ? 3 : 0),
    rolls,
    signed(money(pnl)),
  ]);
  const fills = latestFills(strategy).map((fill) => [
    label(fill.instrument),
    fill.time.slice(0, 16).replace('T', ' '),
    sideOf(fill, strategy),
    quantity(Math.abs(fill.units)),
    quantity(fill.price),
    `${money(fill.cost)} ${fill.currency}`,
  ]);
  return section(
    'Trades',
    pair(table([], lines.slice(0, lines.length / 2)), table([], lines.slice(lines.length / 2))),
    note('A round trip is a position from flat to flat, after costs. A roll does not end one.'),
    trips.length > 0 &&
      titled(
        ranked.length > MOST_ROWS ? 'Best and worst round trips' : 'Round trips',
        table(['', 'Side', 'Entry', minor('Exit'), 'Days', minor('Rolls'), `P&L, ${currency}`], trips),
        more(ranked.length, MOST_ROWS, 'roundTrips(strategy)'),
      ),
    titled(
      'Latest fills',
      table(['', 'Time, UTC', 'Side', 'Units', minor('Price'), minor('Cost')], fills),
      more(ledger.tradeCount, MOST_ROWS, 'strategy.ledger.trades()'),
    ),
  );
}
