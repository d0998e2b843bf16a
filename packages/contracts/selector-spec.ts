import { z } from 'zod';
import { selectorFault } from './plain-issues.js';

const MAX_SELECTOR_LENGTH = 4000;

export const nameSchema = z.string().min(1).max(200);
export const selectorSchema = z.string().min(1).max(MAX_SELECTOR_LENGTH);
const fallbacksSchema = z.union([selectorSchema, z.array(selectorSchema).min(1).max(50)], {
  error: selectorFault('expected a selector or a list of selectors'),
});

export const sourceShape = {
  css: fallbacksSchema.optional().describe('A CSS selector, or a list of fallbacks.'),
  xpath: fallbacksSchema.optional().describe('An XPath 1.0 expression, or a list of fallbacks.'),
  json: fallbacksSchema.optional().describe('A JSONPath, or a list of fallbacks.'),
};
