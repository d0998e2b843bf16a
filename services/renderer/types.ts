import type { HttpClient, Visit, VisitOptions } from '../../packages/http/index.js';

/** One slice's way to the web, and its copy of the job's session. */
export interface Assignment extends VisitOptions {
  http: HttpClient;
  visit: Visit;
  openedAtMs: number;
  /** Only for a login: where it may type. */
  loginOrigins?: string[];
}

/** A request as the browser would have sent it. */
export interface BrowserRequest {
  /** Without a fragment or userinfo. */
  url: URL;
  method: string;
  /** Lower-case names. */
  headers: Record<string, string>;
  body: Buffer | null;
  /** As the DevTools protocol names it: `Document`, `Script`, `Image`, `XHR`… */
  type: string;
  isFromMainFrame: boolean;
}

export interface BrowserReply {
  status: number;
  headers: Record<string, string>;
  setCookies: string[];
  /** Decoded. */
  body: Buffer;
}
