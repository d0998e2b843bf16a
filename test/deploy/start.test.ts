// Runs the real `npm start` in a checkout whose command is a few lines long, and so builds in a moment.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { VERSION } from '../../packages/contracts/version.js';

const COMMAND = `
  const [first, ...rest] = process.argv.slice(2);
  if (first === 'wait') {
    process.on('SIGTERM', () => process.exit(42));
    setTimeout(() => {}, 30_000);
  }
  console.log(JSON.stringify({ cwd: process.cwd(), rest }));
  process.exitCode = 3;`;

const root = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'longline-test-')));
const inRoot = (name: string) => path.join(root, name);
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(loglevel|.*prefix)$/.test(name)),
);
const spawnStart = (args: string[]) => spawn('npm', ['start', '--', ...args], { cwd: inRoot('packages'), env });

async function start(...args: string[]) {
  const child = spawnStart(args);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  return { stdout, stderr, status };
}

beforeAll(() => {
  for (const name of ['scripts', 'package.json', 'tsconfig.json', 'services/console/browser/tsconfig.json', '.npmrc'])
    fs.cpSync(name, inRoot(name), { recursive: true });
  for (const name of ['packages', 'services/cli']) fs.mkdirSync(inRoot(name), { recursive: true });
  fs.writeFileSync(inRoot('services/cli/main.ts'), COMMAND);
  fs.writeFileSync(inRoot('services/console/browser/main.ts'), 'export {};');
  // The link leads to a folder of our own, so that a wrongful install could not empty the project's.
  fs.mkdirSync(inRoot('shared'));
  for (const name of ['typescript', 'esbuild', '@types'])
    fs.symlinkSync(path.resolve('node_modules', name), inRoot(`shared/${name}`));
  fs.symlinkSync('shared', inRoot('node_modules'));
  fs.writeFileSync(inRoot('package-lock.json'), '{"packages": {"node_modules/absent": {"version": "1.0.0"}}}');
});
afterAll(() => fs.rmSync(root, { recursive: true }));

test("runs that start together build once, past a dead process's lock, and print only their own output", async () => {
  fs.symlinkSync(String(spawnSync('true').pid), inRoot('.setup-lock'));
  const rest = ['--field', 'a=p > "b" $HOME'];
  const runs = await Promise.all([1, 2, 3].map(() => start('echo', ...rest)));
  for (const { stdout, status } of runs) {
    expect([JSON.parse(stdout), status]).toEqual([{ cwd: inRoot('packages'), rest }, 3]);
  }
  expect(
    runs
      .map(({ stderr }) => stderr)
      .join()
      .match(/longline: (building|installing)/g),
  ).toEqual(['longline: building']);
  expect(fs.readdirSync(root).filter((name) => name.startsWith('.setup'))).toEqual([]);
});

test('only a change of source builds again, and a deleted file leaves the build', async () => {
  fs.writeFileSync(inRoot('packages/table.sql'), 'SELECT 1');
  await start();
  expect(fs.existsSync(inRoot('dist/packages/table.sql'))).toBe(true);
  expect((await start()).stderr).toBe('');
  fs.rmSync(inRoot('packages/table.sql'));
  await start();
  expect(fs.existsSync(inRoot('dist/packages/table.sql'))).toBe(false);
});

test('a failed build names its cause and runs nothing', async () => {
  fs.writeFileSync(inRoot('packages/broken.ts'), 'const = ;');
  const run = await start();
  fs.rmSync(inRoot('packages/broken.ts'));
  expect(run).toEqual({ stdout: '', stderr: expect.stringContaining('broken.ts'), status: 1 });
});

test('a signal to npm reaches the command', async () => {
  const child = spawnStart(['wait']);
  await once(child.stdout, 'data');
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([42, null]);
});

test("the version in the code is the package's, and the lock file names no registry", () => {
  expect(JSON.parse(fs.readFileSync('package.json', 'utf8')).version).toBe(VERSION);
  expect(fs.readFileSync('package-lock.json', 'utf8')).not.toContain('"resolved"');
});
