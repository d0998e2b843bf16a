import { LonglineClient } from '../../../packages/sdk/client.js';
import { InputError } from '../../../packages/contracts/errors.js';
import { withoutFragment } from '../../../packages/web/urls/key.js';
import { readSeedUrl } from '../../../packages/web/urls/seed.js';

export function readApiKey(): string | undefined {
  const apiKey = process.env.LONGLINE_API_KEY?.trim();
  if (apiKey && /[^ -~]/.test(apiKey)) throw InputError.at('LONGLINE_API_KEY', 'a key is printable ASCII on one line');
  return apiKey;
}

/** `source` is the flag or variable that gave it. */
export function readServerUrl(text: string | undefined, source: string): string | undefined {
  if (!text) return undefined;
  const server = readSeedUrl(text);
  if ('reason' in server) throw InputError.at(source, 'expected a URL such as http://127.0.0.1:8080');
  return withoutFragment(server.url);
}

/** A client of the server that `LONGLINE_URL` names. */
export function connect(): LonglineClient {
  return new LonglineClient({ url: readServerUrl(process.env.LONGLINE_URL, 'LONGLINE_URL'), apiKey: readApiKey() });
}
