// What travels between the services: a batch to a fetcher, a fetched batch to the parsers, a parsed one to the stores.
import { z } from 'zod';
import { browserReportSchema, type RenderPlan } from './browser-work.js';
import { PAGE_ERROR_CODES } from './errors.js';
import type { ExtractionSpec } from './extraction-spec.js';
import type { FollowSpec } from './follow-spec.js';
import type { PluginSpec } from './plugin.js';
import type { RequestSpec } from './request-spec.js';
import type { Carried, Request } from './request.js';
import type { Seed } from './seed-spec.js';
import { sessionEntrySchema, type SessionEntry } from './session-entry.js';

const robotsPolicySchema = z.object({
  rules: z.array(z.tuple([z.boolean(), z.string()])),
  crawlDelayMs: z.number().min(0),
});

export type RobotsPolicy = z.output<typeof robotsPolicySchema>;

/** Some URLs of one host under one lease, with the pace to keep. Times are relative, so clocks need not agree. */
export interface Slice {
  leaseId: number;
  host: string;
  pages: Request[];
  concurrency: number;
  /** The share of the worker's capacity that it takes. */
  lanes: number;
  delayMs: number;
  startInMs: number;
  /** Fetch robots.txt and hand the pages back, so that the rest of the host's slots can be leased knowing it. */
  robotsOnly: boolean;
  /** The page has been lost with a worker before, so it shares a fetched batch with no other. */
  isolated: boolean;
  /** How the host has treated the job. A `probe` tries a host that seems to be down. */
  standing?: { witness: string | null; failuresInARow: number; probe: boolean; agreedDelayMs: number };
  /** By origin. One that is absent has to be fetched first. */
  robots: Record<string, RobotsPolicy>;
  credentialOrigins: string[];
  session: SessionEntry[];
}

/** What a parser needs to know of a job. It holds no secret. */
export interface ParsePlan extends RenderPlan {
  jobId: string;
  extraction: ExtractionSpec;
  follow?: FollowSpec;
  download?: string[];
  retryIf?: string;
  plugin?: PluginSpec;
  encoding: string | null;
  /** Of the job's messages in the parse and store queues. */
  queuePriority: number;
  /** What the stores want of each response beside its data. */
  keepBody?: boolean;
  keepHeaders?: boolean;
}

export interface Batch {
  id: string;
  jobId: string;
  priority: number;
  estimatedMs: number;
  /** On the clock that the worker sent in its last heartbeat. Unless renewed, no request may start after it. */
  validUntilMs: number;
  request: RequestSpec;
  obeyRobots: boolean;
  plan: ParsePlan;
  slices: Slice[];
}

const count = z.int().min(0);
const milliseconds = z.number().min(0).max(1e12);
const httpUrl = z.url({ protocol: /^https?$/ });

const pageFacts = z.object({
  /** The request's index in its slice. Pages that are not reported go back to the frontier as they were. */
  index: count,
  finalUrl: httpUrl,
  status: z.int().nullable(),
  fetchedAt: z.iso.datetime(),
  durationMs: milliseconds,
  rendered: z.boolean().optional(),
  route: z.string().optional(),
});

const responseSchema = pageFacts.extend({
  kind: z.literal('response'),
  isSitemap: z.boolean(),
  /** It was asked for as a robots.txt, whatever its final URL. */
  isRobots: z.boolean().optional(),
  /** The body is only what arrived before the download broke off. */
  brokeOff: z.boolean().optional(),
  /** The job found it, and it turned out to be at another URL. */
  isRedirectedLink: z.boolean().optional(),
  headers: z.record(z.string(), z.string()),
  /** Base64. */
  body: z.string(),
  coding: z.enum(['identity', 'gzip', 'br']),
  bytes: count,
  hops: count,
  /** A PNG, in base64. */
  screenshot: z.string().optional(),
  browser: browserReportSchema.optional(),
});

const redirectSchema = pageFacts.extend({ kind: z.literal('redirect'), hops: count, asSpecified: z.boolean() });

const failureSchema = pageFacts.extend({
  kind: z.literal('failure'),
  code: z.enum(PAGE_ERROR_CODES),
  message: z.string().max(10_000),
  retryable: z.boolean(),
  retryAfterMs: milliseconds.optional(),
  /** The whole host was down, so it uses no attempt. */
  excused: z.boolean().optional(),
  contentType: z.string().nullable().optional(),
  bytes: count.optional(),
});

const hostReportSchema = z.object({
  /** Null when no request was made. */
  lastRequestAgoMs: milliseconds.nullable(),
  /** Requests that the host served, whatever it said of the page. */
  served: count,
  /** Failures since the last request that it served. */
  failuresInARow: count,
  lastFailure: z.object({ code: z.enum(PAGE_ERROR_CODES), message: z.string().max(10_000) }).nullable(),
  /** It answered 429 or 503. */
  throttled: z.boolean(),
  retryAfterMs: milliseconds,
  medianLatencyMs: milliseconds.nullable(),
  /** The last page that it served. */
  witness: httpUrl.optional(),
  /** It failed a URL that it had served before. */
  witnessRefused: z.boolean().optional(),
});

/** What the next slice of the same host or job must know. Applying it frees the host's slot. */
const feedbackSchema = z.object({
  leaseId: count,
  host: hostReportSchema,
  robots: z.record(httpUrl, robotsPolicySchema),
  session: z.array(sessionEntrySchema),
});

export const fetchedSliceSchema = z.object({
  release: feedbackSchema,
  pages: z.array(z.discriminatedUnion('kind', [responseSchema, redirectSchema, failureSchema])),
});

export type PageFacts = z.output<typeof pageFacts>;
export interface ResponsePage extends Omit<z.output<typeof responseSchema>, 'body'> {
  /** The bytes, or their base64 where they have come as JSON. */
  body: Uint8Array | string;
  /** A device's word for it is not taken: the server adds it from the lease. */
  request?: Carried;
  uncheckedMaxBytes?: number;
}
export type RedirectPage = z.output<typeof redirectSchema>;
export type FailurePage = z.output<typeof failureSchema>;
export type FetchedPage = ResponsePage | RedirectPage | FailurePage;
export type HostReport = z.output<typeof hostReportSchema>;
export type HostFeedback = z.output<typeof feedbackSchema>;
export interface FetchedSlice {
  release: HostFeedback;
  pages: FetchedPage[];
}

/** Slices of one job that finished at about the same time. A slow host does not hold back the rest of its batch. */
export interface FetchedBatch {
  id: string;
  worker: string;
  plan: ParsePlan;
  slices: FetchedSlice[];
}

export interface PackedContent {
  /** SHA-256 of the decoded bytes, in hex. */
  hash: string;
  coding: BodyCoding;
  /** After decoding. */
  bytes: number;
  base64: string;
}

/** The parts of a response that are kept beside its result. */
export interface Capture {
  headers: Record<string, string>;
  body?: PackedContent;
  screenshot?: PackedContent;
}

/** What notices are made from: for each thing that can be noticed, how often it was met and the first example. */
export type Signs = Record<string, [count: number, example: string]>;

/** What a page leads to. */
export interface Leads {
  /** Indexes into the parsed batch's `links`. */
  links: number[];
  nextLinks: number[];
  /** The next request is this one with another value: this value, or if there is none the next number. */
  nextPage?: { value?: unknown; digests: string[] };
  /** Its records' detail pages, its files to download, and what a plug-in asked for. */
  requests?: (Seed & Pick<Request, 'detail' | 'download'>)[];
  signs?: Signs;
  /** What came out empty and may lead to a second fetch, by a browser. */
  gaps?: string[];
}

export interface DataPage extends PageFacts, Leads {
  kind: 'data';
  contentType: string | null;
  bytes: number;
  /** Kept as JSON text from the parser to the reader, since nothing between them looks inside. */
  dataJson: string;
  outputsJson: string;
  warnings: string[];
  fill: Record<string, [filled: number, total: number]>;
  /** Only under `follow.canonical`. */
  canonicalUrl?: string;
  /** Its body is to be kept, and was not read. */
  isDownload?: true;
}

export interface SitemapPage extends PageFacts {
  kind: 'sitemap';
  pages: string[];
  sitemaps: string[];
  /** Why it is known to end early. */
  cutOff?: string;
}

export type ParsedPage = (DataPage | SitemapPage | RedirectPage | FailurePage) & Partial<Leads> & { capture?: Capture };

export interface ParsedBatch {
  /** The fetched batch's. */
  id: string;
  jobId: string;
  worker: string;
  /** Each distinct link once: the pages of a site share most of theirs. */
  links: string[];
  slices: { release: HostFeedback; pages: ParsedPage[] }[];
}

export type BodyCoding = ResponsePage['coding'];
