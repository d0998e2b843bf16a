// Requests as a user or a plug-in writes them.
import { z } from 'zod';
import { headersSchema, MAX_BODY_LENGTH, METHODS } from './request-spec.js';

const MAX_META_LENGTH = 65_536;
const MAX_ROWS = 1_000_000;

export const metaSchema = z
  .record(z.string(), z.unknown())
  .refine((meta) => JSON.stringify(meta).length <= MAX_META_LENGTH, `is over ${MAX_META_LENGTH} characters as JSON`);

const requestShape = {
  url: z.string(),
  method: z.enum(METHODS).optional(),
  body: z.string().max(MAX_BODY_LENGTH).nullish(),
  headers: headersSchema.optional(),
};

export const seedSchema = z
  .strictObject({ ...requestShape, meta: metaSchema.optional().describe('Your own data, which its results carry.') })
  .describe("What it leaves out comes from the job's `request`.");

export const seedsSchema = z.array(z.union([z.string(), seedSchema], { error: 'expected a URL or a request' }));

export const templateSchema = z
  .strictObject(requestShape)
  .describe('A request with holes, such as {{term}}, in its url, body or headers. Each row fills them.');

export const rowsSchema = z
  .array(metaSchema)
  .max(MAX_ROWS)
  .describe('Each makes one request of `template`, and is its `meta`.');

export type Meta = z.output<typeof metaSchema>;
export type Seed = z.output<typeof seedSchema>;
export type Template = z.output<typeof templateSchema>;
