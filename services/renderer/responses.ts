import type { CapturedResponse } from '../../packages/contracts/browser-work.js';
import { decodeBody } from '../../packages/web/charsets/decode.js';
import { matchesAnyGlob, type UrlTest } from '../../packages/web/urls/globs.js';
import type { BrowserReply, BrowserRequest } from './types.js';

const MAX_RESPONSES = 1000;
const DATA_TYPES = ['XHR', 'Fetch', 'EventSource'];

/** The answers to a page's own requests for data that `render.capture` names, in the order of asking. */
export class CapturedResponses {
  private readonly slots: { url: URL; state: CapturedResponse | 'open' | 'dropped' }[] = [];
  private readonly matches: UrlTest;
  /** Where matching requests were redirected to: the answer there is theirs. */
  private readonly targets = new Set<string>();
  private bytes = 0;

  constructor(
    globs: string[],
    private readonly maxBytes: number,
    private readonly warn: (message: string) => void,
  ) {
    this.matches = matchesAnyGlob(globs);
  }

  async watch(request: BrowserRequest, loading: Promise<BrowserReply | null>): Promise<BrowserReply | null> {
    const { url, type, method } = request;
    if (!DATA_TYPES.includes(type) || method === 'OPTIONS') return loading;
    if (!this.targets.delete(url.href) && !this.matches(url.href)) return loading;
    if (this.slots.length === MAX_RESPONSES) {
      this.warn(`capture: only the first ${MAX_RESPONSES} requests were kept`);
      return loading;
    }
    const slot: (typeof this.slots)[number] = { url, state: 'open' };
    this.slots.push(slot);
    const reply = await loading;
    slot.state = this.keep(url, reply) ?? 'dropped';
    return reply;
  }

  list(): CapturedResponse[] {
    const open = this.slots.find(({ state }) => state === 'open');
    if (open) this.warn(`capture: ${open.url.pathname} had not been answered when the page was read`);
    return this.slots.flatMap(({ state }) => (typeof state === 'string' ? [] : state));
  }

  private keep(url: URL, reply: BrowserReply | null): CapturedResponse | void {
    if (!reply) return this.warn(`capture: the request for ${url.pathname} failed`);
    const { status, headers, body } = reply;
    if (status >= 300 && status < 400 && headers.location) {
      const target = URL.parse(`${headers.location}`, url.href);
      return void (target && this.targets.add(target.href.replace(/#.*/, '')));
    }
    if (this.bytes + body.length > this.maxBytes) {
      return this.warn(`capture: answers past ${this.maxBytes} bytes in all were left out (request.maxBytes)`);
    }
    this.bytes += body.length;
    const { text } = decodeBody(body, { kind: 'json', contentType: headers['content-type'] });
    return { url: url.href, status, text };
  }
}
