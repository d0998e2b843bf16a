import { startQueueWorker } from '../../packages/worker/fetch/queue-worker.js';
import type { Service, ServiceContext } from '../../packages/worker/lifecycle/service.js';
import { HttpClient, httpOptionsOf } from '../../packages/http/index.js';

export async function startFetcher(context: ServiceContext): Promise<Service> {
  const { LONGLINE_FETCH_CONCURRENCY: capacity } = context.settings;
  const http = new HttpClient(httpOptionsOf(context.settings));
  const worker = startQueueWorker(context, 'fetcher', { http, capacity, feedsParsers: true });
  return {
    async stop() {
      await worker.stop();
      await http.close();
    },
  };
}
