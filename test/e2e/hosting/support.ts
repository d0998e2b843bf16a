import { afterEach } from '@jest/globals';
import { newInstallation, runCli, until, type Env } from '../../support/product.js';

const started: { stop(signal?: NodeJS.Signals): Promise<unknown> }[] = [];
afterEach(async () => {
  for (const server of started.splice(0).reverse()) await server.stop('SIGKILL');
});

/** Ends a server or a process with the test, last first. */
export async function own<Server extends (typeof started)[number]>(starting: Promise<Server>) {
  const server = await starting;
  started.push(server);
  return server;
}

/** Waits until `/readyz` of an API or another service gives the status, and gives its text. */
export function untilReadiness(service, status: 200 | 503, text = '') {
  const origin = service.url ?? `http://127.0.0.1:${service.logged('health and metrics').metricsPort}`;
  return until(`${status} ${text} from /readyz`, async () => {
    const response = await fetch(`${origin}/readyz`);
    const body = await response.text();
    return response.status === status && body.includes(text) && body;
  });
}

/** The last words of a command that refuses to start. */
export async function refusalOf(args: string[], env: Env) {
  const { status, stderr } = await runCli(args, { ...newInstallation(), ...env });
  return `${status} ${stderr.trim().split('\n').at(-1)}`;
}
