import { describe, expect, it } from 'vitest';
import { variantsOf } from '../../src/sweep/space.js';

const values = (range, spec = undefined) => variantsOf({ x: range }, spec ? { x: spec } : {}, {}, {}).map(({ x }) => x);

describe('a grid', () => {
  it('changes its last parameter fastest, and leaves out what `where` refuses', () => {
    expect(variantsOf({ a: [1, 2], b: ['x', 'y'] }, {}, {}, { where: ({ a, b }) => a !== 2 || b !== 'x' })).toEqual([
      { a: 1, b: 'x' },
      { a: 1, b: 'y' },
      { a: 2, b: 'y' },
    ]);
  });

  it.each([
    [{ min: 0.1, max: 0.3, step: 0.1 }, [0.1, 0.2, 0.3]],
    [{ min: 1, max: 10, step: 4 }, [1, 5, 9]],
    [{ min: 0, max: 1 }, [0, 0.25, 0.5, 0.75, 1]],
    [{ min: 1, max: 3, integer: true }, [1, 2, 3]],
    [{ min: 0.01, max: 10, points: 4, log: true }, [0.01, 0.1, 1, 10]],
  ])('spaces %j', (range, expected) => expect(values(range)).toEqual(expected));

  it('fills a range in from the declaration', () => {
    const spec = { min: 10, max: 30, step: 10, integer: true };
    expect(values({}, spec)).toEqual([10, 20, 30]);
    expect(values({ max: 20, step: 5 }, spec)).toEqual([10, 15, 20]);
    expect(values({ points: 2 }, spec)).toEqual([10, 30]);
    expect(values({}, { default: true })).toEqual([false, true]);
  });

  it('is by default every declared range and choice that is not fixed', () => {
    const specs = { a: { min: 1, max: 2, step: 1 }, b: { choices: ['x'] }, c: { min: 0 }, d: { min: 0, max: 1 } };
    expect(variantsOf(undefined, specs, { d: 1 }, {})).toEqual([
      { a: 1, b: 'x' },
      { a: 2, b: 'x' },
    ]);
  });

  it.each([
    [{}, /nothing to vary/],
    [{ x: [] }, /at least 1/],
    [{ x: [1, 1] }, /lists a value twice/],
    [{ x: [NaN] }, /item 0 must be/],
    [{ x: { min: 2, max: 1 } }, /below its "min"/],
    [{ x: { min: 1 } }, /a "min" and a "max"/],
    [{ x: { min: 0, max: 1, log: true } }, /above 0/],
    [{ x: { min: 0, max: 1, stepp: 1 } }, /unknown option "stepp"/],
    [{ x: { min: 0, max: 1, step: 1e-9 } }, /larger step/],
    [{ x: { min: 0, max: 2000, step: 1 }, y: { min: 0, max: 2000, step: 1 } }, /4004001 variants/],
  ])('refuses %j', (grid, message) => expect(() => variantsOf(grid, {}, {}, {})).toThrow(message));
});

describe('a random search', () => {
  const grid = { x: { min: 0, max: 1 }, n: { min: 1, max: 3, integer: true }, k: { min: 1, max: 100, log: true } };
  const search = (options) => variantsOf(grid, {}, {}, options);

  it('repeats with its seed, and a longer one begins with a shorter one', () => {
    expect(search({ samples: 20, seed: 7 }).slice(0, 5)).toEqual(search({ samples: 5, seed: 7 }));
    expect(search({ samples: 5, seed: 8 })).not.toEqual(search({ samples: 5, seed: 7 }));
  });

  it('is uniform over numbers, whole numbers and logarithms', () => {
    const drawn = search({ samples: 3000 });
    const share = (test) => drawn.filter(test).length / drawn.length;
    // Three standard errors are 0.03.
    expect(Math.abs(share(({ x }) => x < 0.3) - 0.3)).toBeLessThan(0.03);
    for (const whole of [1, 2, 3]) expect(Math.abs(share(({ n }) => n === whole) - 1 / 3)).toBeLessThan(0.03);
    expect(Math.abs(share(({ k }) => k < 10) - 0.5)).toBeLessThan(0.03);
  });

  it('stops when the space runs out', () => {
    const drawn = variantsOf({ x: [1, 2, 3, 4] }, {}, {}, { samples: 10, where: ({ x }) => x > 1 });
    expect(drawn.map(({ x }) => x).sort()).toEqual([2, 3, 4]);
  });
});
