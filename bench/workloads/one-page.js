// A whole `longline scrape` of one page: starting the servers, the job, and stopping them.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { compareBuilds } from '../support/builds.js';
import { startSites } from '../support/site.js';
import { medianMs, treeMb } from '../support/usage.js';

const SAMPLE_EVERY_MS = 40;

export default async function onePage(options) {
  const sites = await startSites({ hosts: 1, pagesPerHost: 1, paragraphs: 100 });

  async function scrape(bin, onStart) {
    const { PATH, HOME, NODE_OPTIONS } = process.env;
    const args = [bin, 'scrape', sites.seeds[0], '--field', 'h1=h1'];
    const running = promisify(execFile)(process.execPath, args, { env: { PATH, HOME, NODE_OPTIONS }, timeout: 60_000 });
    onStart?.(running.child.pid);
    assert.equal(JSON.parse((await running).stdout).data.h1, 'Page 0');
  }

  // Sampling slows a command this short, so memory has a run of its own. It also fills the caches for the timed ones.
  async function peakMb(bin) {
    let timer;
    let peak = 0;
    const watch = (pid) => (timer = setInterval(() => (peak = Math.max(peak, treeMb(pid))), SAMPLE_EVERY_MS));
    await scrape(bin, watch).finally(() => clearInterval(timer));
    return peak;
  }

  return compareBuilds(options, async ({ bin }) => ({
    'peak MB': await peakMb(bin),
    ms: await medianMs(options.small ? 1 : 3, () => scrape(bin)),
  })).finally(sites.stop);
}
