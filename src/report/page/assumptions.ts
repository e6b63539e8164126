import { earnsInterest } from '../../analytics/cash-rate.js';
import { decimal, money, percent } from '../../analytics/format.js';
import { asStrategy } from '../../analytics/sources.js';
import type { Summary } from '../../analytics/summary.js';
import { remember } from '../../base/memo.js';
import { isList, isPlainObject } from '../../base/options.js';
import type { CostModel } from '../../engine/instrument/costs.js';
import { Instrument, mechanicsOf } from '../../engine/instrument/instrument.js';
import { STRATEGY_RULES } from '../../engine/running/settings.js';
import type { Strategy } from '../../engine/strategy.js';
import { markup, type Html } from '../html.js';
import { instrumentsIn } from '../labels.js';
import { more, note, section, table } from './blocks.js';
import type { Labeller } from './holdings.js';

const MOST_WARNINGS = 30;
const MOST_ITEMS = 12;

const cut = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length)}…` : text);

function listed(items: readonly string[], total = items.length): string {
  const shown = items.slice(0, MOST_ITEMS).join(', ');
  return total > MOST_ITEMS ? `${shown} and ${decimal(total - MOST_ITEMS, 0)} more` : shown;
}

/** An option's value in a line, however large it is. */
function describe(value: unknown, label: Labeller, depth = 3): string {
  const inner = (item: unknown): string => describe(item, label, depth - 1);
  if (value instanceof Instrument) return label(value.name);
  if (value instanceof Date) return value.toJSON();
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return cut(String(value), 300);
  if (depth === 0) return '…';
  if (isList(value)) {
    return `[${listed(
      Array.from({ length: Math.min(value.length, MOST_ITEMS) }, (_, i) => inner(value[i])),
      value.length,
    )}]`;
  }
  if (!isPlainObject(value)) return `a ${value.constructor.name}`;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{ ${listed(
    entries.slice(0, MOST_ITEMS).map(([key, item]) => `${key}: ${inner(item)}`),
    entries.length,
  )} }`;
}

function describeCosts(model: CostModel): string {
  if (typeof model === 'function') return 'a custom model';
  const { bps, perUnit, spreadTicks, impact, minimum, rollFactor = 1 } = model;
  const parts = [
    bps && `${bps} bp`,
    perUnit && `${perUnit} a unit`,
    spreadTicks && `half of a ${spreadTicks}-tick spread`,
    impact && `square-root impact of ${impact}`,
    minimum && `at least ${minimum} a fill`,
    rollFactor !== 1 && `rolls at ${rollFactor} times that`,
  ];
  return parts.filter(Boolean).join(', ') || 'nothing';
}

/** What each thing that is traded, at any depth, costs to trade. */
function costsIn(top: Strategy, label: Labeller): string {
  const byModel = new Map<string, Set<string>>();
  for (const { options, env, ledger } of instrumentsIn([top]).flatMap((one) => asStrategy(one) ?? [])) {
    const free = options.includeTradingCosts === false || env.options.ignoreTradingCosts;
    for (const instrument of ledger.instruments()) {
      const child = asStrategy(instrument) !== undefined;
      const model = free ? {} : (options.costs ?? (child ? instrument.options.costs : mechanicsOf(instrument).costs()));
      const name = child ? 'Child strategies' : (instrument.group ?? label(instrument.name));
      remember(byModel, model ? describeCosts(model) : 'what their holdings cost', () => new Set()).add(name);
    }
  }
  const lines = [...byModel].slice(0, MOST_ITEMS).map(([model, names]) => `${listed([...names])}: ${model}.`);
  return lines.join(' ') + (byModel.size > MOST_ITEMS ? ' …' : '') || 'Nothing was traded.';
}

export function assumptions(strategy: Strategy, figures: Summary, capital: number | undefined, label: Labeller): Html {
  const { options, env, currency } = strategy;
  const { borrowingSpread, executionDelay, slippageBps, volumeCap, withholdingTax, limits } = options;
  const own = Object.entries(options).filter(
    ([key, value]) => value !== undefined && !(key in STRATEGY_RULES || key in Instrument.optionRules),
  );
  const fills = [
    `Weights are sized on ${options.sizing === 'execution' ? 'the fill prices' : 'the prices known at the decision'}`,
    options.setWeightFromInitialCash && 'Weights are shares of the initial cash',
    slippageBps ? `Slippage is ${slippageBps} bp` : 'No slippage',
    executionDelay && `Orders are delayed by ${executionDelay}${typeof executionDelay === 'number' ? ' ms' : ''}`,
    volumeCap === undefined ? 'No cap on volume' : `At most ${percent(volumeCap, 1)} of a bar's volume fills`,
    options.roundLots ? 'Whole lots only' : 'Fractions of a unit are traded',
    options.fillModel && 'A custom model sets the fills',
  ];
  const spread = borrowingSpread ? ` plus ${percent(borrowingSpread)}` : '';
  const rows = [
    ['Data', env.market.description ?? 'The market has no description.'],
    ['Strategy', `${strategy.constructor.name}, ${strategy.direction}, registered as ${strategy.name}`],
    ['Its options', own.map(([key, value]) => `${key}: ${describe(value, label)}`).join('; ')],
    ['Initial cash', `${money(strategy.initialCash)} ${currency}`],
    ['Capital', capital === undefined ? '' : `Returns are of an account of ${money(capital)} ${currency}.`],
    [
      'Interest',
      earnsInterest(strategy)
        ? `Cash earns the overnight rate, and debts pay it${spread}.`
        : 'Its own cash earns none.',
    ],
    ['Trading costs', costsIn(strategy, label)],
    ['Fills', `${fills.filter(Boolean).join('. ')}.`],
    ['Tax', withholdingTax ? `${percent(withholdingTax, 1)} of dividends is withheld.` : ''],
    ['Limits', limits ? describe(limits, label) : 'None on leverage, borrowing or margin.'],
    [
      'Valuation',
      `${options.valuationFrequency === 'bar' ? 'At every bar' : 'Daily'}, on the calendar ${cut(strategy.calendar.name, 200)}, ` +
        `${env.tradingManager.timezone} time. Yearly figures count ${decimal(figures.periodsPerYear, 0)} periods.`,
    ],
  ];
  return section(
    'Assumptions',
    table(
      [],
      rows.filter(([, text]) => text !== ''),
      'facts',
    ),
  );
}

export function warnings({ warnings: all }: Strategy, anchor: string): Html {
  const items = all.slice(0, MOST_WARNINGS).map((warning) => markup`<li>${cut(warning, 1000)}</li>`);
  const list = all.length === 0 ? note('The run gave no warnings.') : markup`<ul class="warnings">${items}</ul>`;
  return markup`<div id="${anchor}">${section('Warnings', list, more(all.length, MOST_WARNINGS, 'strategy.warnings'))}</div>`;
}
