// What a run leaves behind, as users read it. Times are ISO instants in UTC; dates are the desk's.

/** An instrument's lifecycle may add kinds of its own. */
export type EntryKind =
  | 'deposit'
  | 'trade'
  | 'cost'
  | 'interest'
  | 'dividend'
  | 'coupon'
  | 'tax'
  | 'fee'
  | 'margin'
  | 'fx'
  | 'split'
  | 'cashInLieu'
  | 'delivery'
  | 'expiry'
  | 'delisting'
  | 'transfer'
  | (string & {});

export interface Stamped {
  readonly time: string;
  readonly date: string;
}

/** One movement of cash, of units, or of both. */
export interface JournalEntry extends Stamped {
  readonly kind: EntryKind;
  /** The instrument's name. Interest and deposits have none. */
  readonly instrument: string | undefined;
  /** The change in the holding. */
  readonly units: number;
  /** In the instrument's currency, where units change hands. */
  readonly price: number | undefined;
  /** The change in the balance, in `currency`. Positive is received. */
  readonly amount: number;
  readonly currency: string;
  /** A receivable counts in the value but earns nothing, until a 'transfer' moves it to cash. */
  readonly account: 'cash' | 'receivable';
  /** The order that caused it. */
  readonly orderId: number | undefined;
  readonly roll: boolean;
}

export interface Fill extends Stamped {
  readonly instrument: string;
  /** Positive is bought. */
  readonly units: number;
  /** In the instrument's currency. Costs are not in it. */
  readonly price: number;
  /** Paid in `currency`; never negative. */
  readonly cost: number;
  /** The currency of the balance that paid. */
  readonly currency: string;
  readonly orderId: number;
  readonly roll: boolean;
}

export type OrderType = 'market' | 'close' | 'limit' | 'stop' | 'stopLimit' | 'trailingStop';
export const ORDER_STATUSES = ['open', 'filled', 'cancelled', 'expired', 'rejected'] as const;
export type OrderStatus = (typeof ORDER_STATUSES)[number];

/** An order, stamped with the time at which it was placed. */
export interface OrderRecord extends Stamped {
  readonly id: number;
  readonly instrument: string;
  readonly type: OrderType;
  /** Positive buys. Undefined while the order waits to be sized at its fill price. */
  readonly units: number | undefined;
  /** The weight or the sum of money that was asked for, while the order is open. */
  readonly weight?: number;
  readonly amount?: number;
  readonly filledUnits: number;
  readonly status: OrderStatus;
  readonly limitPrice?: number;
  readonly stopPrice?: number;
  readonly trail?: number;
  readonly roll: boolean;
  readonly tag?: string;
  /** When it stopped being open. */
  readonly closedAt?: string;
  /** Why it was rejected, cancelled or cut down. */
  readonly reason?: string;
}

export interface CorporateAction extends Stamped {
  readonly instrument: string;
  /** 'split', 'dividend', 'coupon', 'expiry', 'delisting' and so on. */
  readonly kind: EntryKind;
  /** The holding before it. */
  readonly units: number;
  /** New units per old one, money per unit, or the closing price. */
  readonly value: number;
}

export interface Valuation extends Stamped {
  readonly value: number;
}

export interface MarginCall extends Valuation {
  /** The maintenance margin, which the value has fallen below. */
  readonly required: number;
}

/** The events of a strategy, with the signs of its journal. */
export interface StrategyEvents {
  order: OrderRecord;
  fill: Fill;
  /** Also for an order that expires. */
  cancel: OrderRecord;
  reject: OrderRecord;
  /** Every entry that moves money. */
  cash: JournalEntry;
  interest: JournalEntry;
  corporateAction: CorporateAction;
  valuation: Valuation;
  marginCall: MarginCall;
}
