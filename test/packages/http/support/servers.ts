import http from 'node:http';
import net from 'node:net';
import { buffer } from 'node:stream/consumers';
import { afterTest } from './client.js';

export async function listen(server, { host = '127.0.0.1', scheme = 'http' } = {}) {
  const sockets = new Set();
  const site = { host, port: 0, origin: '', connections: 0, sockets, server };
  server.on('connection', (socket) => {
    site.connections += 1;
    sockets.add(socket);
    socket.on('error', () => {}).on('close', () => sockets.delete(socket));
  });
  await new Promise((resolve) => server.listen(0, host, resolve));
  site.port = server.address().port;
  site.origin = `${scheme}://${host}:${site.port}`;
  afterTest(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return site;
}

/** `handle` gets each request, with its body, and gives text or `{status, headers, body}`, or answers by itself. */
export async function startSite(handle = () => 'ok', { create = http.createServer, ...where } = {}) {
  const requests = [];
  const server = create(async (incoming, response) => {
    const { method, url, headers, rawHeaders, httpVersion, socket } = incoming;
    const request = { method, url, headers, rawHeaders, httpVersion, socket, body: String(await buffer(incoming)) };
    requests.push(request);
    const reply = await handle(request, response);
    if (reply === undefined) return;
    const { status = 200, headers: fields = {}, body = '' } = typeof reply === 'string' ? { body: reply } : reply;
    response.writeHead(status, fields).end(body);
  });
  return Object.assign(await listen(server, where), { requests, paths: () => requests.map(({ url }) => url) });
}

/** Answers each connection with exactly these bytes, a character for each, or hands its socket to a function. */
export function startRawSite(answer) {
  const reply = typeof answer === 'function' ? answer : (socket) => socket.end(answer, 'latin1');
  return listen(net.createServer((socket) => socket.once('data', () => reply(socket))));
}

/** A port of ours on which nothing listens any more. */
export async function closedOrigin() {
  const { server, origin } = await listen(net.createServer(), { host: '127.0.0.9' });
  await new Promise((resolve) => server.close(resolve));
  return origin;
}

export const redirect = (location, status = 302, headers = {}) => ({ status, headers: { location, ...headers } });

export async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 5));
}
