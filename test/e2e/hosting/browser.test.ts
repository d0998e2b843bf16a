import { symlinkSync, unlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { useCleanUp } from '../../services/cli/embedded/servers.js';
import { startLongline, startProcess, until } from '../../support/product.js';
import { describeWith, findProgram } from '../../support/programs.js';
import { startSite } from '../../support/web.js';
import { own, untilReadiness } from './support.js';

const { scratch } = useCleanUp();
const chromium = findProgram('chromium');
const onRedis = process.env.TEST_QUEUE_URL!.startsWith('redis');

describeWith('chromium and redis-server', chromium !== undefined && onRedis)('a renderer', () => {
  test('is not ready and takes no work until its browser starts', async () => {
    const browser = path.join(scratch(), 'browser');
    symlinkSync(findProgram('false')!, browser);
    const longline = await own(startLongline({ LONGLINE_RENDER_CONCURRENCY: 0 }));
    const env = { ...longline.env, LONGLINE_RENDER_CONCURRENCY: 1, LONGLINE_BROWSER_PATH: browser };
    const renderer = await own(startProcess(['serve', 'renderer'], env));
    await untilReadiness(renderer, 503, 'did not start');
    expect(renderer.logged('not ready: the browser')).toMatchObject({ level: 'warn' });

    const site = await startSite({ '/': '<p>ok' });
    const id = await longline.submit({ urls: [site.origin], request: { render: true, retries: 0 } });
    await until('the reason', async () => (await longline.client.get(id)).waitingOn?.includes('no renderer is ready'));
    expect(site.requests).toEqual([]);

    unlinkSync(browser);
    symlinkSync(chromium!, browser);
    expect((await longline.finish(id)).results).toMatchObject([{ outcome: 'succeeded', attempts: 1 }]);
    await untilReadiness(renderer, 200);
    await renderer.stop();
  });
});
