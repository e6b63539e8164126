import * as learning from 'tenorline/learning';
import { median } from 'tenorline/math';
import { describe, expect, it } from 'vitest';
import { closeTo, normals, tableOf } from './support.js';

const { LarsSelector, Lasso, LassoSelector, LinearRegression, MapSelector, PanelPCA, PanelStandardScaler, Pipeline } =
  learning;

const [a, b, noise] = [1, 2, 3].map((seed) => normals(200, seed));
const y = a.map((value, row) => 2 * value - b[row] + noise[row]);

describe('selectors', () => {
  it.each([new LarsSelector(), new LassoSelector()])('pass over constants and copies (%#)', (selector) => {
    expect(selector.fit(tableOf({ one: a.map(() => 1), a, copy: a, b }, 4), y).selected).toEqual(['a', 'b']);
    expect(
      selector.fit(
        tableOf({ a, b }, 4),
        y.map(() => 1),
      ).selected,
    ).toEqual([]);
  });

  it('follow the lasso path where features leave it', () => {
    let leavers = 0;
    for (let seed = 0; seed < 12; seed++) {
      const [common, target, ...own] = [0, 1, 2, 3, 4, 5, 6].map((k) => normals(12, 10 * seed + k));
      const columns = own.map((column, j) => [`f${j}`, column.map((value, row) => value + 2 * common[row])]);
      const raw = tableOf(Object.fromEntries(columns));
      const x = new PanelStandardScaler().fit(raw).transform(raw);
      const supports = Array.from({ length: 100 }, (_, step) => {
        const { coefs } = new Lasso({ alpha: 2 * 0.92 ** step }).fit(x, target);
        return x.features.filter((_, j) => coefs[j] !== 0).join();
      });
      // Each set of the lasso holds along a segment, at whose end at most a leaver is missing.
      const ends = Array.from({ length: 12 }, (_, k) => new LassoSelector({ nFactors: k + 1 }).fit(x, target).selected);
      const segments = ends.map((end, k) =>
        x.features.filter((f) => end.includes(f) || ends[k - 1]?.includes(f)).join(),
      );
      expect(['', ...segments]).toEqual(expect.arrayContaining(supports));
      leavers += ends.filter((end, k) => ends[k - 1]?.some((feature) => !end.includes(feature))).length;
    }
    expect(leavers).toBeGreaterThan(0);
  });

  it('MapSelector keeps no constant, and with `positive` no negative slope', () => {
    const x = tableOf({ one: a.map(() => 0.1), b, a }, 4);
    expect(new MapSelector({ nFactors: 3 }).fit(x, y).selected).toEqual(['b', 'a']);
    expect(new MapSelector({ nFactors: 2, positive: true }).fit(x, y).selected).toEqual(['a']);
    expect(() => new MapSelector().fit(tableOf({ a }), y)).toThrow(/several cids on a date/);
  });

  it('stop a pipeline when they keep nothing', () => {
    const pipeline = new Pipeline({
      steps: { pick: new LassoSelector({ alpha: 100 }), model: new LinearRegression() },
    });
    expect(() => pipeline.fit(tableOf({ a, b }), y)).toThrow(/step "pick" kept no feature/);
  });
});

describe('scalers and transformers', () => {
  it.each(['PanelStandardScaler', 'PanelMinMaxScaler'])('%s shifts a constant but does not divide it', (type) => {
    for (const scope of ['panel', 'cross_section']) {
      const scaler = new learning[type]({ scope }).fit(tableOf({ t: [0.1, 0.1, 0.1] }, 2));
      expect([...scaler.transform(tableOf({ t: [0.1, 1.1] }, 2)).column('t')]).toEqual(closeTo([0, 1]));
    }
  });

  it('can be written by a user', () => {
    class MedianScaler extends learning.BasePanelScaler {
      extractStatistics = median;
      scale = (value, centre) => value - centre;
    }
    class FirstOnly extends learning.BasePanelSelector {
      determineFeatures = (x) => x.features.map((_, j) => j === 0);
    }
    const x = tableOf({ t: [1, 10, 3, 30], u: [0, 0, 0, 0] }, 2);
    const steps = { pick: new FirstOnly(), scale: new MedianScaler({ scope: 'cross_section' }) };
    expect(new Pipeline({ steps }).fit(x, [0, 0, 0, 0]).transform(x).columns).toEqual([
      Float64Array.of(-1, -10, 1, 10),
    ]);
  });

  it('PCA of collinear features gives a model no noise to fit', () => {
    const x = tableOf({ a, b, total: a.map((value, row) => value + b[row]) });
    const { coefs } = new Pipeline({ steps: { pca: new PanelPCA(), model: new LinearRegression() } }).fit(x, y);
    expect(coefs[2]).toBe(0);
    expect(() => new PanelPCA({ nComponents: 4 }).fit(x)).toThrow(/nComponents is 4, for 3 features/);
  });

  it('a pipeline refuses a step that reorders rows', () => {
    const reverse = { fit() {}, clone: () => reverse, transform: (x) => x.take([1, 0]) };
    expect(() => new Pipeline({ steps: { reverse } }).fit(tableOf({ t: [1, 2] }))).toThrow(/rows in order/);
  });
});
