import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacksShared, projectRoot, sharedPath } from '../support/shared.js';
import { runCase } from './run-case.js';

/** Where `actual` departs from `expected`. It may have keys that `expected` lacks. */
function departures(actual, expected, tolerance, path = 'answer') {
  if (typeof expected === 'number' && typeof actual === 'number') {
    const allowed = (tolerance.abs ?? 0) + (tolerance.rel ?? 0) * Math.abs(expected);
    if (Math.abs(actual - expected) <= allowed) return [];
  } else if (expected && actual && typeof expected === 'object' && typeof actual === 'object') {
    if (actual.error === true && expected.error !== true) return [`${path} is an error: ${actual.message}`];
    if (
      Array.isArray(expected) === Array.isArray(actual) &&
      (!Array.isArray(expected) || expected.length === actual.length)
    ) {
      return Object.keys(expected).flatMap((key) =>
        departures(actual[key], expected[key], tolerance, `${path}.${key}`),
      );
    }
  } else if (actual === expected) return [];
  return [`${path} is ${JSON.stringify(actual)?.slice(0, 100)}, not ${JSON.stringify(expected).slice(0, 100)}`];
}

function describeFolder(folder, only, wrongCases) {
  for (const name of readdirSync(folder).filter((one) => one.endsWith('.json') && (!only || only.includes(one)))) {
    const file = join(folder, name);
    const { suite, cases, tolerance } = JSON.parse(readFileSync(file, 'utf8'));
    if (!cases) continue;
    describe(suite, () => {
      for (const one of cases) {
        const reason = wrongCases?.[`${suite}/${one.id}`];
        it.skipIf(reason)(reason ? `${one.id}: ${reason}` : one.id, async () => {
          const actual = await runCase(one, file);
          expect(departures(actual, one.expected, { ...tolerance, ...one.tolerance }).slice(0, 5)).toEqual([]);
        });
      }
    });
  }
}

/** Tests the suites in test/reference/suites/AREA. `wrongCases` gives reasons to skip, by 'suite/id'. */
export function describeSuites(area, { only, wrongCases } = {}) {
  describeFolder(join(projectRoot, 'test/reference/suites', area), only, wrongCases);
}

/** The same for suites on real data, which stay outside the project. */
export function describeSharedSuites(area, { only, wrongCases } = {}) {
  if (lacksShared()) it.skip(`${area} needs the real market data`);
  else describeFolder(sharedPath('reference', area), only, wrongCases);
}
