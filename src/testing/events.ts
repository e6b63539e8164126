import { checkArgument, is } from '../base/options.js';
import type { EventName } from '../engine/accounting/events.js';
import type { StrategyEvents } from '../engine/accounting/records.js';
import type { Strategy } from '../engine/strategy.js';

/** An event with its name under `event`. */
export type RecordedEvent<Name extends EventName = EventName> = {
  [One in Name]: { readonly event: One } & StrategyEvents[One];
}[Name];

const EVENT_NAMES = Object.keys({
  order: 0,
  fill: 0,
  cancel: 0,
  reject: 0,
  cash: 0,
  interest: 0,
  corporateAction: 0,
  valuation: 0,
  marginCall: 0,
} satisfies Record<EventName, 0>) as EventName[];

/** A list that fills with a strategy's events as it runs. Default: every kind. */
export function recordEvents<Name extends EventName = EventName>(
  strategy: Strategy,
  names: readonly Name[] = EVENT_NAMES as Name[],
): RecordedEvent<Name>[] {
  const events: RecordedEvent<Name>[] = [];
  for (const event of new Set(checkArgument('recordEvents', 'names', names, is.arrayOf(is.oneOf(...EVENT_NAMES))))) {
    strategy.on(event, (details) => events.push({ event, ...details } as unknown as RecordedEvent<Name>));
  }
  return events;
}
