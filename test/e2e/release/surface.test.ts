// Programs written against the release keep working: whatever it offered is still there.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { losses } from './surface-tree.js';

const fileAt = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const readSurface = (text: string) => parse(text, { maxAliasCount: -1 });

test("the build has the release's routes, spec keys, commands, settings, exports and metrics", async () => {
  const { stdout } = await promisify(execFile)(process.execPath, [fileAt('surface.js'), fileAt('../../..')]);
  expect(losses(readSurface(readFileSync(fileAt('surface.yaml'), 'utf8')), readSurface(stdout))).toEqual([]);
}, 240_000);

test.each([
  ['a new key, value or form', { '(is)': 'needs:url, string', url: 'string', mode: '"a", "b", "c"', more: '' }, []],
  ['a key that becomes optional', { '(is)': 'needs:', url: 'string', mode: '"a", "b"' }, []],
  ['a renamed key', { '(is)': 'needs:url', url: 'string', kind: '"a", "b"' }, ['mode is gone']],
  ['a removed value', { '(is)': 'needs:url', url: 'string', mode: '"a"' }, ['mode has lost "b"']],
  ['another type', { '(is)': 'needs:url', url: 'number', mode: '"a", "b"' }, ['url has lost string']],
  ['a key that becomes required', { '(is)': 'needs:mode+url', url: 'string', mode: '"a", "b"' }, ['lost needs:url']],
])('the comparison judges %s', (_, later, expected) => {
  const earlier = { '(is)': 'needs:url', url: 'string', mode: '"a", "b"' };
  expect(losses(earlier, later)).toEqual(expected.map((text) => expect.stringContaining(text)));
});

const MIGRATIONS = {
  '001-core.sql': '635df86fc072bbf161690b2e891e8c76797d881f2aff5a08d29c30b48deba28f',
  '002-kept-bodies.sql': '6ac55aae3e8672ff448b48d727cb3fadfb9eb966342b046e746ce1d81366a9cf',
  '003-schedules.sql': '22a612bc1701d9374d0f13085a579fed7d7a5986df3cb2a49da33a484d530d6e',
  '004-webhooks.sql': '42e4d05e18f1a015d09e1a2fdbb7f80644a12752b59899bca8ae2ca400da57ef',
  '005-reporter.sql': 'eb06ef8081bef0bb2d7e73dc0ea4c7edf3c31028e894d1fd00ee26db26637a18',
};

test("the release's migrations are built unchanged, and run before any other", () => {
  const dist = fileAt('../../../dist');
  const built = readdirSync(dist, { recursive: true, encoding: 'utf8' })
    .filter((file) => /migrations.[^/]+\.sql$/.test(file))
    .sort()
    .map((file) => [
      path.basename(file),
      createHash('sha256')
        .update(readFileSync(path.join(dist, file)))
        .digest('hex'),
    ]);
  expect(built.slice(0, 5)).toEqual(Object.entries(MIGRATIONS));
});
