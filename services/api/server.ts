import { readFile } from 'node:fs/promises';
import { createServer, type RequestListener, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { InputError, messageOf } from '../../packages/contracts/errors.js';
import type { Settings } from '../../packages/runtime/settings.js';

const OPTIONS = {
  // A list of URLs may take hours to stream in.
  requestTimeout: 0,
  headersTimeout: 30_000,
  // Longer than load balancers keep an idle connection, so that they never write to one that we have closed.
  keepAliveTimeout: 75_000,
};
/** For a client that stops sending or reading in the middle of an exchange. */
const STALL_TIMEOUT_MS = 600_000;

async function readPem(settings: Settings, name: 'LONGLINE_TLS_CERT_FILE' | 'LONGLINE_TLS_KEY_FILE'): Promise<Buffer> {
  const file = settings[name];
  if (!file) throw InputError.at(name, 'TLS needs both a certificate and a key');
  return readFile(file).catch((error: unknown) => Promise.reject(InputError.at(name, messageOf(error))));
}

export const usesTls = (settings: Settings): boolean =>
  Boolean(settings.LONGLINE_TLS_CERT_FILE ?? settings.LONGLINE_TLS_KEY_FILE);

export async function createApiServer(settings: Settings, app: RequestListener): Promise<Server> {
  if (!usesTls(settings)) return createServer(OPTIONS, app).setTimeout(STALL_TIMEOUT_MS);
  const cert = await readPem(settings, 'LONGLINE_TLS_CERT_FILE');
  const key = await readPem(settings, 'LONGLINE_TLS_KEY_FILE');
  try {
    return createTlsServer({ ...OPTIONS, cert, key }, app).setTimeout(STALL_TIMEOUT_MS);
  } catch (error) {
    throw InputError.at('LONGLINE_TLS_CERT_FILE', `the certificate and key cannot be used: ${messageOf(error)}`);
  }
}
