import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is, type Rules } from '../base/options.js';

/** FIXED is measured from the entry; TRAILING a loss from the best price since, a profit from the worst. */
export type StopMeasure = `${'FIXED' | 'TRAILING'}_${'PCT' | 'ABS'}`;
export type TriggerType = `${StopMeasure}_${'LOSS' | 'PROFIT' | 'RANGE'}` | 'CUSTOM_RANGE';
export type TriggerReason = 'loss' | 'profit';

/** The two sides of a 'CUSTOM_RANGE'. Either may be left out. Each type defaults to 'FIXED_PCT'. */
export interface CustomRange {
  readonly lossLevel?: number;
  readonly lossType?: StopMeasure;
  readonly profitLevel?: number;
  readonly profitType?: StopMeasure;
}

export interface TriggerOptions {
  /** Default 'FIXED_PCT_LOSS'. */
  readonly triggerType?: TriggerType;
  /** The move to exceed: 0.1 is 10% for PCT; ABS is in price. */
  readonly triggerLevel?: number;
  /** For 'CUSTOM_RANGE', in place of a level. */
  readonly triggerParams?: CustomRange;
}

const MEASURES = ['FIXED_PCT', 'FIXED_ABS', 'TRAILING_PCT', 'TRAILING_ABS'];
const TYPES = MEASURES.flatMap((measure) => ['LOSS', 'PROFIT', 'RANGE'].map((side) => `${measure}_${side}`));
const [isLevel, isMeasure] = [is.number({ above: 0 }), is.oneOf(...MEASURES)];

/** Keeps a move of exactly the level from firing through rounding. */
const SLACK = 1e-12;

interface Limit {
  readonly reason: TriggerReason;
  readonly trailing: boolean;
  readonly relative: boolean;
  readonly level: number;
}

function rangeOf({
  triggerType = 'FIXED_PCT_LOSS',
  triggerLevel,
  triggerParams,
}: TriggerOptions): CustomRange | string {
  if (triggerType === 'CUSTOM_RANGE') {
    const { lossLevel, lossType, profitLevel, profitType } = triggerParams ?? {};
    if (triggerLevel !== undefined || (lossLevel ?? profitLevel) === undefined) {
      return 'takes "triggerParams" with a lossLevel, a profitLevel or both, and no "triggerLevel"';
    }
    const idle = (lossType && !lossLevel) || (profitType && !profitLevel);
    return idle ? 'needs a level for each type in "triggerParams"' : triggerParams!;
  }
  if (triggerLevel === undefined || triggerParams) return 'takes a "triggerLevel" above 0, and no "triggerParams"';
  const measure = triggerType.replace(/_[A-Z]+$/, '') as StopMeasure;
  return {
    ...(triggerType.endsWith('PROFIT') ? {} : { lossLevel: triggerLevel, lossType: measure }),
    ...(triggerType.endsWith('LOSS') ? {} : { profitLevel: triggerLevel, profitType: measure }),
  };
}

/** Follows the prices of one position at a time, and says when a stop fires. */
export class Stop {
  static readonly optionRules: Rules = {
    triggerType: is.oneOf(...TYPES, 'CUSTOM_RANGE'),
    triggerLevel: isLevel,
    triggerParams: is.shape({ lossLevel: isLevel, lossType: isMeasure, profitLevel: isLevel, profitType: isMeasure }),
  };

  readonly #limits: Limit[] = [];
  // Prices are kept times the side, so that higher is always better.
  #side = NaN;
  #entry = NaN;
  #best = NaN;
  #worst = NaN;

  constructor(options: TriggerOptions) {
    const range = rangeOf(checkOptions('Stop', options, Stop.optionRules));
    if (typeof range === 'string') {
      throw new TenorlineError('INVALID_OPTION', `A ${options.triggerType ?? 'FIXED_PCT_LOSS'} stop ${range}.`);
    }
    for (const reason of ['loss', 'profit'] as const) {
      const [level, measure = 'FIXED_PCT'] = [range[`${reason}Level`], range[`${reason}Type`]];
      if (level === undefined) continue;
      this.#limits.push({ reason, level, trailing: measure.startsWith('TRAILING'), relative: measure.endsWith('PCT') });
    }
  }

  /** Starts afresh on a position opened at `price`. Only the sign of `units` counts. */
  open(units: number, price: number): void {
    const isHolding = is.satisfying('a number other than 0', () => units > 0 || units < 0);
    this.#side = Math.sign(checkArgument('Stop.open', 'units', units, isHolding));
    this.#entry = this.#best = this.#worst = this.#side * checkArgument('Stop.open', 'price', price, is.number());
  }

  /** Takes in the next price. A loss is tested before a profit. A missing price changes nothing. */
  update(price: number): TriggerReason | undefined {
    if (Number.isNaN(this.#side)) throw new TenorlineError('INVALID_STATE', 'Open a Stop before updating it.');
    const now = this.#side * price;
    if (now > this.#best) this.#best = now;
    if (now < this.#worst) this.#worst = now;
    for (const { reason, trailing, relative, level } of this.#limits) {
      const reference = !trailing ? this.#entry : reason === 'loss' ? this.#best : this.#worst;
      const move = reason === 'loss' ? reference - now : now - reference;
      if ((relative ? move / Math.abs(reference) : move) > level + SLACK) return reason;
    }
    return undefined;
  }
}
