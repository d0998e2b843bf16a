import { z } from 'zod';
import { selectorFault } from './plain-issues.js';
import { sourceShape } from './selector-spec.js';

const DEFAULT_MAX_PAGES = 10_000;

const selector = z.string().min(1).max(4000);
const name = z.string().min(1).max(200);
const patternsSchema = z.array(z.string().min(1).max(1000)).max(200);

const pagingSchema = z
  .strictObject({
    ...sourceShape,
    header: name.optional().describe('A response header to read. Of `Link`, the rel=next link is read.'),
    attr: name.optional(),
    regex: selector.optional(),
    param: name.optional().describe('The query parameter that takes the value.'),
    body: name.optional().describe('The dotted path in a JSON body, or the field of a form, that takes the value.'),
    step: z.int().min(1).optional().describe('Raises the number in `param` or `body` by this much for each page.'),
    while: selector.optional().describe('Paging goes on only while this matches, and is not false.'),
  })
  .superRefine(({ css, xpath, json, header, attr, regex, param, body, step }, context) => {
    const refuse = (message: string): void => context.addIssue({ code: 'custom', message });
    const hasTarget = Boolean(param ?? body);
    if ([css, xpath, json, header, step].filter(Boolean).length !== 1) {
      refuse('give one of "css", "xpath", "json", "header" and "step", to say where the next page comes from');
    } else if (param && body) refuse('give only one of "param" and "body"');
    else if (step && !hasTarget) refuse('"step" needs "param" or "body", to say which number to raise');
    else if (step && (attr ?? regex)) refuse('"attr" and "regex" read a value, and "step" reads none');
    else if (header && attr) refuse('a header has no "attr"');
    else if (header?.toLowerCase() === 'link' && hasTarget && !regex) {
      refuse('the Link header gives a whole URL: leave out "param" and "body"');
    }
  });

export const followSchema = z.strictObject({
  selector: z.string().min(1).optional().describe('Links to follow. By default all, or none when `next` is given.'),
  next: z
    .union([z.string().min(1), pagingSchema], {
      error: selectorFault('expected a selector, or an object such as {"header": "Link"}'),
    })
    .optional()
    .describe('The next page, which adds no depth: a selector for its link, or how to make its request.'),
  scope: z.enum(['host', 'domain', 'any']).default('host'),
  include: patternsSchema.default([]).describe('Globs of which one must match a link.'),
  exclude: patternsSchema.default([]).describe('Globs of which none may match a link.'),
  includeRegex: patternsSchema.optional().describe('Regular expressions of which one must match a link.'),
  excludeRegex: patternsSchema.optional().describe('Regular expressions of which none may match a link.'),
  regexOn: z
    .enum(['path', 'url'])
    .optional()
    .describe("What they are tried on: a link's path, unless this says its URL."),
  sitemaps: z.boolean().optional().describe("Whether the pages in the start URLs' sites' sitemaps count as links too."),
  listOnly: z.boolean().optional().describe('Fetch no link, and give each a result that is skipped as `listed`.'),
  ignoreParams: z
    .union([z.boolean(), patternsSchema], { error: 'expected true, or a list of globs such as ["utm_*"]' })
    .optional()
    .describe('Parameters to cut from links. True cuts the well-known tracking and session ones.'),
  canonical: z.boolean().optional().describe('Whether pages that name the same canonical URL are one.'),
  maxDepth: z.int().min(0).max(30_000).optional().describe('Seeds are at depth 0. Unlimited when absent.'),
  maxPages: z.int().min(1).max(Number.MAX_SAFE_INTEGER).default(DEFAULT_MAX_PAGES),
});

export type FollowSpec = z.output<typeof followSchema>;
export type PagingSpec = z.output<typeof pagingSchema>;

export const DEFAULT_FOLLOW: FollowSpec = followSchema.parse({});

/** `next` in its long form. */
export function pagingOf(follow: Pick<FollowSpec, 'next'> | undefined): PagingSpec | undefined {
  return typeof follow?.next === 'object' ? follow.next : undefined;
}
