import type { ServiceContext } from '../../packages/worker/lifecycle/service.js';
import type { BrowserPool } from './browser-pool.js';
import type { BrowserSource } from './find-browser.js';

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 15_000;

/** Holds the renderer's pool of browsers, and keeps the renderer not ready while no browser will start. */
export class BrowserKeeper {
  private loading: Promise<BrowserPool> | undefined;
  private retry: NodeJS.Timeout | undefined;
  private retryMs = FIRST_RETRY_MS;
  private isClosed = false;

  constructor(
    private readonly source: BrowserSource,
    private readonly context: ServiceContext,
  ) {}

  /** Playwright is loaded when it is first needed. */
  pool(): Promise<BrowserPool> {
    const { settings, log } = this.context;
    return (this.loading ??= import('./browser-pool.js').then(
      ({ BrowserPool }) => new BrowserPool(this.source, settings.LONGLINE_RENDER_CONCURRENCY, log),
    ));
  }

  /** Whether a browser runs, or can be started now. After a no, it goes on trying by itself. */
  readonly canRender = async (): Promise<boolean> => {
    if (this.retry || this.isClosed) return false;
    const failure = await this.pool()
      .then((pool) => pool.warm())
      .then(
        () => null,
        (error: Error) => error,
      );
    this.context.readiness.report('browser', failure);
    if (failure) this.tryLater();
    else this.retryMs = FIRST_RETRY_MS;
    return !failure;
  };

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.retry);
    await this.loading?.then((pool) => pool.close());
  }

  private tryLater(): void {
    if (this.retry || this.isClosed) return;
    this.retry = setTimeout(() => {
      this.retry = undefined;
      void this.canRender();
    }, this.retryMs);
    this.retryMs = Math.min(this.retryMs * 2, LONGEST_RETRY_MS);
  }
}
