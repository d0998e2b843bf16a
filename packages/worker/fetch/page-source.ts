import type { BrowserLoginSpec } from '../../contracts/auth-spec.js';
import type { SessionEntry } from '../../contracts/session-entry.js';
import type { FetchFailure, FetchOutcome, PageRequest } from '../../http/types.js';

/** Where one slice's pages come from: plain HTTP, or a browser. */
export interface PageSource {
  fetch(page: PageRequest): Promise<FetchOutcome>;
  changes(): SessionEntry[];
  /** Only with a browser. It keeps the pace of `page`, and its cookies serve the pages after it. */
  logIn?(spec: BrowserLoginSpec, page: PageRequest): Promise<LoginReport>;
}

export interface LoginReport {
  /** The way to the login page. */
  urls: string[];
  failure?: FetchFailure;
}
