import { badResponse, refusal, unreachable, type Reply } from './error.js';

export interface Call {
  query?: Record<string, string | number | boolean | undefined>;
  headers?: Record<string, string>;
  json?: unknown;
  body?: string | Uint8Array | AsyncIterable<Uint8Array>;
  signal?: AbortSignal;
}

/** Makes one request, and follows no redirect. */
export type Carrier = (
  url: URL,
  request: Pick<Call, 'headers' | 'body' | 'signal'> & { method: string },
) => Promise<Reply>;

// To be able to follow a redirect, fetch would keep a copy of all that it streams.
const byFetch: Carrier = (url, request) => fetch(url, { ...request, duplex: 'half', redirect: 'error' });

/** HTTP to one server. Every failure is a LonglineError, but for an abort, which throws the signal's reason. */
export class Connection {
  readonly #base: URL;
  readonly #headers: Record<string, string>;
  readonly #carrier: Carrier;

  constructor(url: string, apiKey: string | undefined, carrier = byFetch) {
    this.#carrier = carrier;
    this.#base = new URL(url.endsWith('/') ? url : `${url}/`);
    this.#headers = apiKey ? { authorization: `Bearer ${apiKey}` } : {};
  }

  async send(method: string, path: string, { query = {}, headers, json, body, signal }: Call): Promise<Reply> {
    const url = new URL(`api/${path}`, this.#base);
    for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, `${value}`);
    const response = await this.#carrier(url, {
      method,
      headers: { ...this.#headers, ...(json !== undefined && { 'content-type': 'application/json' }), ...headers },
      body: json === undefined ? body : JSON.stringify(json),
      signal,
    }).catch((error: unknown) => this.#fail(error, signal));
    if (!response.ok) throw await refusal(response);
    return response;
  }

  async json<Answer>(method: string, path: string, call: Call): Promise<Answer> {
    const response = await this.send(method, path, call);
    const text = await response.text().catch((error: unknown) => this.#fail(error, call.signal));
    try {
      return JSON.parse(text) as Answer;
    } catch {
      throw badResponse(response);
    }
  }

  /** The answer as it arrives. Leaving the loop early closes the connection. */
  async *bytes(path: string, call: Call): AsyncIterable<Uint8Array> {
    const response = await this.send('GET', path, call);
    if (!response.body) throw badResponse(response);
    try {
      yield* response.body;
    } catch (error) {
      this.#fail(error, call.signal);
    }
  }

  /** The same, as text. */
  async *stream(path: string, call: Call): AsyncIterable<string> {
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
    for await (const chunk of this.bytes(path, call)) yield decoder.decode(chunk, { stream: true });
  }

  #fail(error: unknown, signal: AbortSignal | undefined): never {
    signal?.throwIfAborted();
    throw unreachable(this.#base.origin, error);
  }
}

export interface CallOptions {
  signal?: AbortSignal;
}
