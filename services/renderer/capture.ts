import type { CDPSession, Page } from 'playwright-core';
import { HttpError } from '../../packages/http/errors.js';
import { requestUrl } from '../../packages/http/redirects.js';
import { inPage } from './in-page-scripts.js';

/** It outranks a `<meta charset>` left in the page and `request.encoding`, here and wherever the body is kept. */
const BYTE_ORDER_MARK = '\ufeff';
const MAX_SCREENSHOT_HEIGHT = 16_384;
const MAX_SCREENSHOT_BYTES = 8 * 2 ** 20;

/** The main frame's DOM in UTF-8, read in a world of its own, out of the reach of the page's scripts. */
export async function captureDom(
  session: CDPSession,
  frameId: string,
  maxBytes: number,
): Promise<{ url: URL; body: Buffer }> {
  const { executionContextId: contextId } = await session.send('Page.createIsolatedWorld', { frameId });
  const expression = inPage.serialize({ maxLength: maxBytes });
  const { result, exceptionDetails } = await session.send('Runtime.evaluate', {
    expression,
    contextId,
    returnByValue: true,
  });
  if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
  const { url, html } = result.value as { url: string; html: string | null };
  if (!/^https?:/.test(url))
    throw new HttpError('render', "the page's scripts left it for an address that is not http(s)");
  if (html === null || Buffer.byteLength(html) > maxBytes) {
    throw new HttpError('too_large', `the rendered page is larger than ${maxBytes} bytes (request.maxBytes)`);
  }
  return { url: requestUrl(new URL(url)), body: Buffer.from(BYTE_ORDER_MARK + html) };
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
