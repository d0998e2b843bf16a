// What the console and the API say to each other while a person points at a page.
import { z } from 'zod';
import { extractionShape, type FieldSpec } from './extraction-spec.js';

export const pointingSchema = z.strictObject({
  body: z.string(),
  contentType: z.string().nullable(),
  url: z.url(),
  extract: extractionShape.extract.describe('The rule so far.'),
  next: z.string().optional().describe("The selector of the next page's link."),
  click: z
    .strictObject({
      element: z.int().min(0).describe("Its number, from the page's `nodes`."),
      as: z.enum(['value', 'link', 'next', 'row']),
    })
    .optional(),
});

export type Pointing = z.output<typeof pointingSchema>;
export type Click = NonNullable<Pointing['click']>;

/** Elements are numbered from 0 in the order in which they come, and the first has the parent -1. */
export type PageNode =
  [parent: number, text: string] | [parent: number, tag: string, attributes: Record<string, string>];

export interface ShownPage extends Pick<Pointing, 'body' | 'contentType' | 'url'> {
  /** Empty unless it is HTML. */
  nodes: PageNode[];
  /** Whether there were more nodes than are given. */
  isCut: boolean;
  /** In the page's order. */
  styles: ({ text: string } | { url: string })[];
}

/** The elements that a rule matches. */
export interface Marks {
  rows: number[];
  fields: Record<string, number[]>;
  links: number[];
}

/** What a click stands for: a field with a name for it, or for a row or the next page a selector. */
export interface Picked {
  name?: string;
  field?: string | FieldSpec;
  each?: string;
  next?: string;
  /** Where a link leads. */
  url?: string;
}
