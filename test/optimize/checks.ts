import { expect } from 'vitest';

export function expectClose(actual, expected, digits = 7) {
  const near = (value) => expect.closeTo(value, digits);
  if (Array.isArray(expected)) expect([...actual]).toEqual(expected.map(near));
  else expect(actual).toEqual(Object.fromEntries(Object.entries(expected).map(([key, value]) => [key, near(value)])));
}

export function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Expected an error.');
}
