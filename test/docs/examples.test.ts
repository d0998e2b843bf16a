// Types the manual's examples into a shell, as a reader would, and checks what they print.
//
// - An `sh` block is run, and has to succeed. An `export` holds for the rest of its page.
// - The lines of a `text` block are among those that the `sh` block before it printed. `…` stands for anything.
// - A block after "Save this as `NAME`:" or "Add this to the end of `NAME`:" goes into that file.
import { execFile } from 'node:child_process';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from '@jest/globals';
import { newFolder } from '../support/files.js';
import { BIN, startProcess, useLongline } from '../support/product.js';
import { findProgram } from '../support/programs.js';

const BLOCK = /(?:(Save this as|Add this to the end of) `(\S+)`:\n\n|)^```(\w+)\n(.*?)^```$/gms;
/** The servers are started below, on free ports. The README's first block has tests of its own. */
const NOT_RUN = /\b(longline|npm start --) (shop|up)$|^npm test\b/m;
const COMMANDS = `set -e -o pipefail
longline() { "${process.execPath}" "${BIN}" "$@"; }
npm() { shift 2; longline "$@"; }
`;
const TIMEOUT_MS = 240_000;

const server = useLongline({ LONGLINE_ALLOW_PRIVATE: '127.0.0.1' });

const patternOf = (line: string) =>
  new RegExp(
    `^${line
      .replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
      .replaceAll('…', '.*')
      .replace(/ +/g, ' +')}\\s*$`,
    'm',
  );

/** `text` is a page or a part of one. It gets a folder of its own. */
async function follow(text: string, shopOrigin: string) {
  const here = text.replaceAll('http://127.0.0.1:8090', shopOrigin).replaceAll('http://127.0.0.1:8080', server.url);
  const { PATH, HOME, TMPDIR, LONGLINE_QUEUE } = process.env;
  const options = { cwd: newFolder(), env: { PATH, HOME, TMPDIR, LONGLINE_QUEUE, LONGLINE_URL: server.url } };
  let [prelude, printed] = [COMMANDS, ''];
  for (const [, verb, name, language, body] of here.matchAll(BLOCK)) {
    if (name) (verb === 'Save this as' ? writeFileSync : appendFileSync)(join(options.cwd, name), body);
    else if (language === 'text')
      for (const line of body.trimEnd().split('\n')) expect(printed).toMatch(patternOf(line));
    else if (language !== 'sh' || NOT_RUN.test(body)) continue;
    else if (body.startsWith('export ')) prelude += body;
    else {
      const { stdout, stderr } = await promisify(execFile)('bash', ['-c', prelude + body], options);
      printed = `${stdout}\n${stderr}`;
    }
  }
}

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const [setUp, ...recipes] = read('docs/cookbook.md').split(/^## /m);
const PAGES: Record<string, [title: string, text: string][]> = {
  tutorial: [['tutorial', read('docs/tutorial.md')]],
  README: [['README', read('README.md')]],
  cookbook: recipes.filter((text) => text.includes('```sh')).map((text) => [text.split('\n')[0], setUp + text]),
};

// A shop for each page, since the watches count their visits.
const shops: Record<string, string> = {};
beforeAll(async () => {
  for (const page of Object.keys(PAGES)) {
    const shop = await startProcess(['shop', '--port', '0'], {}, 'The sample shop is at');
    shops[page] = /http:\/\/[\d.:]+/.exec(shop.logged('The sample shop is at')!.msg)![0];
  }
});

for (const [page, parts] of Object.entries(PAGES)) {
  for (const [title, text] of parts) {
    const lacksBrowser = text.includes(' --render ') && !findProgram('chromium') && process.env.CI !== 'true';
    (lacksBrowser ? test.skip : test.concurrent)(title, () => follow(text, shops[page]), TIMEOUT_MS);
  }
}
