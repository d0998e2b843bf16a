import { hash } from 'node:crypto';
import type { CDPSession, Page } from 'playwright-core';
import { renderOptionsOf } from '../../packages/contracts/render-spec.js';
import type { RequestSpec } from '../../packages/contracts/request-spec.js';
import { commentOf, MAX_STATE_CHARACTERS, type PageState } from '../../packages/extract/crawl/states.js';
import { HttpError } from '../../packages/http/errors.js';
import { FrameReader, type Serialized } from './frames.js';
import { inPage } from './in-page-scripts.js';

/** It outranks a `<meta charset>` left in the page and `request.encoding`, here and wherever the body is kept. */
const BYTE_ORDER_MARK = '\ufeff';
const MAX_SCREENSHOT_HEIGHT = 16_384;
const MAX_SCREENSHOT_BYTES = 8 * 2 ** 20;

/** Reads one page's DOM: at the end, and on the way for `collect`. */
export class DomReader {
  private readonly states: PageState[] = [];
  private readonly digests = new Set<string>();
  private stateCharacters = 0;

  constructor(
    private readonly tab: { page: Page; session: CDPSession; frameId: string },
    private readonly spec: RequestSpec,
    private readonly warn: (message: string) => void,
  ) {}

  /** No more states can be kept. */
  get isFull(): boolean {
    return this.stateCharacters >= MAX_STATE_CHARACTERS;
  }

  /** False if the document has been so before. */
  async keepState(scrolled: boolean): Promise<boolean> {
    const { url, html } = await this.read({ isState: true });
    const digest = hash('sha256', html);
    if (this.digests.has(digest)) return false;
    this.digests.add(digest);
    this.stateCharacters += html.length;
    this.states.push({ url, html, scrolled });
    return true;
  }

  /** In UTF-8, with the states that were kept. */
  async readBody(): Promise<{ url: string; body: Buffer }> {
    const { url, html } = await this.read();
    return { url, body: Buffer.from(BYTE_ORDER_MARK + html + (await commentOf(this.states))) };
  }

  private async read({ isState = false } = {}): Promise<{ url: string; html: string }> {
    const { maxBytes, render } = this.spec;
    const { url, html } = await (renderOptionsOf(render).frames
      ? new FrameReader(maxBytes, this.warn).read(this.tab.page.mainFrame(), (mark) => this.serialize(isState, mark))
      : this.serialize(isState));
    if (!/^https?:/.test(url))
      throw new HttpError('render', "the page's scripts left it for an address that is not http(s)");
    if (html === null || Buffer.byteLength(html) > maxBytes) {
      throw new HttpError('too_large', `the rendered page is larger than ${maxBytes} bytes (request.maxBytes)`);
    }
    return { url, html };
  }

  /** The main frame is read in a world of its own, out of the reach of the page's scripts. */
  private async serialize(isState: boolean, frameMark?: string): Promise<Serialized> {
    const { session, frameId } = this.tab;
    const { executionContextId: contextId } = await session.send('Page.createIsolatedWorld', {
      frameId,
      worldName: 'longline',
    });
    const { result, exceptionDetails } = await session.send('Runtime.evaluate', {
      expression: inPage.serialize({ maxLength: this.spec.maxBytes, frameMark, isState }),
      contextId,
      returnByValue: true,
    });
    if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
    return result.value as Serialized;
  }
}

/** A PNG in base64. One that is too heavy is cut shorter, so that it never costs the page its data. */
export async function captureScreenshot(page: Page, fullPage: boolean): Promise<string> {
  const width = page.viewportSize()?.width ?? 0;
  for (let height = MAX_SCREENSHOT_HEIGHT; ;) {
    const png = await page.screenshot({ fullPage, clip: { x: 0, y: 0, width, height } });
    if (png.length <= MAX_SCREENSHOT_BYTES) return png.toString('base64');
    const heightOffset = 20;
    height = Math.ceil(png.readUInt32BE(heightOffset) * Math.min(MAX_SCREENSHOT_BYTES / png.length, 0.75));
  }
}
