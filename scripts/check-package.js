// Installs the package outside the checkout and uses it as a dependent project would.
// It installs what `npm pack` makes or, with `--git`, the last commit by a git+file:// URL.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { inRoot } from './setup/checkout.js';

const CONSUMER = `
import * as longline from 'longline';
import { extract, LonglineClient, LonglineError, type JobSpecInput, type Result } from 'longline';

export async function outcomes(spec: JobSpecInput, signal: AbortSignal): Promise<Result['outcome'][]> {
  const client = new LonglineClient();
  const found: Result['outcome'][] = [];
  try {
    const job = await client.create(spec);
    for await (const result of client.results(job.id, { follow: true, signal })) found.push(result.outcome);
  } catch (error) {
    if (!(error instanceof LonglineError && error.code === 'unreachable')) throw error;
  }
  return found;
}

export const spec: JobSpecInput = { urls: ['https://shop.example/'], extract: { fields: { title: 'h1' } } };
// @ts-expect-error The types are real ones, so they refuse this.
export const wrong: JobSpecInput = { urls: 7 };

const { data } = await extract('<h1>Cod</h1>', { extract: { fields: { css: 'h1', xpath: { xpath: '//h1' } } } });
console.log(JSON.stringify({ exports: Object.keys(longline), data }));
`;

const { values: flags } = parseArgs({ options: { git: { type: 'boolean' } } });
const project = mkdtempSync(path.join(tmpdir(), 'longline-package-'));
const inProject = (name) => path.join(project, name);
// Under `npm run`, npm's variables would point the inner npm at this checkout.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_config_.*prefix$/.test(name)));

function run(program, args, cwd = project) {
  console.error(`> ${path.basename(program)} ${args.join(' ')}`);
  return execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe', timeout: 600_000 });
}

function pack() {
  run('npm', ['pack', '--loglevel=error', '--pack-destination', project], inRoot());
  return inProject(readdirSync(project).find((name) => name.endsWith('.tgz')));
}

try {
  writeFileSync(inProject('package.json'), '{"private": true, "type": "module"}');
  run('npm', ['install', '--loglevel=error', '--no-audit', flags.git ? `git+${pathToFileURL(inRoot())}` : pack()]);

  writeFileSync(inProject('consumer.ts'), CONSUMER);
  run(inRoot('node_modules/.bin/tsc'), ['--strict', '--module', 'nodenext', '--target', 'es2023', 'consumer.ts']);
  assert.deepEqual(JSON.parse(run(process.execPath, ['consumer.js'])), {
    exports: ['LonglineClient', 'LonglineError', 'extract'],
    data: { css: 'Cod', xpath: 'Cod' },
  });

  const lines = run(inProject('node_modules/.bin/longline'), ['demo']).split('\n');
  const priced = lines.filter((line) => /price|\d\.\d\d/.test(line));
  assert.ok(priced.length >= 24, `the demo printed ${priced.length} products with a price:\n${lines.join('\n')}`);
  console.log(`The package installs and type-checks, and its demo prints ${priced.length} rows with a price.`);
} catch (error) {
  console.error(error.message, error.stdout ?? '');
  process.exitCode = 1;
} finally {
  rmSync(project, { recursive: true, force: true });
}
