import { z } from 'zod';
import { selectorFault } from './plain-issues.js';
import { stepSchema } from './prepare-spec.js';
import { nameSchema, selectorSchema, sourceShape } from './selector-spec.js';

export const OUTPUT_NAMES = [
  'metadata',
  'html',
  'text',
  'markdown',
  'article',
  'product',
  'links',
  'comments',
  'tables',
  'jsonld',
  'microdata',
  'feed',
  'audit',
  'xhtml',
  'mainMarkdown',
  'mainHtml',
  'source',
  'images',
] as const;

export type OutputName = (typeof OUTPUT_NAMES)[number];

export const GET_KINDS = [
  'text',
  'ownText',
  'html',
  'outerHtml',
  'markdown',
  'attrs',
  'comments',
  'table',
  'count',
  'exists',
] as const;

export const VALUE_TYPES = ['string', 'number', 'integer', 'price', 'date', 'url', 'json'] as const;

export type GetKind = (typeof GET_KINDS)[number];
export type ValueType = (typeof VALUE_TYPES)[number];

/** Where a value is found. A list holds fallbacks, tried in order. */
export interface SourceSpec {
  css?: string | string[];
  xpath?: string | string[];
  json?: string | string[];
}

export interface FieldSpec extends SourceSpec {
  pick?: 'first' | 'last' | 'all' | number;
  attr?: string;
  get?: GetKind;
  fields?: FieldsSpec;
  regex?: string;
  type?: ValueType;
  locale?: string;
  default?: unknown;
  required?: boolean | 'drop';
}

export type FieldsSpec = Record<string, string | FieldSpec>;

const MAX_FIELDS = 1000;
/** Levels of JSON under `extract`: about 30 of nested `fields`. */
const MAX_SPEC_DEPTH = 64;

const notASelector = selectorFault('expected a selector or an object');

const countGiven = (...values: unknown[]): number => values.filter((value) => value !== undefined).length;

const fieldSchema: z.ZodType<FieldSpec, FieldSpec> = z
  .strictObject({
    ...sourceShape,
    pick: z
      .union([z.literal(['first', 'last', 'all']), z.int().min(0)], {
        error: 'expected "first", "last", "all" or an index from 0',
      })
      .optional()
      .describe('Which match to take: first (the default), last, all, or an index from 0.'),
    attr: z.string().min(1).optional().describe('An attribute to read in place of the text.'),
    get: z.enum(GET_KINDS).optional().describe('What to read from the match. The default is its text.'),
    fields: z
      .lazy(() => fieldsSchema)
      .optional()
      .describe('Makes a record from the match, or from the JSON that `attr` or `regex` finds in it.'),
    regex: selectorSchema.optional().describe('Keeps the first group of this pattern, or else its whole match.'),
    type: z.enum(VALUE_TYPES).optional().describe('What the text is converted to.'),
    locale: z.string().min(1).max(100).optional().describe('How numbers and dates are written, such as de-DE.'),
    default: z.unknown().optional().describe('Stands in for a missing value.'),
    required: z
      .union([z.boolean(), z.literal('drop')], { error: 'expected true, false or "drop"' })
      .optional()
      .describe('With true, a missing value fails the page. With "drop", it leaves out the record.'),
  })
  .superRefine((field, context) => {
    const refuse = (message: string): void => context.addIssue({ code: 'custom', message });
    if (countGiven(field.css, field.xpath, field.json) > 1) refuse('give only one of "css", "xpath" and "json"');
    if (field.get && (field.attr ?? field.fields))
      refuse(`give only one of "get" and "${field.attr ? 'attr' : 'fields'}"`);
    if (field.fields && field.type) refuse('"type" applies to text, which "fields" does not give');
    if (['attrs', 'table', 'exists'].includes(field.get ?? '') && countGiven(field.regex, field.type) > 0) {
      refuse(`"regex" and "type" apply to text, which "get": "${field.get}" does not give`);
    }
  });

const fieldsSchema: z.ZodType<FieldsSpec, FieldsSpec> = z
  .record(
    nameSchema,
    z.union([selectorSchema.describe('A selector, which may end in @attribute.'), fieldSchema], {
      error: notASelector,
    }),
  )
  .refine((fields) => Object.keys(fields).length > 0, 'name at least one field')
  .refine((fields) => Object.keys(fields).length <= MAX_FIELDS, `name at most ${MAX_FIELDS} fields`)
  .describe('The fields of a record, by name.');

const globSchema = z.string().min(1).max(1000);

const recordsShape = {
  each: z
    .union(
      [
        selectorSchema,
        z
          .strictObject({
            ...sourceShape,
            table: selectorSchema.optional().describe('A table, whose rows are the matches. Fields name its columns.'),
          })
          .refine((each) => countGiven(...Object.values(each)) === 1, 'give one of "css", "xpath", "json" and "table"'),
      ],
      { error: notASelector },
    )
    .optional()
    .describe('Makes the data a list, with a record for each match. With no `fields`, each match is given whole.'),
  fields: fieldsSchema.optional(),
};

export const NO_MATCH_WARNING = '"each" matched nothing';

const NO_FIELDS = { path: ['fields'], error: 'name at least one field, or give "each"' };

export interface DetailSpec extends z.output<z.ZodObject<typeof recordsShape>> {
  link: string | FieldSpec;
  detail?: DetailSpec;
}

const detailSchema: z.ZodType<DetailSpec, DetailSpec> = z
  .strictObject({
    link: z
      .union([selectorSchema, fieldSchema], { error: 'expected a field that gives a URL, such as "a@href"' })
      .describe("A field that gives the URL of a record's own page."),
    ...recordsShape,
    detail: z.lazy(() => detailSchema).optional(),
  })
  .refine((detail) => detail.each ?? detail.fields, NO_FIELDS)
  .describe('Moves each record to its own page, where it gains these fields.');

const ruleSchema = z
  .strictObject({
    match: z
      .union([globSchema, z.array(globSchema).min(1).max(200)], { error: 'expected a glob or a list of globs' })
      .optional()
      .describe("Globs of which one must match the URL's path. Without it the rule fits every page."),
    ...recordsShape,
    detail: detailSchema.optional(),
  })
  .refine((rule) => rule.each ?? rule.fields, NO_FIELDS);

export type RuleSpec = z.output<typeof ruleSchema>;

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner));
}

// Checked first, because validating a recursive schema uses the stack.
const extractSchema = z.preprocess(
  (value: RuleSpec | RuleSpec[], context) => {
    if (isDeeperThan(MAX_SPEC_DEPTH, value)) {
      context.addIssue({ code: 'custom', message: `nested more than ${MAX_SPEC_DEPTH} levels deep` });
    }
    return value;
  },
  z.union([ruleSchema, z.array(ruleSchema).min(1).max(200)], { error: 'expected a rule or a list of rules' }),
);

const xmlSchema = z.strictObject({
  namespaces: z.record(nameSchema, z.string()).optional().describe('The namespace of each prefix used in selectors.'),
  dtd: z.string().min(1).nullish().describe('A DTD, as text, to validate against. Findings go to the audit.'),
  xsd: z.string().min(1).nullish().describe('An XML Schema, as text, to validate against. Findings go to the audit.'),
  includes: z
    .record(z.string().min(1).max(2000), z.string())
    .optional()
    .describe('Turns XInclude on, and gives the text of each href that it may include.'),
});

export type XmlSpec = z.output<typeof xmlSchema>;

/** The keys of a job spec that say what to make of a page. */
export const extractionShape = {
  prepare: z
    .array(stepSchema)
    .max(200)
    .optional()
    .describe('Changes made to the document, in order, before reading it.'),
  extract: extractSchema
    .optional()
    .describe('A rule that makes the data, or a list in which the first that fits does.'),
  xml: xmlSchema.optional().describe('Settings for XML bodies.'),
  outputs: z.array(z.enum(OUTPUT_NAMES)).optional().describe('Ready-made views of the page.'),
};

export const extractionSpecSchema = z.strictObject(extractionShape);

const isoTimeSchema = z.iso.datetime({ offset: true, local: true }).or(z.iso.date());

/** Goes beside a document that was not fetched by a job. */
export const fetchedAtSchema = z
  .string()
  .refine((time) => isoTimeSchema.safeParse(time).success, 'expected a time in ISO 8601, such as 2025-03-04T12:00:00Z')
  .optional()
  .describe('When the document was fetched. Relative dates, such as "3 days ago", count from it.');

export type ExtractionSpec = z.output<typeof extractionSpecSchema>;
