import fc from 'fast-check';
import { ScriptedStrategy } from 'tenorline/testing';
import { DATES, instrumentsOf } from './random-market.js';

const sometimes = (arbitrary) => fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, arbitrary);
const hundredths = (min, max) => fc.integer({ min, max }).map((count) => count / 100);

const WEIGHT_VERBS = ['targetWeight', 'tradeWeight', 'targetWeights'];
const OTHER_VERBS = ['trade', 'trade', 'targetUnits', 'tradeValue', 'exchange', 'amend'];
export const ORDER_TYPES = ['market', 'close', 'limit', 'stop', 'stopLimit', 'trailingStop'];

const actionsOf = (verbs) =>
  fc.array(
    fc.record({
      day: fc.integer({ min: 1, max: DATES.length - 1 }),
      // Before and between the opens and closes, and at two of them.
      time: fc.constantFrom('03:00', '07:30', '12:00', '16:00', '21:00', '22:00'),
      verb: fc.constantFrom(...verbs, ...verbs, 'cancel'),
      pick: fc.integer({ min: 0, max: 9 }),
      size: hundredths(-100, 100),
      type: fc.constantFrom(...ORDER_TYPES),
      away: hundredths(-2, 6),
      validDays: sometimes(fc.integer({ min: 0, max: 3 })),
      bracket: sometimes(hundredths(1, 8)),
      oco: sometimes(fc.constant('group')),
      reduceOnly: sometimes(fc.constant(true)),
      delay: sometimes(fc.constantFrom('5 minutes', '1 day')),
      sizing: sometimes(fc.constant('execution')),
      payIn: sometimes(fc.constantFrom('EUR', 'JPY')),
    }),
    { maxLength: 30, size: 'max' },
  );

const FRICTIONS = {
  costs: fc.constantFrom({ bps: 10 }, { bps: 2, perUnit: 0.01, minimum: 0.5 }),
  slippageBps: sometimes(fc.constant(15)),
  borrowingSpread: sometimes(fc.constant(0.01)),
  withholdingTax: sometimes(fc.constant(0.15)),
};
const CAPS = {
  volumeCap: sometimes(fc.constant(0.2)),
  roundLots: sometimes(fc.constant(true)),
  limits: sometimes(
    fc.constantFrom({ noBorrowing: true }, { maxLeverage: 1 }, { margin: { initial: 0.9, liquidate: true } }),
  ),
};

/** A market's seed, and three strategies, each of which may trade those before it. */
function stories(verbs, settings) {
  const strategy = fc.record({
    actions: actionsOf(verbs),
    options: fc.record({
      currency: fc.constantFrom('USD', 'EUR'),
      totalReturn: fc.boolean(),
      setWeightFromInitialCash: sometimes(fc.constant(true)),
      ...settings,
    }),
  });
  return fc.record({ seed: fc.nat(1_000_000), strategies: fc.tuple(strategy, strategy, strategy) });
}

export const anyStory = stories([...WEIGHT_VERBS, ...OTHER_VERBS], { ...FRICTIONS, ...CAPS });
export const frictionlessStory = stories([...WEIGHT_VERBS, ...OTHER_VERBS], {
  ...CAPS,
  includeTradingCosts: fc.constant(false),
});
export const proportionalStory = stories(WEIGHT_VERBS, { ...FRICTIONS, costs: fc.constant({ bps: 10 }) });

/** Prices are set about the last one, on the side where the order would wait. */
function orderOptions({ type, away, day, validDays, bracket, verb, oco, reduceOnly, delay, sizing }, price, side) {
  const level = (share) => price + side * share * Math.abs(price);
  const prices = {
    limit: { limitPrice: level(-away) },
    stop: { stopPrice: level(away) },
    stopLimit: { stopPrice: level(away), limitPrice: level(away + 0.01) },
    trailingStop: day % 2 ? { trailFraction: 0.03 } : { trail: 0.03 * Math.abs(price) },
  }[type];
  const validUntil = DATES[day + validDays];
  const exits = bracket && verb.startsWith('trade') ? { takeProfit: level(bracket), stopLoss: level(-bracket) } : {};
  return { type, ...prices, ...exits, validUntil, oco, reduceOnly, delay, sizing: prices ? undefined : sizing };
}

function act(action, instruments, { market, orders, portfolio }) {
  const { verb, pick, size, type, sizing, delay, payIn } = action;
  const instrument = instruments[pick % instruments.length];
  const open = orders.open();
  const chosen = open[pick % open.length];
  const canWeigh = ({ name }) => !name.startsWith('Y ');
  const atOnce = { type: type === 'close' ? type : 'market', delay };
  if (verb === 'cancel') return pick === 0 ? orders.cancelAll() : chosen && orders.cancel(chosen.id);
  if (verb === 'amend') {
    const limitPrice = chosen?.limitPrice && chosen.limitPrice * (1 + size / 50);
    return chosen?.units && orders.amend(chosen.id, { units: chosen.units * 2, limitPrice });
  }
  if (verb === 'exchange') return orders.exchange(300 * size, { buy: 'EUR', sell: pick % 2 ? 'USD' : 'JPY' }, atOnce);
  if (verb === 'targetWeights') {
    const listed = instruments.filter((one, i) => (i + pick) % 2 && canWeigh(one) && market.hasPrice(one));
    const weights = listed.map((_, i) => Math.cos(i + pick) * size * 0.5);
    return orders.targetWeights({ instruments: listed, weights }, { ...atOnce, sizing });
  }
  if (!market.hasPrice(instrument) || (/Weight|Value/.test(verb) && !canWeigh(instrument))) return;
  const isStrategy = instrument instanceof ScriptedStrategy;
  const amount =
    size * ({ trade: isStrategy ? 1 : 12, targetUnits: isStrategy ? 1 : 12, tradeValue: 500 }[verb] ?? 0.7);
  const upsideDown = /Weight/.test(verb) && portfolio.value <= 0;
  const options = orderOptions(
    { ...action, bracket: upsideDown ? undefined : action.bracket },
    market.price(instrument),
    size < 0 ? -1 : 1,
  );
  orders[verb](instrument, amount, { ...options, payIn: instrument.settlement === 'funded' ? payIn : undefined });
}

/** The story's strategies in the current environment, the outermost last. `top` changes that one's options. */
export function strategiesOf({ strategies }, { top = {}, fees = true } = {}) {
  const instruments = instrumentsOf({ fees });
  return strategies.map(({ actions, options }, level) => {
    const own = [...instruments];
    const script = (timeline) =>
      actions.forEach((action) =>
        timeline.at(`${DATES[action.day]}T${action.time}Z`, (decision) => act(action, own, decision)),
      );
    const changes = level === strategies.length - 1 ? top : {};
    const strategy = new ScriptedStrategy({
      ticker: `L${level}`,
      startDate: DATES[0],
      endDate: DATES.at(-1),
      script,
      ...options,
      ...changes,
    });
    instruments.push(strategy);
    return strategy;
  });
}
