import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import type { IncomingHttpHeaders, Server } from 'node:http';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { until, type Longline } from '../../support/product.js';
import { findProgram } from '../../support/programs.js';

export const script = (body: string, headers = {}) => ({
  headers: { 'content-type': 'text/javascript', ...headers },
  body,
});

/** A page whose script calls `show` with what the test wants to read. */
export const showing = (code: string, markup = '') =>
  `<!doctype html><body>${markup}<script>
    const show = (text) => document.body.append(Object.assign(document.createElement('output'), { textContent: text }));
    (async () => { ${code} })().catch((error) => show(error));
  </script>`;

/** A job that renders, and reads what its pages show. */
export const rendering = (urls: string | string[], request: object = {}, more: object = {}) => ({
  urls: [urls].flat(),
  request: { retries: 0, backoffMs: 20, render: { waitFor: 'output' }, ...request },
  extract: { fields: { shown: 'output' } },
  ...more,
});

export async function renderOne(longline: Pick<Longline, 'run'>, ...job: Parameters<typeof rendering>) {
  return (await longline.run(rendering(...job))).results[0];
}

/** What the page showed, or else its error, so that a failing test says why. */
export const shownBy = (result) => result.data?.shown ?? result.error;

/** Makes a server answer each short WebSocket message with itself. Gives the headers of the handshakes. */
export function echoWebSockets(server: Server, protocol?: string) {
  const handshakes: IncomingHttpHeaders[] = [];
  server.on('upgrade', ({ headers }, socket) => {
    handshakes.push(headers);
    const key = `${headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
    const accept = createHash('sha1').update(key).digest('base64');
    const chosen = protocol ? `sec-websocket-protocol: ${protocol}\r\n` : '';
    socket.write(
      `HTTP/1.1 101 OK\r\nupgrade: websocket\r\nconnection: upgrade\r\nsec-websocket-accept: ${accept}\r\n${chosen}\r\n`,
    );
    socket.on('error', () => {}).on('end', () => socket.end());
    socket.on('data', (frame: Buffer) => {
      const payload = frame.subarray(6).map((byte, at) => byte ^ frame[2 + (at % 4)]);
      socket.write(Buffer.concat([Buffer.from([frame[0], payload.length]), payload]));
    });
  });
  return handshakes;
}

/** A Chromium as someone else would run it: with a network of its own, which here reaches one address. */
export async function startRemoteBrowser(reachable: string) {
  const folder = mkdtempSync(path.join(tmpdir(), 'longline-browser-'));
  const flags = `--headless --disable-gpu --disable-quic --no-first-run --no-sandbox --disable-background-networking
    --disable-component-update --disable-sync --remote-debugging-port=0`.split(/\s+/);
  const child = spawn(
    findProgram('chromium')!,
    [
      ...flags,
      `--host-resolver-rules=MAP * ^NOTFOUND, EXCLUDE ${reachable}`,
      `--user-data-dir=${folder}`,
      'about:blank',
    ],
    { stdio: ['ignore', 'ignore', 'pipe'] },
  );
  const closed = once(child, 'close');
  let output = '';
  child.stderr.on('data', (chunk) => (output += chunk));
  const [url] = await until('a DevTools endpoint', () => /ws:\/\/\S+(?=\s)/.exec(output));
  async function stop() {
    child.kill();
    await closed;
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
  return { url, child, stop };
}

function readProcess(pid: number) {
  try {
    const [state, parent] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)!.split(' ');
    return state === 'Z' ? null : { pid, parent: +parent, command: readFileSync(`/proc/${pid}/cmdline`, 'utf8') };
  } catch {
    return null;
  }
}

export const isAlive = (pid: number) => readProcess(pid) !== null;

/** The Chromium processes that descend from a process, on Linux. */
export function browsersUnder(rootPid: number) {
  const all = readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) && readProcess(+name)) || []);
  const under = (pid: number) => all.filter(({ parent }) => parent === pid).flatMap((p) => [p, ...under(p.pid)]);
  return under(rootPid).filter(({ command }) => /^\S*chrom/.test(command));
}
