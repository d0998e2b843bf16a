import { z } from 'zod';

export const OUTPUT_NAMES = [
  'metadata',
  'html',
  'text',
  'markdown',
  'article',
  'links',
  'comments',
  'tables',
  'jsonld',
  'microdata',
  'feed',
  'audit',
] as const;

export type OutputName = (typeof OUTPUT_NAMES)[number];

/** The keys of a job spec that say what to make of a page. */
export const extractionShape = {
  prepare: z.array(z.unknown()).optional(),
  extract: z.unknown().optional(),
  xml: z.unknown().optional(),
  outputs: z.array(z.enum(OUTPUT_NAMES)).optional(),
};

export const extractionSpecSchema = z.strictObject(extractionShape);

export type ExtractionSpec = z.output<typeof extractionSpecSchema>;
