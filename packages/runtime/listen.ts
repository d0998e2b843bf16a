import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError, messageOf } from '../contracts/errors.js';

/** Binds the server and gives its port. `setting` is the variable to name when that fails. */
export async function listen(server: Server, host: string, port: number, setting: string): Promise<number> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw InputError.at(setting, `cannot listen on ${host}:${port} (${messageOf(error)})`);
  }
  return (server.address() as AddressInfo).port;
}

/** Lets the requests in hand finish for `graceMs`, then cuts them off. */
export async function closeServer(server: Server, graceMs: number): Promise<void> {
  const cutOff = setTimeout(() => server.closeAllConnections(), graceMs);
  const sweep = setInterval(() => server.closeIdleConnections(), 20);
  await new Promise((resolve) => server.close(resolve));
  clearTimeout(cutOff);
  clearInterval(sweep);
}
