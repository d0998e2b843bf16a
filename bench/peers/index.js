// A peer reads its work from a JSON file, prints `begin` and `end` round its crawl, and writes its rows as NDJSON.
// It then waits for its standard input to close, so that its CPU time can still be read.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { scratchDir } from '../support/product.js';
import { startMeter } from '../support/usage.js';

const HERE = path.dirname(fileURLToPath(import.meta.url));
/** Debian's own, which is the one that has Debian's Scrapy. */
const PYTHON = '/usr/bin/python3';
const MAX_RUN_MS = 1_200_000;

function installCrawlee() {
  if (existsSync(path.join(HERE, 'node_modules/@crawlee/cheerio'))) return;
  execFileSync('npm', ['install', '--no-package-lock', '--no-audit', '--no-fund'], {
    cwd: HERE,
    stdio: ['ignore', 2, 2],
  });
}

async function runPeer(program, script, variant, work) {
  const { dir, remove } = scratchDir();
  const [workFile, out] = [path.join(dir, 'work.json'), path.join(dir, 'rows.ndjson')];
  writeFileSync(workFile, JSON.stringify({ ...work, out }));
  const child = spawn(program, [path.join(HERE, script), workFile, variant], {
    cwd: dir,
    stdio: ['pipe', 'pipe', 'inherit'],
    timeout: MAX_RUN_MS,
  });
  const exited = once(child, 'exit');
  let meter, usage;
  for await (const line of createInterface(child.stdout)) {
    if (line === 'begin') meter = startMeter(child.pid);
    if (line !== 'end') continue;
    usage = meter.stop();
    child.stdin.end();
  }
  await exited;
  if (!usage) throw new Error(`${script} did not finish. Scrapy comes from Debian: apt-get install python3-scrapy`);
  const rows = readFileSync(out, 'utf8')
    .split('\n')
    .map((line) => JSON.parse(line));
  remove();
  return { ...usage, rows };
}

export const PEERS = {
  Crawlee: (work) => (installCrawlee(), runPeer(process.execPath, 'crawlee.js', '', work)),
  'Scrapy, stock': (work) => runPeer(PYTHON, 'scrapy_peer.py', 'stock', work),
  'Scrapy, tuned': (work) => runPeer(PYTHON, 'scrapy_peer.py', 'tuned', work),
};
