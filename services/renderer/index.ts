import { startQueueWorker } from '../../packages/worker/fetch/queue-worker.js';
import type { PageSource } from '../../packages/worker/fetch/slice-run.js';
import type { Batch, Slice } from '../../packages/contracts/work.js';
import type { Service, ServiceContext } from '../../packages/worker/lifecycle/service.js';
import { HttpClient, httpOptionsOf } from '../../packages/http/index.js';
import { BrowserKeeper } from './browser-keeper.js';
import { requireBrowser } from './find-browser.js';

/** Without `triesBrowserFirst`, which costs a second or two, the first work shows whether the browser starts. */
export async function startRenderer(context: ServiceContext, { triesBrowserFirst = false } = {}): Promise<Service> {
  const { settings } = context;
  const { LONGLINE_RENDER_CONCURRENCY: capacity } = settings;
  const browsers = new BrowserKeeper(requireBrowser(settings), context);
  if (triesBrowserFirst) await browsers.canRender();
  const http = new HttpClient(httpOptionsOf(settings));

  function openPages({ jobId, request }: Batch, { credentialOrigins, session }: Slice): PageSource {
    const job = { jobId, request, credentialOrigins, session };
    const visit = http.open(job);
    const openedAtMs = Date.now();
    return {
      async fetch(page) {
        const [pool, { renderPage }] = await Promise.all([browsers.pool(), import('./render.js')]);
        return renderPage(pool, { ...job, http, visit, openedAtMs }, page);
      },
      changes: () => visit.changes(),
    };
  }

  const worker = startQueueWorker(context, 'renderer', { http, capacity, openPages, canWork: browsers.canRender });
  return {
    async stop() {
      await worker.stop();
      await browsers.close();
      await http.close();
    },
  };
}
