// Puts the content of a page's frames in its document. Each is read in its own process, so origins do not matter.
import { randomUUID } from 'node:crypto';
import type { Frame, Page } from 'playwright-core';
import { within } from '../../packages/runtime/time.js';
import { inPage } from './in-page-scripts.js';

const MAX_FRAMES = 50;
/** A frame whose script never ends must not cost the page its result. */
const FRAME_TIMEOUT_MS = 5000;

/** `html` is null when it is longer than allowed. */
export interface Serialized {
  url: string;
  html: string | null;
}

const escaped = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('"', '&quot;');

/** Has lazy frames load although nobody scrolls to them. */
export async function loadLazyFrames(page: Page): Promise<void> {
  await page.waitForLoadState('domcontentloaded');
  const script = `document.querySelectorAll('iframe[loading=lazy]').forEach((each) => (each.loading = 'eager'))`;
  // It fails only when the page is navigating.
  await page.evaluate(script).catch(() => {});
}

/** One reading of a page with its frames. */
export class FrameReader {
  private readonly frameMark = `data-frame-${randomUUID()}`;
  private framesLeft = MAX_FRAMES;

  constructor(
    private readonly maxLength: number,
    private readonly warn: (message: string) => void,
  ) {}

  /** `serialize` reads the frame's own document. */
  async read(frame: Frame, serialize: (frameMark: string) => Promise<Serialized>): Promise<Serialized> {
    const children = frame.childFrames().slice(0, this.framesLeft);
    this.framesLeft -= children.length;
    if (children.length < frame.childFrames().length) this.warn(`only the first ${MAX_FRAMES} frames were read`);
    const contents = await Promise.all(children.map((child, index) => this.readChild(child, index)));
    const { url, html } = await serialize(this.frameMark);
    if (html === null || contents.includes(null)) return { url, html: null };
    const places = new RegExp(`<!--${this.frameMark} (\\d+)-->`, 'g');
    // Each is used once, however often a script has copied its mark.
    const whole = html.replace(places, (_, index: string) => contents.splice(Number(index), 1, '')[0] ?? '');
    return { url, html: whole.length > this.maxLength ? null : whole };
  }

  private async readChild(frame: Frame, index: number): Promise<string | null> {
    const { frameMark: mark, maxLength } = this;
    const serialize = async (frameMark: string): Promise<Serialized> => {
      if (!/^(?:https?|about|data|blob):/.test(frame.url())) throw new Error('it did not load');
      const owner = await frame.frameElement();
      await owner.evaluate((node, given) => void node.setAttribute(given.mark, given.place), {
        mark,
        place: `${index}`,
      });
      await owner.dispose();
      return frame.evaluate<Serialized>(inPage.serialize({ maxLength, frameMark, isFrame: true }));
    };
    try {
      const { url, html } = await this.read(frame, (frameMark) => within(FRAME_TIMEOUT_MS, serialize(frameMark)));
      return html === null ? null : `<div data-frame="${escaped(url)}">${html}</div>`;
    } catch {
      if (!frame.isDetached()) this.warn('a frame did not load or did not answer, so its content is missing');
      return '';
    }
  }
}
