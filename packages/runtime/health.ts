import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { register } from 'prom-client';
import { messageOf } from '../contracts/errors.js';
import { closeServer, listen } from './listen.js';
import { fleetGauges } from './metrics.js';
import { within } from './time.js';

export const HEALTH_PATHS = ['/healthz', '/readyz', '/metrics'];

const READY_TIMEOUT_MS = 2000;

/** Rejects, with the reason, while the service cannot do its work. */
export type ReadyCheck = () => Promise<unknown>;

export async function answerHealth(
  request: IncomingMessage,
  response: ServerResponse,
  ready: ReadyCheck,
): Promise<void> {
  const send = (status: number, body: object): void => {
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  };
  const path = request.url?.split('?')[0];
  try {
    if (path === '/metrics') {
      const text = (await register.metrics()) + ((await fleetGauges.read?.()) ?? '');
      response.writeHead(200, { 'content-type': register.contentType }).end(text);
    } else if (path === '/readyz') {
      await within(READY_TIMEOUT_MS, ready());
      send(200, { status: 'ready' });
    } else if (path === '/healthz') {
      send(200, { status: 'ok' });
    } else {
      send(404, { error: { code: 'not_found', message: `only ${HEALTH_PATHS.join(', ')} are served here` } });
    }
  } catch (error) {
    send(503, { error: { code: 'unavailable', message: messageOf(error) } });
  }
}

export async function startHealthServer(
  host: string,
  port: number,
  ready: ReadyCheck,
): Promise<{ port: number; stop(): Promise<void> }> {
  const server = createServer((request, response) => void answerHealth(request, response, ready));
  return { port: await listen(server, host, port, 'METRICS_PORT'), stop: () => closeServer(server, 0) };
}
