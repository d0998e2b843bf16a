// A response as it is kept, to be read again without a request.
import type { PackedContent, PageFacts } from './work.js';

export interface KeptResponse extends Pick<PageFacts, 'finalUrl' | 'status' | 'fetchedAt'> {
  url: string;
  depth: number;
  /** In its stored form; absent when the rest says all. */
  request?: string;
  headers: Record<string, string>;
  /** The body is a browser's document, not the bytes that the site sent. */
  rendered: boolean;
}

export interface KeptPage {
  response: KeptResponse;
  content: PackedContent;
}
