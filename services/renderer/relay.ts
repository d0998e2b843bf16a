import { type Headers, userinfoHeaders } from '../../packages/http/headers.js';
import type { RequestContext } from '../../packages/http/sender.js';
import { unpackBody } from '../../packages/web/content-coding.js';
import { asHeaderBytes, asText } from './header-text.js';
import type { BrowserReply, Assignment, BrowserRequest } from './types.js';

/** The job's own value stands even where the browser has one. */
const JOB_DECIDES = ['user-agent', 'accept-encoding', 'accept-language'];
/** These were written for the job's pages, and would spoil a request for a script or for data. */
const PAGE_ONLY = /^(?:accept|origin|referer|range|if-.*|sec-.*|upgrade-insecure-requests)$/;
const CLIENT_DECIDES = /^(?:host|connection|content-length|keep-alive|te|transfer-encoding|upgrade|proxy-.*)$/;
const LOST_BYTE = asHeaderBytes('\ufffd');

const nameOf = (pair: string): string | undefined => pair.split('=', 1)[0];

/** Sends the requests of the page at `pageUrl` through our own client, with its guard, proxies and TLS settings. */
export class Relay {
  constructor(
    private readonly assignment: Assignment,
    private readonly pageUrl: URL,
  ) {}

  /** The browser's headers, and what the job adds to them. */
  headersFor(request: Pick<BrowserRequest, 'url' | 'headers' | 'isFromMainFrame'>): Headers {
    const { url, headers: fromBrowser, isFromMainFrame } = request;
    const { visit, credentialOrigins } = this.assignment;
    // A stranger's frame must not borrow the job's credentials by asking for one of our origins.
    const asker = isFromMainFrame ? this.pageUrl.origin : (fromBrowser.origin ?? fromBrowser.referer ?? '');
    const isTrusted = [url.origin, ...credentialOrigins].includes(URL.parse(asker)?.origin ?? '');
    const additions = visit.additionsFor(url, isTrusted);
    const headers = Object.fromEntries(Object.entries(fromBrowser).filter(([name]) => !CLIENT_DECIDES.test(name)));
    for (const [written, value] of Object.entries(additions.headers)) {
      const name = written.toLowerCase();
      if (JOB_DECIDES.includes(name) || !(name in headers || PAGE_ONLY.test(name))) headers[name] = value;
    }
    const set = fromBrowser.cookie?.split('; ').map((pair) => this.withOwnBytes(pair, url)) ?? [];
    const given = additions.cookies.filter((pair) => !set.some((other) => nameOf(other) === nameOf(pair)));
    if (given.length + set.length > 0) headers.cookie = [...given, ...set].join('; ');
    return isTrusted && url.origin === this.pageUrl.origin ? { ...headers, ...userinfoHeaders(this.pageUrl) } : headers;
  }

  /** The browser holds a cookie as text, and so has lost the bytes of a value that is not UTF-8. */
  private withOwnBytes(pair: string, url: URL): string {
    if (!pair.includes(LOST_BYTE)) return pair;
    const kept = this.assignment.visit.jar.headerFor(url, []).split('; ');
    return kept.find((own) => asText(own) === asText(pair)) ?? pair;
  }

  /** One hop: the browser follows a redirect by asking again. Throws an HttpError. */
  async send(asked: BrowserRequest, requestContext: Omit<RequestContext, 'spentMs'>): Promise<BrowserReply> {
    const { visit, request } = this.assignment;
    const { url, method, body } = asked;
    const reply = await visit.relay(
      { url, method, headers: this.headersFor(asked), body, maxBytes: request.maxBytes, bodyOf: 'any' },
      { ...requestContext, spentMs: 0 },
    );
    const { status, setCookies } = reply;
    return { status, setCookies, headers: reply.headers, body: unpackBody(reply.body, reply.coding) };
  }
}
