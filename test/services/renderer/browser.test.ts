import { existsSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { requestSchema } from '../../../packages/contracts/request-spec.js';
import { createLogger } from '../../../packages/runtime/log.js';
import { BrowserPool } from '../../../services/renderer/browser-pool.js';
import { newInstallation, runCli, startLongline, until } from '../../support/product.js';
import { describeWith, findProgram } from '../../support/programs.js';
import { never, startSite } from '../../support/web.js';
import { browsersUnder, isAlive, rendering, renderOne, showing, shownBy } from './support.js';

const MISSING = { LONGLINE_BROWSER_PATH: '/no/such/chromium' };

describe('without a browser', () => {
  test('a job that renders says what to install, and other jobs go on', async () => {
    const site = await startSite({ '/': '<output>plain' });
    const longline = await startLongline(MISSING);
    const id = await longline.submit(rendering(site.origin));
    expect(shownBy(await renderOne(longline, site.origin, { render: false }))).toBe('plain');
    expect((await longline.client.get(id)).waitingOn).toContain('install Chromium');
    await longline.stop();
  });

  test.each([
    [['scrape', 'http://127.20.0.1/', '--render'], { PATH: '/no/such/folder', ...MISSING }],
    [['serve', 'renderer'], { ...newInstallation(), REDIS_URL: 'redis://127.20.0.1:0', ...MISSING }],
  ])('%j ends and says what to install', async (args, env) => {
    expect(await runCli(args, env)).toMatchObject({ status: 1, stderr: expect.stringContaining('install Chromium') });
  });

  test('a program that is no browser ends `scrape --render`', async () => {
    const site = await startSite({ '/': '<output>' });
    const env = { ...newInstallation(), LONGLINE_BROWSER_PATH: findProgram('false') };
    const { status, stderr } = await runCli(['scrape', site.origin, '--render'], env);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/false did not start .*install Chromium/)]);
  });

  test('a remote one that does not answer is reported without its token, and the job waits untried', async () => {
    const [site, endpoint] = [await startSite({ '/': '<output>' }), await startSite()];
    const longline = await startLongline({ LONGLINE_BROWSER_URL: `ws${endpoint.origin.slice(4)}/gone?token=hunter2` });
    const id = await longline.submit(rendering(site.origin));
    const job = await until('the reason', async () => {
      const job = await longline.client.get(id);
      return job.waitingOn?.includes('LONGLINE_BROWSER_URL cannot be reached') && job;
    });
    expect([job.counts.failed, site.requests]).toEqual([0, []]);
    expect(JSON.stringify([job, longline.logs])).not.toContain('hunter2');
    await longline.stop();
  });
});

describeWith('chromium')('the browser', () => {
  test('renders for `scrape --render`', async () => {
    const site = await startSite({ '/': showing(`show('made')`) });
    const args = ['scrape', site.origin, '--render', '--field', 'shown=output', '--format', 'ndjson'];
    const { stdout, status } = await runCli(args, newInstallation());
    expect([status, JSON.parse(stdout).data]).toEqual([0, { shown: 'made' }]);
  });

  test('is replaced after 200 pages, once the last of them is done', async () => {
    const pool = new BrowserPool({ file: findProgram('chromium')! }, 2, createLogger('silent'));
    const job = { jobId: 'a', request: requestSchema.parse({ render: true }) };
    try {
      const first = await pool.take(job);
      const old = (await first.context.newPage()).context().browser()!;
      for (let page = 2; page <= 200; page += 1) {
        const { context, leave } = await pool.take(job);
        expect(context === first.context).toBe(true);
        leave(true);
      }
      const next = await pool.take(job);
      expect((await next.context.newPage()).context().browser() === old).toBe(false);
      expect(old.isConnected()).toBe(true);
      first.leave(true);
      await until('end of the first browser', () => !old.isConnected());
    } finally {
      await pool.close();
    }
  });

  (existsSync('/proc/self/stat') ? test : test.skip)(
    'starts on demand, costs a retry when it or a page crashes, and dies with its service',
    async () => {
      const longline = await startLongline();
      const own = () => browsersUnder(longline.child.pid!);
      const killing = (victims: () => { pid: number }[]) => ({
        '/': showing(`show(await (await fetch('/api')).text())`),
        '/api': (_, nth: number) => {
          if (nth > 1) return 'second try';
          for (const { pid } of victims()) process.kill(pid, 'SIGKILL');
          return never();
        },
      });
      expect(own()).toEqual([]);
      for (const victims of [
        () => own().filter(({ command }) => command.includes('=renderer')),
        () => own().slice(0, 1),
      ]) {
        const site = await startSite(killing(victims));
        const result = await renderOne(longline, site.origin, { retries: 1 });
        expect(result).toMatchObject({ attempts: 2, data: { shown: 'second try' } });
      }

      const site = await startSite({ '/': showing(`await fetch('/running'); for (;;);`) });
      await longline.submit(rendering(site.origin));
      await until('a running script', () => site.hits('/running'));
      const pids = own().map(({ pid }) => pid);
      expect(pids.length).toBeGreaterThan(1);
      await longline.stop('SIGKILL');
      await until('end of the browser', () => !pids.some(isAlive));
    },
    120_000,
  );
});
