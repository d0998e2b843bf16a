import { expect, test } from '@jest/globals';
import type { Change } from '../../../packages/contracts/job.js';
import { addDiffs } from '../../../packages/db/changes/differences.js';
import { summarize } from '../../../packages/db/webhooks/summary.js';

const numbered = (count: number, form: (n: number) => string) => Array.from({ length: count }, (_, n) => form(n));

async function diffOf(from: unknown, to: unknown) {
  const fields: Change['fields'] = { text: { from, to } };
  await addDiffs(fields);
  return fields.text.diff;
}

test('a long text gets its changed lines with a little context, and a short one nothing', async () => {
  const lines = numbered(100, (n) => `Line ${n}`);
  const want = '@@ -49,5 +49,5 @@\n Line 48\n Line 49\n-Line 50\n+New\n Line 51\n Line 52';
  expect(await diffOf(lines.join('\n'), lines.with(50, 'New').join('\n'))).toBe(want);
  expect(await diffOf(lines, lines.with(50, 'New'))).toBe(want);
  expect(await diffOf({ text: lines.join('\n') }, { text: lines.with(50, 'New').join('\n') })).toBe(want);
  expect([await diffOf('Pen', 'Ink'), await diffOf(1, 2), await diffOf(null, lines)].join('')).toBe('');
});

test.each([
  ['sentences', (n: number) => `This is clause ${n}.`],
  ['words', (n: number) => `word${n}`],
])('a text of %s on one line has a short diff', async (_, form) => {
  const parts = numbered(5000, form);
  const diff = await diffOf(parts.join(' '), parts.toSpliced(2500, 0, 'Surprise.').join(' '));
  expect(diff).toMatch(/^\+.*Surprise/m);
  expect(diff?.length).toBeLessThan(1500);
});

test('a text that is all new has a diff that is cut, and says so', async () => {
  const diff = await diffOf(
    numbered(20_000, (n) => `old ${n}`),
    numbered(20_000, (n) => `new ${n}`),
  );
  expect(diff).toMatch(/^@@.*\n-old 0\n\+new 0\n[^]{3000,4000}\n\\ \d+ more lines$/);
});

function textOf(url: string, fields: Change['fields'], name = 'Prices') {
  const counts = { total: 1, pending: 0, succeeded: 1, failed: 0, skipped: 0 };
  const changes = { new: 0, changed: 1, same: 0, gone: 0 };
  const pages = [{ url, change: { kind: 'changed' as const, fields } }];
  const data = { jobId: 'j1', name, state: 'completed' as const, counts, changes, pages };
  return summarize({ type: 'changes.found', data }, 'https://longline.test');
}

test('the text says what changed and where, and links to the job', () => {
  const terms = { from: '', to: '', diff: '@@ -1,2 +1,2 @@\n Terms\n-30 days\n+14 days' };
  expect(textOf('http://shop.test/a?b=1', { price: { from: 18.95, to: 14.95 }, terms }).split('\n')).toEqual([
    'Job “Prices” found changes: 1 changed',
    'changed: http://shop.test/a?b=1',
    '  price: 18.95 → 14.95',
    '  terms:',
    '  − 30 days',
    '  + 14 days',
    'https://longline.test/#/jobs/j1',
  ]);
});

test("a page's words and URLs make no mention and no link", () => {
  const words = '<!channel> @everyone <@U1> <http://bad.test|x> [x](//bad.test) www.bad.test &#64;all\n#general';
  const fields = { [words]: { from: words, to: { words } }, long: { from: '', to: '', diff: `+${words}` } };
  const text = textOf('http://shop.test/@here/[x](http://other)', fields, words);
  expect(text).not.toMatch(/[<>@]|\]\(|bad\.test|&#|#general/);
  expect(text.match(/\w+:\/\/[\w.]+/g)).toEqual(['http://shop.test', 'https://longline.test']);
});
