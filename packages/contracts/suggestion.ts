import { z } from 'zod';
import { extractionShape, type RuleSpec } from './extraction-spec.js';
import { requestSchema } from './request-spec.js';

const MAX_EXAMPLES = 50;
const MAX_EXAMPLE_LENGTH = 2000;

const kindSchema = z.enum(['list', 'page']);

/** What a suggestion is to be, whichever way its page comes. */
export const wishShape = {
  examples: z
    .record(z.string().min(1).max(200), z.string().trim().min(1, 'the example is empty').max(MAX_EXAMPLE_LENGTH))
    .refine((examples) => Object.keys(examples).length <= MAX_EXAMPLES, `give at most ${MAX_EXAMPLES} examples`)
    .optional()
    .describe('For each field that is wanted, its value as this page shows it.'),
  kind: kindSchema.optional().describe('A record for each item of a list, or one for the page.'),
};

export const suggestSpecSchema = z
  .strictObject({
    url: z.string().optional().describe('The page to fetch or, beside `body`, the address that it came from.'),
    request: requestSchema.optional().describe('How to fetch it.'),
    politeness: z.strictObject({ robots: z.boolean() }).optional().describe('Whether robots.txt is obeyed.'),
    body: z.string().optional().describe('HTML, XML or JSON. Nothing is fetched.'),
    contentType: z.string().nullish(),
    ...wishShape,
  })
  .superRefine(({ url, request, body, contentType }, context) => {
    const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
    if (body === undefined) {
      if (url === undefined) refuse('url', 'give a "url" to fetch, or a "body"');
      if (contentType) refuse('contentType', 'it describes a "body", and none is given');
    } else {
      if (request) refuse('request', 'nothing is fetched when a "body" is given');
      if (url !== undefined && !URL.canParse(url)) refuse('url', 'expected an absolute URL');
    }
  });

export const suggestionSchema = z.object({
  kind: kindSchema,
  extract: extractionShape.extract.unwrap().describe('A rule for a job.'),
  follow: z
    .object({ next: z.union([z.string(), z.object({ header: z.string() })]) })
    .optional()
    .describe('The way to the next page, where there is one.'),
  request: z
    .object({ render: z.literal(true) })
    .optional()
    .describe("What a job must add to its `request`, where the page's data needs the browser."),
  data: z.unknown().describe('What `extract` gives on this page.'),
});

export type SuggestSpec = z.input<typeof suggestSpecSchema>;
export type Wish = Pick<SuggestSpec, keyof typeof wishShape>;
export type Suggestion = Omit<z.output<typeof suggestionSchema>, 'extract'> & { extract: RuleSpec };
