// Playwright's own routing shows only the first hop of a redirect, so requests are taken from the DevTools protocol.
import { EventEmitter } from 'node:events';
import { STATUS_CODES } from 'node:http';
import type { CDPSession } from 'playwright-core';
import { requestUrl } from '../../packages/http/redirects.js';
import { asHeaderBytes } from './header-text.js';
import type { BrowserReply, BrowserRequest } from './types.js';

/** They describe the bytes on the wire, or ask the browser to reach out by itself. */
const DROPPED_HEADERS = /^(?:content-(?:encoding|length)|transfer-encoding|connection.*|alt-svc|nel|report-to)$/;

/**
 * WebRTC's UDP passes by any proxy, and a sandboxed `srcdoc` frame runs before a script of ours can take the API away.
 * Such a frame inherits this policy, which Chromium enforces from version 152, whatever flags it was started with.
 */
const NO_WEBRTC = 'connection-allowlist: ("*://*:*"); redirects=allow; webrtc=block';

/** Null fails the request. */
export type Responder = (request: BrowserRequest) => Promise<BrowserReply | null>;

interface Paused {
  requestId: string;
  frameId: string;
  resourceType: string;
  request: { url: string; method: string; headers: Record<string, string>; postDataEntries?: { bytes?: string }[] };
}

/** A session with one of the processes that a page is spread over. */
interface Channel {
  send(method: string, params?: object): Promise<unknown>;
  on<Params>(event: string, listener: (params: Params) => void): unknown;
}

const ignore = (): void => {};

/** A frame from another site is reached by messages within its parent's. Their replies are not needed. */
function channelWithin(parent: Channel, sessionId: string): { channel: Channel; events: EventEmitter } {
  const events = new EventEmitter();
  let id = 0;
  const send = (method: string, params = {}): Promise<unknown> =>
    parent.send('Target.sendMessageToTarget', { sessionId, message: JSON.stringify({ id: ++id, method, params }) });
  return { events, channel: { send, on: (event, listener) => events.on(event, listener) } };
}

function requestOf({ request, resourceType, frameId }: Paused, mainFrameId: string): BrowserRequest {
  const parts = request.postDataEntries?.map(({ bytes = '' }) => Buffer.from(bytes, 'base64'));
  const headers = Object.entries(request.headers).map(([name, value]) => [name.toLowerCase(), asHeaderBytes(value)]);
  return {
    url: requestUrl(new URL(request.url)),
    method: request.method,
    headers: Object.fromEntries(headers),
    body: parts ? Buffer.concat(parts) : null,
    type: resourceType,
    isFromMainFrame: frameId === mainFrameId,
  };
}

function fulfilment({ status, headers, setCookies, body }: BrowserReply): object {
  const lines = [
    ...Object.entries(headers).flatMap(([name, value]) => (DROPPED_HEADERS.test(name) ? [] : `${name}: ${value}`)),
    ...setCookies.map((cookie) => `set-cookie: ${cookie}`),
    `content-length: ${body.length}`,
    NO_WEBRTC,
  ];
  return {
    responseCode: status,
    responsePhrase: STATUS_CODES[status] ?? 'Unknown',
    binaryResponseHeaders: Buffer.from(lines.join('\0'), 'latin1').toString('base64'),
    body: body.toString('base64'),
  };
}

/** Has `respond` answer every request of a page, of its frames and of their workers. */
export async function intercept(session: CDPSession, mainFrameId: string, respond: Responder): Promise<void> {
  async function answer(channel: Channel, paused: Paused): Promise<void> {
    const { requestId } = paused;
    try {
      const found = /^https?:/.test(paused.request.url) && (await respond(requestOf(paused, mainFrameId)));
      if (found) return void (await channel.send('Fetch.fulfillRequest', { requestId, ...fulfilment(found) }));
    } catch {
      // The browser may refuse an answer, and the request must not hang for that.
    }
    // A navigation that is aborted leaves the page as it was, where any other failure shows an error page.
    const errorReason = paused.resourceType === 'Document' ? 'Aborted' : 'Failed';
    await channel.send('Fetch.failRequest', { requestId, errorReason }).catch(ignore);
  }

  async function attend(channel: Channel): Promise<void> {
    const children = new Map<string, EventEmitter>();
    channel.on<Paused>('Fetch.requestPaused', (paused) => void answer(channel, paused));
    channel.on<{ sessionId: string }>('Target.attachedToTarget', ({ sessionId }) => {
      const child = channelWithin(channel, sessionId);
      children.set(sessionId, child.events);
      attend(child.channel)
        .then(() => child.channel.send('Runtime.runIfWaitingForDebugger'))
        .catch(ignore);
    });
    channel.on<{ sessionId: string }>('Target.detachedFromTarget', ({ sessionId }) => children.delete(sessionId));
    channel.on<{ sessionId: string; message: string }>('Target.receivedMessageFromTarget', ({ sessionId, message }) => {
      const { method, params } = JSON.parse(message) as { method?: string; params?: object };
      if (method) children.get(sessionId)?.emit(method, params);
    });
    const filter = [{ type: 'iframe' }];
    await Promise.all([
      channel.send('Fetch.enable'),
      channel.send('Target.setAutoAttach', { autoAttach: true, waitForDebuggerOnStart: true, flatten: false, filter }),
    ]);
  }

  await attend(session as Channel);
}
