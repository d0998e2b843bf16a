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
}

export type WatchedFacts = Pick<Result, 'url' | 'finalUrl' | 'depth' | 'contentType' | 'warnings'> &
  Pick<DataPage, 'fill'>;

/** What the next run of a schedule needs of a page. */
export interface WatchedPage extends Version {
  facts: WatchedFacts;
  outlinks: Outlinks;
  conditions: Record<string, string> | null;
}

/** A request and what became of it, before it is written. */
export interface ResultDraft extends Omit<Result, 'url' | 'depth' | 'data' | 'outputs'>, Version {
  request: Request;
  capture?: Capture;
  /** In a run of a schedule, for a page that was read anew. */
  watched?: WatchedPage;
}
