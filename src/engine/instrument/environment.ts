import { quote, TenorlineError } from '../../base/errors.js';
import { checkArgument, checkOptions, is } from '../../base/options.js';
import { suggest } from '../../base/spelling.js';
import { MarketData } from '../../market/market-data.js';
import { isDate } from '../../time/calendar.js';
import { isoDate, toDay, type DateLike } from '../../time/dates.js';
import { TradingManager } from '../../time/trading-manager.js';
import { isCostModel, type CostModel } from './costs.js';

export interface EnvironmentOptions {
  /** Default: an empty market. */
  readonly market?: MarketData;
  /** Where strategies end by default, and at the latest. Default: the last date in the market. */
  readonly date?: DateLike;
  readonly tradingManager?: TradingManager;
  /** No strategy earns or pays interest. */
  readonly excessReturnOnly?: boolean;
  /** No strategy pays trading costs. */
  readonly ignoreTradingCosts?: boolean;
  /** Calendar days for which a price or an FX rate may stand before its use is an error. Default 35. */
  readonly maxStaleDays?: number;
}

export type ClassOf<T> = abstract new (...args: never[]) => T;

const SCOPE_RULES = {
  date: isDate,
  tradingManager: is.instanceOf(TradingManager),
  excessReturnOnly: is.boolean,
  ignoreTradingCosts: is.boolean,
  maxStaleDays: is.satisfying('a number above 0', (value) => typeof value === 'number' && value > 0),
};

const RULES = { ...SCOPE_RULES, market: is.instanceOf(MarketData) };

/** The market, the desk, the settings and the named objects that strategies share. */
export class Environment {
  readonly options: EnvironmentOptions;
  readonly market: MarketData;
  readonly tradingManager: TradingManager;
  readonly #objects = new Map<string, object>();
  readonly #costs = new Map<unknown, CostModel>();
  #outer?: Environment;

  constructor(options: EnvironmentOptions = {}) {
    const { market = new MarketData(), tradingManager = new TradingManager() } = checkOptions(
      'Environment',
      options,
      RULES,
    );
    this.options = Object.freeze({ ...options, market, tradingManager });
    this.market = market;
    this.tradingManager = tradingManager;
  }

  get date(): string {
    const date = this.options.date ?? this.market.lastDate;
    if (date !== undefined) return isoDate(toDay(date));
    throw new TenorlineError(
      'MISSING_DATA',
      'The market is empty, so there is no last date. Add data, or give the strategy an "endDate".',
    );
  }

  /** An environment that sees this one's objects and costs, and whose own are dropped with it. */
  scope(changes?: Omit<EnvironmentOptions, 'market'>): Environment {
    const inner = new Environment(
      changes ? { ...this.options, ...checkOptions('scope', changes, SCOPE_RULES) } : this.options,
    );
    inner.#outer = this;
    return inner;
  }

  /** Instruments and strategies register themselves. Use this for other objects, such as a signal. */
  register<T extends object>(name: string, object: T): T {
    const known = this.find(checkArgument('register', 'name', name, is.string));
    if (known !== undefined && known !== object) {
      throw new TenorlineError('NAME_CLASH', `"${name}" already names something else. Choose another name.`);
    }
    this.#objects.set(name, object);
    return object;
  }

  find(name: string): object | undefined {
    return this.#objects.get(name) ?? this.#outer?.find(name);
  }

  /** The object of that name, which must be of `type` if one is given. */
  get<T extends object = object>(name: string, type?: ClassOf<T>): T {
    const found = this.find(name);
    if (found === undefined) {
      const hint = suggest(String(name), this.names());
      throw new TenorlineError('UNKNOWN_NAME', `Nothing is registered as ${quote(name)}. Construct it first. ${hint}`);
    }
    if (type === undefined || found instanceof type) return found as T;
    throw new TenorlineError('UNKNOWN_NAME', `"${name}" is ${quote(found)}, not an instance of ${type.name}.`);
  }

  names(): string[] {
    return [...new Set([...(this.#outer?.names() ?? []), ...this.#objects.keys()])].sort();
  }

  /**
   * Sets the costs of an instrument by name, of a group such as a futures root, or of a class and its subclasses.
   * The most specific wins, and an instrument's own `costs` option beats them all.
   */
  setCosts(target: string | ClassOf<object>, costs: CostModel): this {
    checkArgument('setCosts', 'target', target, is.either(is.string, is.function));
    this.#costs.set(target, checkArgument('setCosts', 'costs', costs, isCostModel));
    return this;
  }

  /** What `setCosts` has set for an instrument, if anything. */
  costsFor(instrument: { readonly name: string; readonly group: string | undefined }): CostModel | undefined {
    const under = (key: unknown, env: Environment | undefined): CostModel | undefined =>
      env && (env.#costs.get(key) ?? under(key, env.#outer));
    let costs = under(instrument.name, this) ?? under(instrument.group, this);
    for (let type: unknown = instrument.constructor; type && !costs; type = Object.getPrototypeOf(type)) {
      costs = under(type, this);
    }
    return costs;
  }
}

let current: Environment | undefined;

/** Makes an environment, and sets it as the default of every constructor. */
export function init(options?: EnvironmentOptions): Environment {
  return (current = new Environment(options));
}

/** The default environment. While a strategy runs, it is that strategy's. */
export function currentEnvironment(): Environment {
  if (current) return current;
  throw new TenorlineError('INVALID_STATE', 'There is no environment yet. Call init({ market }) first, or pass "env".');
}

/** Runs synchronous code with `env` as the default. */
export function withEnvironment<T>(env: Environment, run: () => T): T {
  const outer = current;
  current = checkArgument('withEnvironment', 'env', env, is.instanceOf(Environment));
  try {
    return run();
  } finally {
    current = outer;
  }
}

/** Replaces the default environment and returns the one before, for loaders that must await in between. */
export function swapEnvironment(env: Environment | undefined): Environment | undefined {
  const before = current;
  current = env;
  return before;
}
