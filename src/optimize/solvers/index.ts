// The only way to the solvers.
import { TenorlineError } from '../../base/errors.js';
import { solveByClarabel } from './clarabel.js';
import { solveByHighs } from './highs.js';
import type { Outcome, Program } from './program.js';

export const SOLVERS = ['clarabel', 'highs'] as const;
export type Solver = (typeof SOLVERS)[number];

export const solverFor = (program: Program): Solver => (program.isLinear ? 'highs' : 'clarabel');

export function runSolver(program: Program, solver: Solver): Outcome {
  if (solver === 'clarabel') return solveByClarabel(program);
  if (program.isLinear) return solveByHighs(program);
  throw new TenorlineError('INVALID_OPTION', 'The solver "highs" takes linear programs only. Leave "solver" out.');
}
