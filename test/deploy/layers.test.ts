import path from 'node:path';
import { expect, test } from '@jest/globals';
import { Linter } from 'eslint';
import tseslint from 'typescript-eslint';
import { layers } from '../../scripts/lint/layers.js';

const config = {
  files: ['**/*.ts'],
  languageOptions: { parser: tseslint.parser },
  plugins: { longline: { rules: { layers } } },
  rules: { 'longline/layers': 'error' },
};

test.each([
  ['packages/db/jobs/new.ts', "import { A } from '../core/database.js';", null],
  ['packages/export/new.ts', "import type { A } from '../db/core/database.js';", /export\/ may not .* packages\/db/],
  ['packages/web/new.ts', "await import('../http/index.js');", /web\/ may not/],
  ['packages/db/core/new.ts', "export * from '../jobs/save.js';", /core\/ may not .*jobs/],
  ['services/api/new.ts', "import '../store/index.js';", /api\/ may not/],
  ['packages/contracts/errors.ts', "import type { A } from './job.js';", /a circle/],
  ['packages/other/new.ts', 'export {};', /in no layer/],
])('%s: %s', (file, code, problem) => {
  const messages = new Linter().verify(code, config, path.resolve(file)).map(({ message }) => message);
  expect(messages).toEqual(problem ? [expect.stringMatching(problem)] : []);
});
