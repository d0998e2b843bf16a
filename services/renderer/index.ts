import { startQueueWorker } from '../../packages/worker/fetch/queue-worker.js';
import type { PageSource } from '../../packages/worker/fetch/slice-run.js';
import type { Batch, Slice } from '../../packages/contracts/work.js';
import type { Service, ServiceContext } from '../../packages/worker/lifecycle/service.js';
import { HttpClient, httpOptionsOf } from '../../packages/http/index.js';
import type { BrowserPool } from './browser-pool.js';
import { requireBrowser } from './find-browser.js';

export async function startRenderer(context: ServiceContext): Promise<Service> {
  const { settings, log } = context;
  const { LONGLINE_RENDER_CONCURRENCY: capacity } = settings;
  const source = requireBrowser(settings);
  const http = new HttpClient(httpOptionsOf(settings));
  let pool: BrowserPool | undefined;

  function openPages({ jobId, request }: Batch, { credentialOrigins, session }: Slice): PageSource {
    const job = { jobId, request, credentialOrigins, session };
    const visit = http.open(job);
    const openedAtMs = Date.now();
    return {
      async fetch(page) {
        // Playwright and all that drives it are loaded by the first page that needs them.
        const [{ BrowserPool }, { renderPage }] = await Promise.all([
          import('./browser-pool.js'),
          import('./render.js'),
        ]);
        pool ??= new BrowserPool(source, capacity, log);
        return renderPage(pool, { ...job, http, visit, openedAtMs }, page);
      },
      changes: () => visit.changes(),
    };
  }

  const worker = startQueueWorker(context, 'renderer', { http, capacity, openPages });
  return {
    async stop() {
      await worker.stop();
      await pool?.close();
      await http.close();
    },
  };
}
