import type { Browser, BrowserContext, Page } from 'playwright-core';
import { renderOptionsOf } from '../../packages/contracts/render-spec.js';
import type { RequestSpec } from '../../packages/contracts/request-spec.js';
import { within } from '../../packages/runtime/time.js';
import { AssetCache } from './asset-cache.js';
import { CookieSync } from './cookie-sync.js';
import { inPage } from './in-page-scripts.js';
import { DEAD_END } from './launch.js';

const DEFAULT_VIEWPORT = { width: 1280, height: 720 };
const OPEN_TIMEOUT_MS = 30_000;

const ignore = (): void => {};

async function closeIfPopup(page: Page): Promise<void> {
  if (await page.opener()) await page.close();
}

/** One job's cookies, storage and cache in one browser. */
export class JobContext {
  readonly cookies: CookieSync;
  readonly assets = new AssetCache();

  private constructor(private readonly context: BrowserContext) {
    this.cookies = new CookieSync(context);
    // Every wait ends with the page's own deadline instead.
    context.setDefaultTimeout(0);
    context.on('dialog', (dialog) => void dialog.accept().catch(ignore));
    context.on('page', (page) => void closeIfPopup(page).catch(ignore));
  }

  static open(browser: Browser, { userAgent, render }: RequestSpec): Promise<JobContext> {
    const { viewport = DEFAULT_VIEWPORT } = renderOptionsOf(render);
    const opening = browser.newContext({ proxy: DEAD_END, userAgent, viewport, acceptDownloads: false });
    return within(
      OPEN_TIMEOUT_MS,
      opening.then(async (context) => {
        await context.addInitScript(inPage.confine());
        return new JobContext(context);
      }),
    );
  }

  newPage(): Promise<Page> {
    return within(OPEN_TIMEOUT_MS, this.context.newPage());
  }

  close(): Promise<void> {
    return this.context.close();
  }
}
