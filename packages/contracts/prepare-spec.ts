import { z } from 'zod';
import { nameSchema, selectorSchema } from './selector-spec.js';

export const stepSchema = z.union(
  [
    z.strictObject({ remove: selectorSchema }).describe('Removes the matches and their content.'),
    z.strictObject({ keep: selectorSchema }).describe('Removes all of the body but the matches.'),
    z.strictObject({ unwrap: selectorSchema }).describe('Replaces each match with its content.'),
    z.strictObject({ wrap: selectorSchema, with: z.string().min(1) }).describe('Puts each match inside new markup.'),
    z.strictObject({ setAttr: selectorSchema, name: nameSchema, value: z.string() }).describe('Sets an attribute.'),
    z.strictObject({ removeAttr: selectorSchema, name: nameSchema }).describe('Removes an attribute.'),
    z.strictObject({ addClass: selectorSchema, name: nameSchema }).describe('Adds a class.'),
    z.strictObject({ setText: selectorSchema, value: z.string() }).describe('Replaces the content with text.'),
    z.strictObject({ setHtml: selectorSchema, value: z.string() }).describe('Replaces the content with markup.'),
    z.strictObject({ append: selectorSchema, html: z.string() }).describe('Adds markup after the content.'),
    z.strictObject({ prepend: selectorSchema, html: z.string() }).describe('Adds markup before the content.'),
    z
      .strictObject({ replaceText: selectorSchema, pattern: selectorSchema, with: z.string() })
      .describe('Replaces a regular expression in the text under each match.'),
    z.strictObject({ absoluteUrls: z.boolean() }).describe('Makes the URLs in attributes absolute.'),
    z.strictObject({ xslt: z.string().min(1) }).describe('Transforms the document with an XSLT 1.0 stylesheet.'),
  ],
  { error: 'expected a step, such as {"remove": "script"}' },
);

export type PrepareStep = z.output<typeof stepSchema>;
