// The objectives and constraints that an optimiser has been given, to be put into a model on each date.
import { checkOptions, is, type Bounds, type Rule, type Rules } from '../base/options.js';
import type { Frame } from '../series/frame.js';
import { Series } from '../series/series.js';
import { naming, type Model } from './model.js';
import type { Sample } from './sample.js';
import { detached } from './sources.js';

export const isVarying = (bounds?: Bounds): Rule => is.either(is.number(bounds), is.instanceOf(Series));

type ValueNow<T> = T extends Series ? number : T extends Frame ? Readonly<Record<string, number>> : T;

/** Options with each Series and Frame read at the date of the solve. */
export type Current<T> = { readonly [Key in keyof T]: ValueNow<T[Key]> };

export interface StepContext {
  readonly label: string;
  readonly model: Model;
  readonly sample: Sample;
}

export class Steps<Extra = void> {
  #steps = new Map<string, (context: StepContext, extra: Extra) => void>();

  /** `name`, numbered if a step has it already. */
  freshLabel(name: string): string {
    let label = name;
    for (let count = 2; this.#steps.has(label); count++) label = `${name} #${count}`;
    return label;
  }

  /** `rules` check the values that a Series gives. */
  set<T extends object>(
    label: string,
    options: T,
    rules: Rules,
    step: (options: Current<T>, context: StepContext, extra: Extra) => void,
  ): void {
    const given = Object.entries(detached(options)) as [string, unknown][];
    this.#steps.set(label, (context, extra) => {
      const current = Object.fromEntries(given.map(([key, value]) => [key, context.sample.current(value)]));
      for (const [key] of given) checkOptions('', { [key]: current[key] }, { [key]: rules[key] });
      step(current as Current<T>, context, extra);
    });
  }

  copy(): Steps<Extra> {
    const copy = new Steps<Extra>();
    copy.#steps = new Map(this.#steps);
    return copy;
  }

  apply(model: Model, sample: Sample, extra: Extra): void {
    for (const [label, step] of this.#steps) naming(label, () => step({ label, model, sample }, extra));
  }
}
