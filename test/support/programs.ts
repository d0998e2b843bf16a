import { describe, test } from '@jest/globals';
import { isProgram, onPath } from '../../packages/runtime/programs.js';

/** The program's path, or undefined when it is not on PATH. */
export function findProgram(program: string) {
  return onPath(program).find(isProgram);
}

/**
 * A `describe` for tests that need a program: `describeWith('chromium')('rendering', () => { … })`.
 * Without the program they are reported as skipped, or fail under `CI=true`.
 */
export function describeWith(program: string, isInstalled = findProgram(program) !== undefined) {
  return (title: string, defineTests: () => void) => {
    if (isInstalled) describe(title, defineTests);
    else if (process.env.CI !== 'true') describe.skip(`${title} (needs ${program})`, defineTests);
    else {
      test(title, () => {
        throw new Error(`${program} is not on PATH, and CI may not skip the tests that need it`);
      });
    }
  };
}
