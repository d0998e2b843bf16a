// A job's result as Firecrawl's document.
import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import type { JobSettings } from '../../../packages/contracts/job-spec.js';
import type { Result } from '../../../packages/contracts/job.js';
import type { Queryable } from '../../../packages/db/core/database.js';
import { JobTally, type JobProgress } from '../../../packages/db/core/job-progress.js';
import { noticesOf } from '../../../packages/db/jobs/notices.js';
import { readKept } from '../../../packages/db/results/kept.js';
import type { Metadata } from '../../../packages/extract/outputs/metadata.js';
import { urlKey } from '../../../packages/web/urls/key.js';

export const documentSchema = z.object({
  markdown: z.string().optional(),
  html: z.string().optional(),
  rawHtml: z.string().optional(),
  links: z.array(z.string()).optional(),
  images: z.array(z.string()).optional(),
  screenshot: z.string().optional().describe('A PNG, as a data: URL.'),
  actions: z.object({ screenshots: z.array(z.string()) }).optional(),
  metadata: z.record(z.string(), z.unknown()),
  warning: z.string().optional(),
});

export type Document = z.output<typeof documentSchema>;

const FORMAT_OF_OUTPUT = {
  mainMarkdown: 'markdown',
  markdown: 'markdown',
  mainHtml: 'html',
  html: 'html',
  source: 'rawHtml',
  links: 'links',
  images: 'images',
} as const;

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

function metadataOf({ url, finalUrl, status, contentType, outputs, meta, foundOn }: Result): Document['metadata'] {
  const {
    title,
    description,
    language,
    keywords,
    robots,
    author,
    icon,
    openGraph = {},
  } = (outputs.metadata ?? {}) as Partial<Metadata>;
  const all = {
    ...Object.fromEntries(
      Object.entries(openGraph).map(([name, value]) => [`og${name.split(/[_:]/).map(capitalised).join('')}`, value]),
    ),
    title,
    description,
    language,
    keywords: keywords?.join(', '),
    robots,
    author,
    favicon: icon,
    // The pages that a start URL leads to inherit its `meta`.
    sourceURL: (foundOn === null && meta.sourceURL) || url,
    url: finalUrl,
    statusCode: status,
    contentType,
    error: status !== null && status >= 400 && (STATUS_CODES[status] ?? `status ${status}`),
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value));
}

/** `outputs` are those that the job asked for: each gives its key, even where the page had nothing for it. */
export function documentOf(result: Result, outputs: string[] = []): Document {
  const formats = Object.entries(FORMAT_OF_OUTPUT)
    .filter(([output]) => outputs.includes(output))
    .map(
      ([output, format]) =>
        [format, result.outputs[output] ?? (format === 'links' || format === 'images' ? [] : '')] as const,
    );
  return {
    ...Object.fromEntries(formats),
    metadata: metadataOf(result),
    warning: result.warnings.join('; ') || undefined,
  };
}

/** As a data: URL, since a link to this server would need its key. */
export async function screenshotOf(db: Queryable, jobNo: number, { url }: Result): Promise<string | undefined> {
  for await (const { content } of readKept(db, jobNo, 'screenshot', [urlKey(url)])) {
    return `data:image/png;base64,${content.base64}`;
  }
}

/** A notice names the keys of a job's spec, and these callers know only the options that they were made from. */
const OPTION_OF_KEY: Record<string, string> = {
  'follow.include': "staying under the start URL's path (see crawlEntireDomain)",
  'follow.exclude': 'leaving out files with no text',
  'follow.includeRegex': 'includePaths',
  'follow.excludeRegex': 'excludePaths',
  'follow.scope': "staying on the start URL's site (see allowSubdomains and allowExternalLinks)",
  'follow.maxDepth': 'maxDiscoveryDepth',
  'request.render to "auto"': 'waitFor',
};

export const noticesIn = (job: JobProgress, spec: JobSettings): string[] =>
  noticesOf(job, spec, new JobTally(job.tally)).map(({ message }) =>
    message.replace(/follow\.\w+|request\.render to "auto"/g, (key) => OPTION_OF_KEY[key] ?? key),
  );
