import { renderModeOf } from '../../packages/contracts/render-spec.js';
import { startQueueWorker } from '../../packages/worker/fetch/queue-worker.js';
import type { PageSource } from '../../packages/worker/fetch/page-source.js';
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
    const assignment = { ...job, http, visit, openedAtMs: Date.now() };
    return {
      async fetch(page) {
        // A slice that is here to log in fetches its pages as a fetcher would.
        if (renderModeOf(request.render) !== 'always' && page.renderFor === undefined) return visit.fetch(page);
        const [pool, { renderPage }] = await Promise.all([browsers.pool(), import('./render.js')]);
        return renderPage(pool, assignment, page);
      },
      logIn: async (spec, page) => (await import('./login.js')).logIn(await browsers.pool(), assignment, spec, page),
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
