import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { parseInput } from '../../../packages/contracts/errors.js';
import { jobSpecSchema } from '../../../packages/contracts/job-spec.js';
import { BIN, runCli, until, useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { never, startSite } from '../../support/web.js';

const folder = mkdtempSync(join(tmpdir(), 'longline-habits-'));
chmodSync(folder, 0o755);
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

describe("a spec's faults", () => {
  test.each([
    [{ url: 'x' }, 'url: unknown key; did you mean "urls"?'],
    [{ delayMs: 1 }, 'delayMs: unknown key; did you mean "politeness.delayMs"?'],
    [{ follow: { max_depth: 1 } }, 'follow.max_depth: unknown key; did you mean "maxDepth"?'],
    [{ extract: { each: 'a', follow: {} } }, 'extract.follow: unknown key; did you mean "follow" at the top level?'],
    [{ extract: { fields: { a: { tpye: 'url' } } } }, 'extract.fields.a.tpye: unknown key; did you mean "type"?'],
    [{ extract: { fields: ['h1'] } }, 'extract.fields: expected keys with values, not a list'],
    [{ follow: { scope: 'hosts' } }, 'follow.scope: expected one of "host", "domain", "any"; did you mean "host"?'],
    [{ request: { auth: { type: 'bearer' } } }, 'request.auth.token: is missing; it takes text'],
    [
      parse('extract:\n  each: #list'),
      'extract.each: expected a selector or an object; in YAML, a selector that starts with # needs quotes',
    ],
    [
      parse('extract:\n  fields:\n    a: [href]'),
      'extract.fields.a: expected a selector or an object; in YAML, a selector that starts with [ needs quotes',
    ],
    [{ priority: 101 }, 'priority: must be at most 100'],
  ])('%j', (spec, message) => {
    expect(() => parseInput(jobSpecSchema, { urls: ['x'], ...spec })).toThrow(new Error(message));
  });

  test('come one to a line, in the order of the file', async () => {
    const file = saved('job.yaml', 'urls: [a.example]\noutputs: 1\npriority: x\nname: 1\nkeepBody: 1\n');
    const { stderr, status } = await runCli(['scrape', '--spec', file]);
    expect([status, stderr.match(/(?<=job\.yaml:)\d: \w+/g)]).toEqual([
      2,
      ['2: outputs', '3: priority', '4: name', '5: keepBody'],
    ]);
  });

  test('a .json file is never called bad YAML', async () => {
    const { stderr } = await runCli(['scrape', '--spec', saved('job.json', '"urls": ["a"],\n"name": "b"}')]);
    expect(stderr).toMatch(/job\.json:1: not valid JSON/);
  });
});

test('--dry-run prints a spec without its secrets, and its first requests, and fetches nothing', async () => {
  const site = await startSite();
  const args = ['--template', `${site.origin}/s`, '--body', 'q={{q}}', '--urls-file', '-', '-H', 'X-Key: hush'];
  const { stdout } = await runCli(['scrape', ...args, '--dry-run'], {}, 'q\na b\n');
  expect(parse(stdout)).toEqual({
    template: { url: `${site.origin}/s`, method: 'POST', body: 'q={{q}}' },
    request: { headers: { 'X-Key': '***' } },
  });
  expect([stdout.split('\n').at(-2), site.requests]).toEqual([`# POST ${site.origin}/s q=a%20b`, []]);
});

test('a scrape goes on after a kill, with every row once, and its folder takes no other job', async () => {
  const site = await startSite({ '/4': (_, nth) => (nth === 1 ? never() : 'four'), '*': 'page' });
  const list = [1, 2, 3, 4, 5].map((page) => `${site.origin}/${page}\n`).join('');
  const out = join(folder, 'rows.ndjson');
  const args = [
    'scrape',
    '--urls-file',
    '-',
    '--output',
    'text',
    '--items',
    '--concurrency',
    '1',
    '--state',
    join(folder, 'state'),
  ];
  const env = { LONGLINE_ALLOW_PRIVATE: '127.0.0.0/8' };
  const first = spawn(process.execPath, [BIN, ...args, '-o', out], { env: { ...process.env, ...env } });
  first.stdin.end(list);
  await until('the fourth page', () => site.hits('/4'));
  first.kill('SIGKILL');
  await once(first, 'exit');
  const again = await runCli([...args, '-o', out], env, list);
  expect([again.status, again.stderr]).toEqual([0, expect.stringContaining('going on with the job')]);
  expect(readFileSync(out, 'utf8').trim().split('\n').sort()).toEqual(
    [1, 2, 3, 4, 5].map((page) =>
      JSON.stringify({ url: `${site.origin}/${page}`, text: page === 4 ? 'four' : 'page' }),
    ),
  );
  expect(await runCli(args, env, `${list}${site.origin}/6\n`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('a different job'),
  });
  expect((await runCli(['scrape', site.origin, '--state', folder])).stderr).toContain('has other files');
});

test('a command that can give no items says what to add, and a list that is not there is not blamed on its fields', async () => {
  expect((await runCli(['scrape', 'a.example', '--items'])).stderr).toContain('add --auto');
  const { stderr } = await runCli(['extract', '-', '--each', 'li', '--field', 'name=b'], {}, '<p>x</p>');
  expect(stderr).toBe('warning: "each" matched nothing\n');
});

test('-v tells of each page with no log lines, and a search for broken links is not told to add fields', async () => {
  const { origin } = await startSite({ '/': 'fine' });
  const { stderr } = await runCli(['scrape', origin, '--outcome', 'failed', '-v'], { LOG_LEVEL: '' });
  expect(stderr).toContain(`200  ${origin}/`);
  expect(stderr).not.toMatch(/"level":"info"|add --auto/);
});

describe('with a server', () => {
  const longline = useLongline();
  const cli = (...args: string[]) => runCli(args, { LONGLINE_URL: longline.url });

  test('a job is known by its name or the start of its id, and several that fit are listed', async () => {
    const ids: string[] = [];
    for (const name of ['Teas', 'twin', 'twin', 'nul\0']) ids.push(await longline.submit({ open: true, name }));
    const twins = await cli('cancel', 'twin');
    expect([twins.status, ids.map((id) => twins.stderr.includes(id))]).toEqual([2, [false, true, true, false]]);
    expect((await cli('delete', 'teas', ids[1].slice(0, 8))).stdout).toBe(`${ids[0]} deleted\n${ids[1]} deleted\n`);
    expect(JSON.parse((await cli('jobs', '--json')).stdout).jobs.map(({ id }) => id)).toEqual([ids[3], ids[2]]);
  });

  test('-q says nothing of a job that went well', async () => {
    const { origin } = await startSite({ '/': 'fine' });
    expect(await cli('submit', origin, '--wait', '-q')).toMatchObject({ status: 0, stderr: '' });
  });

  test("the spec's schema is served and printed", async () => {
    const { json } = await longline.call('GET', '/spec.schema.json');
    expect(json.properties.follow.properties.scope.enum).toEqual(['host', 'domain', 'any']);
    expect(JSON.parse((await cli('schema')).stdout)).toEqual(json);
  });
});

const COMPLETERS = {
  bash: (line: string) =>
    `COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _longline; echo "\${COMPREPLY[@]}"`,
  zsh: (line: string) => `words=(${line}); CURRENT=$#words; compadd() { shift; echo \${(M)@:#$words[-1]*} }; _longline`,
  fish: (line: string) => `complete -C '${line}' | cut -f1`,
};

for (const [shell, complete] of Object.entries(COMPLETERS)) {
  describeWith(shell)(shell, () => {
    test('completes commands, flags and their values', async () => {
      const script = (await runCli(['completion', shell])).stdout;
      const lines = ['longline scr', 'longline schedule add --ev', 'longline results job --format par'];
      const program = [shell === 'zsh' ? 'compdef() {}' : '', script, ...lines.map(complete)].join('\n');
      expect(`${execFileSync(shell, [saved(shell, program)])}`).toBe('scrape\n--every\nparquet\n');
    });
  });
}
