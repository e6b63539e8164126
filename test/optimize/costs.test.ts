import { Frame, Strategy } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { OptimizationProblem, PortfolioOptimizer } from 'tenorline/optimize';
import { SignalStrategy } from 'tenorline/strategies';
import { testEnvironment } from 'tenorline/testing';
import { describe, expect, it } from 'vitest';
import { expectClose } from './checks.js';
import { frameOf } from './fixtures.js';

const greedy = () => new PortfolioOptimizer().preferMaximumReturn().preferWeightsL2Penalty({ value: 0.0005 });

describe('costs always subtract', () => {
  // Both pay 0.001 a day. FLAT earns nothing before that, and LOSER loses 0.003.
  const grossReturns = frameOf({ FLAT: [0.01, -0.01], LOSER: [0.007, -0.013] });
  const net = grossReturns.minus(0.001);

  it.each([
    greedy(),
    new OptimizationProblem()
      .setOptimizerObjective({ termType: 'WEIGHT', element: 'SUM_', weights: 'AVG_RET.', value: 1 })
      .setOptimizerObjective({ termType: 'WEIGHT', metric: 'SQUARE', value: -0.0005 }),
  ])('so a short does not earn them', (optimizer) => {
    // A short of LOSER nets 0.002, and the best size is 0.002 / (2 × 0.0005).
    expectClose(optimizer.calculateWeights(net, { grossReturns }), { FLAT: 0, LOSER: -2 });
    expect(optimizer.objectiveFunctionValues().row(0)[0]).toBeCloseTo(2 * 0.002, 9);
    expect(() => optimizer.calculateWeights(grossReturns, { grossReturns: net })).toThrow(/costs always subtract/);
  });

  it('from purchases and sales alike', () => {
    const optimizer = new PortfolioOptimizer().preferSignal().preferMinimumTurnover({ value: 0.2 });
    expectClose(optimizer.calculateWeights(net, { signal: { FLAT: 1, LOSER: -1 } }), { FLAT: 0.9, LOSER: -0.9 });
    expect(optimizer.objectiveFunctionValues().column('preferMinimumTurnover').last()).toBeCloseTo(-0.2 * 1.8, 7);
  });

  it('and are found in the ledger of a strategy that is allocated to', () => {
    class Churn extends Strategy {
      initialize(timeline) {
        const { stock } = this.options;
        const targets = [10, 0, -10, 0];
        timeline.onBar(stock, ({ orders }) => targets.length > 0 && orders.targetUnits(stock, targets.shift()));
      }
    }
    testEnvironment({ bars: { X: Array(8).fill(100) } });
    const account = { currency: 'USD', startDate: '2024-03-04', totalReturn: false };
    const churn = new Churn({ ...account, stock: new Stock({ ticker: 'X', currency: 'USD', costs: { bps: 10 } }) });
    expect(churn.history().last()).toBeCloseTo(1000 - 4, 9);

    const signal = new Frame({ dates: ['2024-03-11'], columns: { [churn.name]: [1] } });
    const weightOf = (options?) =>
      new SignalStrategy({
        ...account,
        signal,
        rebalanceFrequency: '1BD',
        allocationFunction: greedy().allocationFunction(options),
      }).allocations.row(0)[0];
    expect(weightOf()).toBe(0);
    // Told only the net returns, it takes the loss for an edge to sell.
    expect(weightOf({ returns: Frame.from({ [churn.name]: churn.history().returns() }) })).toBeLessThan(-0.7);
  });
});
