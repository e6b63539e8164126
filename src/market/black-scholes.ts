// European options under Black-Scholes-Merton, Garman-Kohlhagen and Black's model, which share one formula.
import { TenorlineError } from '../base/errors.js';
import { checkOptions, is } from '../base/options.js';
import { findRoot } from '../math/roots.js';

export type OptionType = 'CALL' | 'PUT';
export type DeltaType = 'SPOT' | 'FORWARD' | 'SPOT_PREMIUM_ADJUSTED' | 'FORWARD_PREMIUM_ADJUSTED';

/** Rates are continuous, as decimals a year. Give `spot`, or `forward` for Black's model. */
export interface OptionContract {
  readonly optionType: OptionType;
  readonly strike: number;
  /** In years. */
  readonly timeToExpiry: number;
  readonly rate: number;
  readonly spot?: number;
  /** With `spot`: what the underlyer earns, such as a foreign rate. Default 0. */
  readonly dividendYield?: number;
  readonly forward?: number;
}

/** Plain derivatives of the price: per 1.00 of the underlyer, of volatility and of a rate, and per year. */
export interface Greeks {
  readonly price: number;
  readonly delta: number;
  readonly gamma: number;
  readonly vega: number;
  readonly theta: number;
  readonly rho: number;
  /** Undefined in Black's model, which has no yield. */
  readonly yieldRho: number | undefined;
}

const density = (x: number): number => Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);

/** To double precision. The one in tenorline/math brings hundreds of modules, too many for the core entry. */
function normal(x: number): number {
  const size = Math.abs(x);
  if (size < 2.5) {
    let sum = 0;
    for (let term = x, n = 3; sum + term !== sum; n += 2) {
      sum += term;
      term *= (x * x) / n;
    }
    return 0.5 + density(x) * sum;
  }
  // Laplace's continued fraction keeps its relative accuracy in the tail.
  let fraction = size;
  for (let k = 80; k > 0; k--) fraction = size + k / fraction;
  return x < 0 ? density(x) / fraction : 1 - density(x) / fraction;
}

const positive = is.number({ above: 0 });
const TERMS = {
  optionType: is.required(is.oneOf('CALL', 'PUT')),
  timeToExpiry: is.required(is.number({ min: 0 })),
  rate: is.required(is.number()),
  spot: positive,
  dividendYield: is.number(),
  forward: positive,
};
const CONTRACT = { ...TERMS, strike: is.required(positive) };
const PRICED = { ...CONTRACT, volatility: is.required(is.number({ min: 0 })) };

function termsOf(owner: string, contract: Omit<OptionContract, 'strike'>) {
  const { optionType, timeToExpiry: years, rate, spot, dividendYield } = contract;
  const level = spot ?? contract.forward;
  if (level === undefined || (contract.forward !== undefined && (spot ?? dividendYield) !== undefined)) {
    throw new TenorlineError('INVALID_OPTION', `${owner}: give "spot" with any "dividendYield", or else "forward".`);
  }
  const income = spot === undefined ? rate : (dividendYield ?? 0);
  const forward = level * Math.exp((rate - income) * years);
  const [discount, carry] = [Math.exp(-rate * years), Math.exp(-income * years)];
  return { side: optionType === 'CALL' ? 1 : -1, level, income, forward, discount, carry };
}

export function blackScholes(contract: OptionContract & { readonly volatility: number }): Greeks {
  const { strike, timeToExpiry: years, rate, volatility, spot } = checkOptions('blackScholes', contract, PRICED);
  const { side, level, income, forward, discount, carry } = termsOf('blackScholes', contract);
  const spread = volatility * Math.sqrt(years);
  const moneyness = Math.log(forward / strike);
  const d1 = (moneyness === 0 ? 0 : moneyness / spread) + spread / 2;
  const asset = side * discount * forward * normal(side * d1);
  const cash = side * discount * strike * normal(side * (d1 - spread));
  const price = Math.max(0, asset - cash);
  const vega = level * carry * density(d1) * Math.sqrt(years);
  return {
    price,
    delta: asset / level,
    gamma: spread === 0 ? 0 : (carry * density(d1)) / (level * spread),
    vega,
    theta: income * asset - rate * cash - (years === 0 ? 0 : (vega * volatility) / (2 * years)),
    rho: spot === undefined ? -years * price : years * cash,
    yieldRho: spot === undefined ? undefined : -years * asset,
  };
}

export function impliedVolatility(quoted: OptionContract & { readonly price: number }): number {
  const { price, ...contract } = checkOptions('impliedVolatility', quoted, {
    ...CONTRACT,
    price: is.required(is.number()),
  });
  const { side, forward, discount } = termsOf('impliedVolatility', contract);
  const floor = discount * Math.max(side * (forward - contract.strike), 0);
  const cap = contract.timeToExpiry === 0 ? floor : discount * (side > 0 ? forward : contract.strike);
  if (price < floor || price >= cap) {
    throw new TenorlineError(
      'NO_SOLUTION',
      `No volatility gives ${price}: the price must be from ${floor} to under ${cap}.`,
    );
  }
  const excess = (volatility: number): number => blackScholes({ ...contract, volatility }).price - price;
  return excess(0) >= 0
    ? 0
    : findRoot(excess, { bracket: [0, 1], within: [0, 1e6], subject: 'the implied volatility' });
}

export interface DeltaQuery extends Omit<OptionContract, 'strike'> {
  readonly volatility: number;
  /** Negative for a put. */
  readonly delta: number;
  /** Default 'SPOT'. */
  readonly deltaType?: DeltaType;
}

const DELTA_TYPES = ['SPOT', 'FORWARD', 'SPOT_PREMIUM_ADJUSTED', 'FORWARD_PREMIUM_ADJUSTED'] as const;

/** The strike with that delta (the higher, where there are two), and the one at which a straddle has none. */
export function strikeFromDelta(query: DeltaQuery): { strike: number; deltaNeutralStrike: number } {
  const {
    volatility,
    timeToExpiry,
    delta,
    deltaType = 'SPOT',
  } = checkOptions('strikeFromDelta', query, {
    ...TERMS,
    timeToExpiry: is.required(positive),
    volatility: is.required(positive),
    delta: is.required(is.number()),
    deltaType: is.oneOf(...DELTA_TYPES),
  });
  const { side, forward, carry } = termsOf('strikeFromDelta', query);
  const spread = volatility * Math.sqrt(timeToExpiry);
  const adjusted = deltaType.endsWith('ADJUSTED');
  const size = (side * delta) / (deltaType.startsWith('SPOT') ? carry : 1);
  const strikeAt = (d2: number): number => forward * Math.exp(-spread * (d2 + spread / 2));
  const sizeAt = (d2: number): number =>
    adjusted ? (strikeAt(d2) / forward) * normal(side * d2) : normal(side * (d2 + spread));
  // A premium-adjusted call's delta rises and then falls with the strike.
  const peaks = adjusted && side > 0;
  const top = peaks
    ? findRoot((d2) => density(d2) / normal(d2) - spread, { bracket: [-spread, 8], within: [-37, 37] })
    : Infinity;
  if (!(size > 0) || (peaks ? size > sizeAt(top) : !adjusted && size >= 1)) {
    throw new TenorlineError(
      'NO_SOLUTION',
      `No strike gives this ${query.optionType} a ${deltaType} delta of ${delta}.`,
    );
  }
  const high = Math.min(top, 1);
  const d2 = findRoot((x) => sizeAt(x) - size, {
    bracket: [high - 2, high],
    within: [-Infinity, top],
    subject: 'the strike',
  });
  return { strike: strikeAt(d2), deltaNeutralStrike: forward * Math.exp(((adjusted ? -1 : 1) * spread * spread) / 2) };
}
