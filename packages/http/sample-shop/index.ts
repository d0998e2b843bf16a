// A small shop to crawl, for the demo, the console and the manual's examples.
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { duplexPair } from 'node:stream';
import { closeServer, listen } from '../../runtime/listen.js';
import { api } from './api.js';
import { catalogue } from './catalogue.js';
import { files } from './files.js';
import { reading } from './reading.js';
import { page, typed, type Reply, type Visit } from './site.js';
import { staff } from './staff.js';

const MAX_FORM_LENGTH = 10_000;

function replyTo(visit: Visit): Reply | undefined {
  if (visit.url.pathname === '/robots.txt') return typed('text/plain', 'User-agent: *\nDisallow: /basket\n');
  return catalogue(visit) ?? api(visit) ?? staff(visit) ?? reading(visit) ?? files(visit);
}

async function readForm(request: IncomingMessage): Promise<URLSearchParams> {
  let text = '';
  for await (const chunk of request.setEncoding('utf8')) text = `${text}${chunk}`.slice(0, MAX_FORM_LENGTH);
  return new URLSearchParams(text);
}

function shopServer(flakyPath?: string): Server {
  const visits = new Map<string, number>();
  async function answer(request: IncomingMessage): Promise<Reply> {
    const { host, cookie = '' } = request.headers;
    const url = new URL(request.url ?? '/', `http://${host}`);
    const form = request.method === 'POST' ? await readForm(request) : null;
    const earlierVisits = visits.get(url.pathname) ?? 0;
    const reply = replyTo({ url, form, cookie, earlierVisits });
    if (!reply) return { ...page('Not found', '<h1>Not found</h1>'), status: 404 };
    visits.set(url.pathname, earlierVisits + 1);
    const fails = url.pathname === flakyPath && earlierVisits === 0;
    return fails ? { ...typed('text/plain', 'Back in a moment'), status: 503 } : reply;
  }
  return createServer((request, response) => {
    answer(request).then(
      ({ status = 200, headers, body }) => response.writeHead(status, headers).end(body),
      () => response.writeHead(400).end(),
    );
  });
}

/** One product's page fails on its first visit, to show a retry. */
export async function startSampleShop(wantedPort = 0): Promise<{ origin: string; stop(): Promise<void> }> {
  const server = shopServer('/products/7');
  const port = await listen(server, '127.0.0.1', wantedPort, wantedPort ? '--port' : 'the sample shop');
  return { origin: `http://127.0.0.1:${port}`, stop: () => closeServer(server, 0) };
}

/** A connection that never leaves the process, so the shop needs no address that the guard would have to allow. */
export function connectToSampleShop(): Socket {
  const [near, far] = duplexPair();
  near.on('close', () => far.destroy());
  far.on('close', () => near.destroy());
  shopServer().emit('connection', far);
  const self = (): unknown => near;
  return Object.assign(near, { bytesRead: 0, setTimeout: self, ref: self, unref: self }) as unknown as Socket;
}
