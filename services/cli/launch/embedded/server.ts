import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { GuardedProcess, type Command } from './guarded-process.js';

export interface ServerOptions {
  /** Where data and the password are kept. Without it, nothing outlasts the server. */
  dataDir?: string;
  /** On 127.0.0.1. A free one by default. */
  port?: number;
  /** Called whenever a step of PostgreSQL's start has been handed to another process. */
  meanwhile?: () => void;
}

export interface EmbeddedServer {
  /** Holds the password. */
  url: string;
  pid: number;
  /** Resolves when the server has ended, whether stopped or crashed. */
  exited: Promise<void>;
  stop(): Promise<void>;
}

export interface ServerProgram {
  name: string;
  readyText: string;
  command(port: number): Command;
  url(port: number): string;
  stopSignal: NodeJS.Signals;
  /** Runs once the server has ended. */
  cleanUp?(): Promise<void>;
}

const PORT_TAKEN = /Address (?:already )?in use/;
const PORT_WAIT_MS = 3_000;
/** The children of a killed PostgreSQL take a moment to notice. */
const PREDECESSOR_LINGERS = /shared memory block .* is still in use/;
const PREDECESSOR_WAIT_MS = 30_000;

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

export function startFailure(name: string, output: string): Error {
  return new Error(`${name} could not start: ${output.trim().split('\n').slice(-4).join(' ') || 'it was killed'}`);
}

export async function launch(program: ServerProgram, wantedPort: number | undefined): Promise<EmbeddedServer> {
  const startedAt = Date.now();
  for (;;) {
    const port = wantedPort ?? (await freePort());
    const server = new GuardedProcess(program.command(port));
    if (await server.announces(program.readyText)) {
      const exited = server.exited.then(() => program.cleanUp?.());
      return {
        url: program.url(port),
        pid: server.pid,
        exited,
        stop: () => server.stop(program.stopSignal).then(() => exited),
      };
    }
    const waitedMs = Date.now() - startedAt;
    if (PORT_TAKEN.test(server.output)) {
      if (wantedPort && waitedMs > PORT_WAIT_MS) throw startFailure(program.name, `port ${port} is in use`);
    } else if (!PREDECESSOR_LINGERS.test(server.output) || waitedMs > PREDECESSOR_WAIT_MS) {
      throw startFailure(program.name, server.output);
    }
    await sleep(100);
  }
}
