// Carries a command's calls to the API in its own process. Node's `fetch` takes longer to load than they take to answer.
import { Agent, request } from 'node:http';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { Carrier } from '../../../packages/sdk/connection.js';

const agent = new Agent({ keepAlive: true, timeout: 60_000 });

export const plainHttp: Carrier = (url, { method, headers, body, signal }) =>
  new Promise((resolve, reject) => {
    const sending = request(url, { method, headers, signal, agent }, (response) => {
      const status = response.statusCode ?? 0;
      resolve({ ok: status >= 200 && status < 300, status, url: url.href, body: response, text: () => text(response) });
    }).on('error', reject);
    if (typeof body !== 'object' || body instanceof Uint8Array) sending.end(body);
    else
      Readable.from(body)
        .on('error', (error) => sending.destroy(error))
        .pipe(sending);
  });
