// The rate risk of a bond future, through the bond that is cheapest to deliver.
import {
  BondFlows,
  Calendar,
  is,
  isoDate,
  TenorlineError,
  toDay,
  type CouponFrequency,
  type DateLike,
  type Day,
  type Rules,
} from 'tenorline';
import { Bond } from '../bond.js';
import { BASIS_POINT } from './modelled.js';
import { isCouponFrequency, isRate } from './terms.js';

/** The terms are built in for TY, FV, FGBL, FOAT and JGB. */
export interface SpotDv01Options {
  /** The bonds that can be delivered. Those too short or too long for a contract are passed over. */
  readonly deliverables?: readonly Bond[];
  /** The yield at which conversion factors are worked out. */
  readonly notionalCoupon?: number;
  /** The least and the most months that a deliverable bond has left at the start of the delivery month. */
  readonly deliverableMonths?: readonly [shortest: number, longest: number];
  readonly frequency?: CouponFrequency;
  /** Default: all of the history. */
  readonly startDate?: DateLike;
  readonly endDate?: DateLike;
}

export const SPOT_DV01_RULES: Rules = {
  deliverables: is.arrayOf(is.instanceOf(Bond), { minLength: 1 }),
  notionalCoupon: isRate,
  deliverableMonths: is.arrayOf(is.integer({ min: 1 }), { minLength: 2 }),
  frequency: isCouponFrequency,
  startDate: is.date,
  endDate: is.date,
};

type Terms = Required<Omit<SpotDv01Options, 'deliverables' | 'startDate' | 'endDate'>>;

const BUILT_IN: Readonly<Record<string, Omit<Terms, 'notionalCoupon'>>> = {
  TY: { deliverableMonths: [78, 120], frequency: 'SA' },
  FV: { deliverableMonths: [50, 63], frequency: 'SA' },
  FGBL: { deliverableMonths: [102, 126], frequency: 'A' },
  FOAT: { deliverableMonths: [102, 126], frequency: 'A' },
  JGB: { deliverableMonths: [84, 132], frequency: 'SA' },
};

/** One contract's basket. Its risk is per 100 of face. */
export class DeliveryBasket {
  readonly #terms: Terms;
  readonly #delivery: Day;
  readonly #deliverables: readonly Bond[] | undefined;

  constructor(
    private readonly root: string,
    private readonly contract: string,
    options: SpotDv01Options,
  ) {
    // Treasury futures converted at 8% until the March 2000 contract.
    const usual = ['TY', 'FV'].includes(root) && contract < '2000-03' ? 0.08 : 0.06;
    const builtIn = Object.hasOwn(BUILT_IN, root) ? BUILT_IN[root] : undefined;
    const {
      notionalCoupon = usual,
      deliverableMonths = builtIn?.deliverableMonths,
      frequency = builtIn?.frequency,
    } = options;
    if (!deliverableMonths || !frequency) {
      throw new TenorlineError(
        'INVALID_OPTION',
        `${root} is not a known bond future. Give spotDv01 "deliverableMonths" and "frequency".`,
      );
    }
    this.#terms = { notionalCoupon, deliverableMonths, frequency };
    this.#delivery = toDay(`${contract}-01`);
    const [shortest, longest] = deliverableMonths.map((months) => this.#monthsOn(months));
    this.#deliverables = options.deliverables?.filter(
      ({ maturity }) => toDay(maturity) >= shortest && toDay(maturity) <= longest,
    );
  }

  #monthsOn(months: number): Day {
    return toDay(Calendar.of('ALL_DAYS').advance(isoDate(this.#delivery), `${months}M`));
  }

  /** The gain in the future's price if yields fall by a basis point. */
  dv01(day: Day, price: number): number {
    return this.#deliverables ? this.#ofCheapest(day, this.#deliverables) : this.#ofParBond(day, price);
  }

  #ofCheapest(day: Day, bonds: readonly Bond[]): number {
    const date = isoDate(day);
    const candidates = bonds
      .filter((bond) => toDay(bond.issueDate) <= day && toDay(bond.options.tradeDate ?? date) <= day)
      .map((bond) => {
        const atNotional = bond.metricsFor({ tradeDate: isoDate(this.#delivery), yield: this.#terms.notionalCoupon });
        const { cleanPrice, pv01 } = bond.metricsAt(date);
        return { converted: cleanPrice / atNotional.cleanPrice, dv01: (100 * pv01) / atNotional.cleanPrice };
      });
    if (candidates.length > 0)
      return candidates.reduce((best, one) => (one.converted < best.converted ? one : best)).dv01;
    throw new TenorlineError(
      'MISSING_DATA',
      `None of "deliverables" can be delivered into ${this.root} ${this.contract} on ${date}.`,
    );
  }

  /** Below the notional yield the shortest bond is the cheapest, and above it the longest. */
  #ofParBond(day: Day, price: number): number {
    const { notionalCoupon, deliverableMonths, frequency } = this.#terms;
    const issue = this.#delivery;
    const maturity = this.#monthsOn(deliverableMonths[price >= 100 ? 0 : 1]);
    const valueOf = (coupon: number): number =>
      new BondFlows({ issue, maturity, coupon, frequency }).atYield(notionalCoupon, issue).dirtyPrice;
    // The par bond whose conversion factor is 100 / price. A factor is linear in the coupon.
    const principal = valueOf(0);
    const coupon = (10_000 / price - principal) / (valueOf(1) - principal);
    const today = new BondFlows({ issue: day, maturity, coupon, frequency });
    return BASIS_POINT * today.atYield(coupon, day).modifiedDuration * price;
  }
}
