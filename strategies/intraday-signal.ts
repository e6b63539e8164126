import type { Frame } from 'tenorline';
import { SignalStrategy } from './signal.js';
import type { SignalOptions } from './signals/options.js';

/** A SignalStrategy that trades each row of a signal by instants, by default at the next price five minutes after it. */
export class IntradaySignalStrategy extends SignalStrategy {
  constructor(options: SignalOptions) {
    super({
      ...options,
      useSignalForRebalanceDates: options?.useSignalForRebalanceDates ?? true,
      t0Execution: options?.t0Execution ?? true,
      executionDelay: options?.executionDelay ?? '5 minutes',
    });
  }

  protected override validate(): void {
    super.validate();
    const { signal } = this.options;
    const { index } = typeof signal === 'string' ? this.env.get<Frame>(signal) : signal;
    if (index.length > 0 && !index.intraday) {
      this.invalid(
        'the signal must have "times": a date does not say when it was known. For dates, use SignalStrategy.',
      );
    }
  }
}
