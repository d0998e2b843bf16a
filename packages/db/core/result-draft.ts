import type { Result } from '../../contracts/job.js';
import type { Request } from '../../contracts/request.js';
import type { Capture, DataPage } from '../../contracts/work.js';

/** What is compared of a page, as JSON text. */
export interface Version {
  dataJson: string;
  outputsJson: string;
}

export interface Outlinks {
  links: string[];
  nextLinks: string[];
  /** What the page hands on to them. */
  inherited?: Pick<Request, 'meta' | 'foundOn'>;
  /** Of the other requests that it led to. */
  keys?: string[];
}

export type WatchedFacts = Pick<Result, 'url' | 'finalUrl' | 'depth' | 'contentType' | 'warnings'> &
  Pick<DataPage, 'fill' | 'signs' | 'canonicalUrl'> & { request?: string };

/** What the next run of a schedule needs of a page. */
export interface WatchedPage extends Version {
  key: string;
  facts: WatchedFacts;
  outlinks: Outlinks;
  conditions: Record<string, string> | null;
}

/** A request and what became of it, before it is written. */
export interface ResultDraft
  extends Omit<Result, 'url' | 'depth' | 'data' | 'outputs' | 'meta' | 'foundOn' | 'method'>, Version {
  request: Request;
  capture?: Capture;
  /** In a run of a schedule, for a page that was read anew. */
  watched?: WatchedPage;
}
