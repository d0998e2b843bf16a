import type { Document, Element } from 'domhandler';
import { HtmlParser } from './parser.js';

/**
 * The tree that a browser builds with scripting off, so the content of `<noscript>` is elements.
 * Throws a PageError for markup past the limits in budget.ts.
 */
export function parseHtml(text: string): Document {
  const parser = new HtmlParser();
  parser.read(text);
  return parser.document;
}

/** What setting `context.innerHTML` would build. Without a context, any element may come first. */
export function parseHtmlFragment(text: string, context?: Element): Document {
  const parser = HtmlParser.forFragment(context ?? null);
  parser.read(text);
  return parser.getFragment();
}
