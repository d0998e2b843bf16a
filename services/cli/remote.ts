import { LonglineClient } from '../../packages/client/index.js';
import { InputError } from '../../packages/contracts/errors.js';
import { readSeedUrl } from '../../packages/urls/seed.js';

/** A client of the server that `LONGLINE_URL` names. */
export function connect(): LonglineClient {
  const apiKey = process.env.LONGLINE_API_KEY?.trim();
  if (apiKey && /[^ -~]/.test(apiKey)) throw InputError.at('LONGLINE_API_KEY', 'a key is printable ASCII on one line');
  if (!process.env.LONGLINE_URL) return new LonglineClient({ apiKey });
  const server = readSeedUrl(process.env.LONGLINE_URL);
  if ('reason' in server) throw InputError.at('LONGLINE_URL', 'expected a URL such as http://127.0.0.1:8080');
  return new LonglineClient({ url: server.url, apiKey });
}
