import { takesBody, type Method, type RequestSpec } from './request-spec.js';
import type { Meta, Seed } from './seed-spec.js';

/** How a request came into its job: given by the user, listed in a sitemap, linked to, or itself a sitemap. */
export type RequestKind = 'seed' | 'listed' | 'link' | 'sitemap';

/** Marks a detail page. */
export interface Detail {
  /** The place of its rule in the spec, such as `extract.detail`. */
  rule: string;
  /** The list's fields. */
  record: Record<string, unknown>;
  /** The job has the same URL for another reason too. */
  isRepeat?: boolean;
}

/** One page that a job wants. It travels from the frontier to its result, and gains what each step adds. */
export interface Request {
  /** Where it goes next. */
  url: string;
  kind: RequestKind;
  depth: number;
  /** Both or neither, in place of the job's. */
  method?: Method;
  body?: string | null;
  /** Beside the job's. Its lease adds those that make it conditional. */
  headers?: Record<string, string>;
  /** The user's own data, which whatever it leads to inherits. */
  meta?: Meta;
  /** The page that led to it. */
  foundOn?: string;
  detail?: Detail;
  /** A link that matches the job's `download`. */
  download?: true;
  /** Only on a page that `next` led to: digests of the records of the first and the last page before it. */
  pagedFrom?: string[];
  /** False for a plain GET in place of its method and body: a link, a sitemap, or what follows a 303. */
  asSpecified: boolean;
  /** Redirects followed so far. */
  hops: number;
  /** Added by a redirect: the URL as the job accepted it. */
  firstUrl?: string;
  /** Added by a failure. */
  attempts?: number;
  /** Added when a worker dies with it in hand. */
  losses?: number;
  /** Added by `render: "auto"` to send it to a browser: what its plain fetch lacked, or those of pages like it. */
  renderFor?: string;
  /** Added when that browser failed, so that the plain page is to stand: why it did. */
  renderFailure?: string;
  /** Added by the frontier: when it may be leased, on the database's clock. */
  dueAtMs?: number;
  /** Its headers and body, if they were encrypted with another key. */
  sealed?: string;
}

export function newRequest(given: Pick<Request, 'url' | 'kind'> & Partial<Request>): Request {
  return { depth: 0, hops: 0, asSpecified: given.kind === 'seed' || given.method !== undefined, ...given };
}

/** The URL by which the job knows the request, wherever it has been redirected. */
export function firstUrlOf({ firstUrl, url }: Request): string {
  return firstUrl ?? url;
}

/** Whether it asks a site's robots.txt, wherever that has been redirected, for the site's sitemaps. */
export function isSitemapDiscovery(request: Request): boolean {
  return request.kind === 'sitemap' && /^[^/]*\/\/[^/]*\/robots\.txt$/.test(firstUrlOf(request));
}

/** The request as the job accepted it, without what its way has added. */
export function asAccepted(request: Request): Request {
  const { firstUrl, hops, asSpecified, attempts, losses, renderFor, renderFailure, dueAtMs, ...accepted } = request;
  return newRequest({ ...accepted, url: firstUrlOf(request) });
}

type Form = Pick<RequestSpec, 'method' | 'body'>;

/** The method and body with which the request is first sent. */
export function formOf({ kind, method, body = null }: Request, job: Form): Form {
  if (method) return { method, body };
  return kind === 'seed' ? { method: job.method, body: job.body } : { method: 'GET', body: null };
}

/** Gives a request this method and body. It names them only where they differ from those that it would have. */
export function withForm(request: Request, form: Form, job: Form): Request {
  const usual = formOf(request, job);
  const isUsual = form.method === usual.method && (form.body ?? '') === (usual.body ?? '');
  return isUsual ? request : { ...request, ...form, asSpecified: true };
}

export function requestOfSeed({ url, method, body, headers, meta }: Seed, job: Form): Request {
  const request = newRequest({ url, kind: 'seed', headers, meta });
  if (method === undefined && body === undefined) return request;
  const verb = method ?? job.method;
  return withForm(
    request,
    { method: verb, body: body === undefined && takesBody(verb) ? job.body : (body ?? null) },
    job,
  );
}

/** What a parser needs of a request. */
export type Carried = Pick<Request, 'meta' | 'detail' | 'pagedFrom' | 'download' | 'firstUrl'>;

export function carriedBy({ meta, detail, pagedFrom, download, firstUrl }: Request): Carried | undefined {
  return (meta ?? detail ?? pagedFrom ?? download ?? firstUrl)
    ? { meta, detail, pagedFrom, download, firstUrl }
    : undefined;
}
