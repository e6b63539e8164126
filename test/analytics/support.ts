import { Future } from 'tenorline/instruments';
import { DAYS, evening, scripted, stocks } from '../support/scripted.js';

/** Runs `steps[n]` after the close of day n, so that its orders fill at the next close. */
export const stepped = (steps, options?) =>
  scripted((timeline) => {
    for (const [day, step] of Object.entries(steps)) timeline.at(evening(Number(day)), ({ orders }) => step(orders));
  }, options);

/** USD 1,100 buys EUR 1,000 at 1.10 and 10 shares at EUR 100. They rise to 110 and the rate to 1.20, and are sold. */
export function foreignRoundTrip() {
  const { market, SAP } = stocks({ SAP: { close: [100, 100, 110, 110], stock: { currency: 'EUR' } } });
  market.addFx('EURUSD', { dates: DAYS.slice(0, 4), values: [1.1, 1.1, 1.2, 1.2] });
  const steps = {
    0(orders) {
      orders.exchange(1000, { buy: 'EUR', sell: 'USD' });
      orders.trade(SAP, 10, { payIn: 'EUR' });
    },
    2: (orders) => orders.trade(SAP, -10, { payIn: 'EUR' }),
  };
  return stepped(steps, { initialCash: 1100, costs: {} });
}

/** Cost-free ES contracts, worth 50 a point, from lists of closes by delivery month. */
export function futures(closes) {
  const { market } = stocks({});
  return Object.entries(closes).map(([contract, close]) => {
    market.addBars(`ES ${contract}`, { dates: DAYS.slice(0, close.length), close });
    return new Future({ contractCode: 'ES', contract, costs: {} });
  });
}
