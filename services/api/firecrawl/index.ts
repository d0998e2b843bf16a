// Firecrawl's v2 API, as a translation onto ordinary jobs.
import type { Request } from 'express';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import type { ApiError } from '../errors.js';
import type { Route } from '../route.js';
import { mapRoute } from './map.js';
import { scrapeRoute } from './scrape.js';
import { startRoutes } from './start.js';
import { statusRoutes } from './status.js';

export function firecrawlRoutes(context: StatefulContext): Route[] {
  return [
    scrapeRoute(context),
    mapRoute(context),
    ...startRoutes(context),
    ...statusRoutes(context, '/v2/crawl', 'Crawl'),
    ...statusRoutes(context, '/v2/batch/scrape', 'Batch'),
  ];
}

export function firecrawlErrorOf({ code, message, issues }: ApiError): object {
  const firecrawlCode = code === 'invalid_input' ? 'BAD_REQUEST' : code.toUpperCase();
  return { success: false, code: firecrawlCode, error: message, details: issues };
}

/** When one of these fails, the SDK reports the job as completed with documents missing. So none is rate-limited. */
export const isLaterPage = ({ method, baseUrl, query }: Request): boolean =>
  method === 'GET' && baseUrl === '/v2' && Boolean(query.cursor);
