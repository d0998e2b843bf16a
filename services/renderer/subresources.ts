import { messageOf } from '../../packages/contracts/errors.js';
import { renderOptionsOf } from '../../packages/contracts/render-spec.js';
import type { RequestSpec } from '../../packages/contracts/request-spec.js';
import { UNPACED } from '../../packages/http/index.js';
import { Semaphore } from '../../packages/runtime/semaphore.js';
import type { AssetCache } from './asset-cache.js';
import type { Relay } from './relay.js';
import type { BrowserReply, BrowserRequest } from './types.js';

const MAX_REQUESTS = 2000;
const MAX_OPEN = 24;
/** As in a browser. */
const MAX_OPEN_PER_ORIGIN = 6;
/** All that a page loads may come to this many times `request.maxBytes`, and always to the second figure. */
const TOTAL_BYTES_FACTOR = 10;
const MIN_TOTAL_BYTES = 100 * 2 ** 20;

const HEAVY_TYPES: Record<string, string> = { Image: 'images', Font: 'fonts', Media: 'media', TextTrack: 'media' };
/** Nothing in a page depends on these. */
const IDLE_TYPES = ['Ping', 'CSPViolationReport', 'Prefetch', 'Manifest'];

function isWanted({ type, headers }: BrowserRequest, render: RequestSpec['render']): boolean {
  const isIcon = type === 'Other' && headers.accept?.startsWith('image/');
  if (IDLE_TYPES.includes(type) || isIcon || headers['sec-purpose']?.startsWith('prefetch')) return false;
  const { screenshot, load = screenshot ? ['images', 'fonts'] : [] } = renderOptionsOf(render);
  return !HEAVY_TYPES[type] || load.some((kind) => kind === HEAVY_TYPES[type]);
}

/** Loads what one page asks for besides its own document, within bounds. */
export class Subresources {
  /** The first that could not be had, which is often why an element never came. */
  firstFailure: string | null = null;
  private readonly open = new Semaphore(MAX_OPEN);
  private readonly openByOrigin = new Map<string, Semaphore>();
  private requests = 0;
  private bytes = 0;

  constructor(
    private readonly spec: RequestSpec,
    private readonly relay: Relay,
    private readonly assets: AssetCache,
    private readonly signal: AbortSignal,
  ) {}

  async load(request: BrowserRequest): Promise<BrowserReply | null> {
    if (!isWanted(request, this.spec.render)) return null;
    try {
      if ((this.requests += 1) > MAX_REQUESTS) throw new Error(`the page has made ${MAX_REQUESTS} requests`);
      return await this.assets.through(request, () => this.send(request));
    } catch (error) {
      this.noteFailure(request.url, error);
      return null;
    }
  }

  noteFailure({ host }: URL, error: unknown): void {
    this.firstFailure ??= `a request to ${host} failed: ${messageOf(error)}`;
  }

  private async send(request: BrowserRequest): Promise<BrowserReply> {
    const { origin } = request.url;
    const { maxBytes, timeoutMs } = this.spec;
    const maxTotalBytes = Math.max(maxBytes * TOTAL_BYTES_FACTOR, MIN_TOTAL_BYTES);
    const openHere = this.openByOrigin.get(origin) ?? new Semaphore(MAX_OPEN_PER_ORIGIN);
    this.openByOrigin.set(origin, openHere);
    await openHere.acquire();
    await this.open.acquire();
    try {
      if (this.bytes >= maxTotalBytes) throw new Error(`the page has loaded ${maxTotalBytes} bytes`);
      const answer = await this.relay.send(request, { pace: UNPACED, signal: this.signal, timeoutMs });
      this.bytes += answer.body.length;
      return answer;
    } finally {
      this.open.release();
      openHere.release();
    }
  }
}
