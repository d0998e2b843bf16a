import type { Document, Element } from 'domhandler';
import { HtmlParser } from './parser.js';
import type { Markup } from './source.js';

/**
 * The tree that a browser builds with scripting off, so the content of `<noscript>` is elements.
 * Throws a PageError for markup past the limits in budget.ts.
 */
export function parseHtml(markup: Markup): Document {
  const parser = new HtmlParser();
  parser.read(markup);
  return parser.document;
}

/** What setting `context.innerHTML` would build. Without a context, any element may come first. */
export function parseHtmlFragment(markup: Markup, context?: Element): Document {
  const parser = HtmlParser.forFragment(context ?? null);
  parser.read(markup);
  return parser.getFragment();
}
