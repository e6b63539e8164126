export interface Payment {
  /** Names the journal entry: 'dividend', 'coupon', 'settlement' or one of your own. */
  readonly kind: string;
  /** Money per unit held. Positive is received by a long. */
  readonly perUnit: number;
  /** Default: the instrument's. */
  readonly currency?: string;
  /** When the cash arrives, in epoch milliseconds. Until then it is a receivable. Default: at once. */
  readonly payTime?: number;
  /** Whether a long loses the strategy's `withholdingTax` on it. */
  readonly taxable?: boolean;
}

/** One strategy's holding, as an instrument's lifecycle event may change it. */
export interface Holder {
  /** Negative is short. May be zero. */
  readonly units: number;
  pay(payment: Payment): void;
  /** Scales the holding and its open orders by `ratio` new units per old one. */
  split(ratio: number): void;
  /** Ends the holding at `price`, free of costs, and cancels its orders. `kind` is such as 'expiry'. */
  close(kind: string, price: number): void;
  /** Books `perUnit` units of another instrument for each unit held, at `price` and free of costs. */
  deliver(instrument: { readonly name: string } | string, perUnit: number, price: number): void;
  warn(message: string): void;
}

/** Something that happens to whoever holds an instrument. */
export interface LifecycleEvent {
  /** Epoch milliseconds. It comes after that instant's data and before its fills. */
  readonly time: number;
  /** Runs with the clock at `time`. */
  readonly apply: (holder: Holder) => void;
}
