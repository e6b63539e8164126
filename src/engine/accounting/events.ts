import { EventEmitter } from 'eventemitter3';
import { checkArgument, is } from '../../base/options.js';
import type { StrategyEvents } from './records.js';

export type EventName = keyof StrategyEvents;
export type Listener<Name extends EventName> = (event: StrategyEvents[Name]) => void;

/** A strategy's listeners. Ask `wanted` before building an event. */
export class Events {
  readonly wanted: Record<EventName, boolean> = {
    order: false,
    fill: false,
    cancel: false,
    reject: false,
    cash: false,
    interest: false,
    corporateAction: false,
    valuation: false,
    marginCall: false,
  };
  /** True while listeners run. They watch; they may not trade. */
  emitting = false;
  /** Told when a listener is added. */
  onListen: (() => void) | undefined = undefined;
  readonly #emitter = new EventEmitter();

  add<Name extends EventName>(method: 'on' | 'once', name: Name, listener: Listener<Name>): void {
    checkArgument(method, 'the event', name, is.oneOf(...Object.keys(this.wanted)));
    this.#emitter[method](name, checkArgument(method, 'the listener', listener, is.function));
    this.wanted[name] = true;
    this.onListen?.();
  }

  remove<Name extends EventName>(name: Name, listener: Listener<Name>): void {
    this.#emitter.off(name, listener);
    this.wanted[name] = this.#emitter.listenerCount(name) > 0;
  }

  emit<Name extends EventName>(name: Name, event: StrategyEvents[Name]): void {
    this.emitting = true;
    try {
      this.#emitter.emit(name, Object.freeze(event));
    } finally {
      this.emitting = false;
    }
  }
}
