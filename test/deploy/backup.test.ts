import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { startLongline } from '../support/product.js';
import { startSite } from '../support/web.js';

const scratch = mkdtempSync(path.join(tmpdir(), 'longline-backup-'));
afterAll(() => rmSync(scratch, { recursive: true, maxRetries: 10 }));

test("an archive of the data folder brings a job back in another place, with the job's credentials", async () => {
  const [original, restored, archive] = ['original', 'restored', 'backup.tgz'].map((name) => path.join(scratch, name));
  const embedded = { DATABASE_URL: undefined, REDIS_URL: undefined, LONGLINE_SECRET_KEY: undefined };
  const site = await startSite({ '*': 'a page' });
  const before = await startLongline({ ...embedded, LONGLINE_NAMESPACE: undefined, LONGLINE_DATA_DIR: original });
  const id = await before.submit({
    open: true,
    urls: [site.origin],
    request: { auth: { type: 'bearer', token: 'kept' } },
  });
  await before.stop();

  execFileSync('tar', ['-czf', archive, '-C', original, '.']);
  mkdirSync(restored, { mode: 0o700 });
  execFileSync('tar', ['-xzpf', archive, '-C', restored]);
  const after = await startLongline({ ...before.env, LONGLINE_DATA_DIR: restored });
  await after.call('POST', `/api/jobs/${id}/urls`, `${site.origin}/later`, { 'content-type': 'text/plain' });
  await after.client.close(id);
  expect((await after.finish(id)).job.counts.succeeded).toBe(2);
  expect(site.requests.find(({ path }) => path === '/later')!.headers.authorization).toBe('Bearer kept');
  await after.stop();
}, 120_000);
