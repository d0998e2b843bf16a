/** How a request came into its job: given by the user, listed in a sitemap, linked to, or itself a sitemap. */
export type RequestKind = 'seed' | 'listed' | 'link' | 'sitemap';

/** One page that a job wants. It travels from the frontier to its result, and gains what each step adds. */
export interface Request {
  /** Where it goes next. */
  url: string;
  kind: RequestKind;
  depth: number;
  /** False for a plain GET in place of the job's method and body: a link, a sitemap, or what follows a 303. */
  asSpecified: boolean;
  /** Redirects followed so far. */
  hops: number;
  /** Added by a redirect: the URL as the job accepted it. */
  firstUrl?: string;
  /** Added by a failure. */
  attempts?: number;
  /** Added when a worker dies with it in hand. */
  losses?: number;
  /** Added by the frontier: when it may be leased, on the database's clock. */
  dueAtMs?: number;
  /** Added by its lease, such as `If-None-Match`. */
  headers?: Record<string, string>;
}

export function newRequest(given: Pick<Request, 'url' | 'kind'> & Partial<Request>): Request {
  return { depth: 0, hops: 0, asSpecified: given.kind === 'seed', ...given };
}

/** The URL by which the job knows the request, wherever it has been redirected. */
export function firstUrlOf({ firstUrl, url }: Request): string {
  return firstUrl ?? url;
}

/** Whether it asks a site's robots.txt, wherever that has been redirected, for the site's sitemaps. */
export function isSitemapDiscovery(request: Request): boolean {
  return request.kind === 'sitemap' && /^[^/]*\/\/[^/]*\/robots\.txt$/.test(firstUrlOf(request));
}
