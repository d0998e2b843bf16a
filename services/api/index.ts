import { setMaxListeners } from 'node:events';
import express, { type RequestHandler } from 'express';
import { startHeartbeat } from '../../packages/worker/lifecycle/heartbeat.js';
import type { Service, StatefulContext } from '../../packages/worker/lifecycle/service.js';
import { StatsMeter } from '../../packages/worker/lifecycle/stats.js';
import { ParserPool } from '../../packages/worker/parse/pool.js';
import { specJsonSchema } from '../../packages/contracts/spec-json-schema.js';
import { answerHealth, HEALTH_PATHS, type ReadyCheck } from '../../packages/runtime/health.js';
import { closeServer, listen } from '../../packages/runtime/listen.js';
import { checkCaller, refuseWebPages, requireKeyBeyondLoopback } from './access.js';
import { answerErrors, notFound, unavailable } from './errors.js';
import { firecrawlErrorOf, firecrawlRoutes, isLaterPage } from './firecrawl/index.js';
import { describeApi } from './openapi.js';
import { mountRoutes } from './route.js';
import { consoleRoutes } from './routes/console.js';
import { deviceRoutes } from './routes/devices.js';
import { eventRoutes } from './routes/events.js';
import { extractRoutes } from './routes/extract.js';
import { fleetRoutes } from './routes/fleet.js';
import { jobRoutes } from './routes/jobs.js';
import { keptRoutes } from './routes/kept.js';
import { resultRoutes } from './routes/results.js';
import { scheduleRoutes } from './routes/schedules.js';
import { scrapeRoutes } from './routes/scrape.js';
import { suggestRoutes } from './routes/suggest.js';
import { urlListRoutes } from './routes/url-lists.js';
import { createApiServer, usesTls } from './server.js';

export interface Api extends Service {
  url: string;
}

const setCommonHeaders: RequestHandler = (_request, response, next) => {
  response.set({ 'x-content-type-options': 'nosniff', 'cache-control': 'no-store' });
  next();
};

const unknownRoute: RequestHandler = (_request, _response, next) => next(notFound('route; /openapi.json lists them'));

/** `pages` serves what is outside the API itself, which is the console. */
export async function startApi(context: StatefulContext, ready: ReadyCheck, pages?: RequestHandler): Promise<Api> {
  const { db, settings, log } = context;
  requireKeyBeyondLoopback(settings);
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const pool = new ParserPool(settings, 0);
  const routes = [
    ...[jobRoutes, urlListRoutes, resultRoutes, eventRoutes, scrapeRoutes].flatMap((routesOf) => routesOf(context)),
    ...keptRoutes(context),
    ...scheduleRoutes(context),
    ...extractRoutes(pool),
    ...suggestRoutes(context, pool),
    ...consoleRoutes(context, pool),
    ...fleetRoutes(context),
    ...deviceRoutes(context),
    ...firecrawlRoutes(context),
  ];
  let description: object | undefined;

  const app = express().disable('x-powered-by').disable('etag').enable('case sensitive routing');
  app.use(setCommonHeaders, refuseWebPages(settings));
  app.get(HEALTH_PATHS, (request, response) => answerHealth(request, response, ready));
  app.get('/openapi.json', (_request, response) => response.json((description ??= describeApi(routes))));
  app.get('/spec.schema.json', (_request, response) => response.json(specJsonSchema()));
  app.use(['/api', '/v2'], checkCaller(settings, isLaterPage), (request, _response, next) => {
    // A server that has stopped answering would hold each request until its query timed out.
    next(db.signals.silent && request.path !== '/extract' ? unavailable('PostgreSQL does not answer') : undefined);
  });
  mountRoutes(app, routes, settings.LONGLINE_MAX_BODY_BYTES, stopping.signal);
  app.use('/v2', unknownRoute, answerErrors(log, firecrawlErrorOf));
  if (pages) app.use(pages);
  app.use(unknownRoute, answerErrors(log));

  const server = await createApiServer(settings, app);
  const port = await listen(server, settings.HOST, settings.PORT, 'PORT');
  const host = settings.HOST.includes(':') ? `[${settings.HOST}]` : settings.HOST;
  const url = `${usesTls(settings) ? 'https' : 'http'}://${host}:${port}`;
  db.signals.start();
  const heartbeat = startHeartbeat(context, 'api', new StatsMeter(1));
  log.info({ url }, 'the API is listening');
  return {
    url,
    async stop() {
      stopping.abort();
      await closeServer(server, settings.LONGLINE_DRAIN_MS);
      await Promise.all([heartbeat.leave(), pool.close()]);
    },
  };
}
