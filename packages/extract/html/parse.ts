import type { Document, Element } from 'domhandler';
import { parse, parseFragment } from 'parse5';
import { adapter } from 'parse5-htmlparser2-tree-adapter';

const OPTIONS = { treeAdapter: adapter, scriptingEnabled: false };

/** The tree that a browser builds with scripting off, so the content of `<noscript>` is elements. */
export function parseHtml(text: string): Document {
  return parse(text, OPTIONS);
}

/** What setting `context.innerHTML` would build. Without a context, any element may come first. */
export function parseHtmlFragment(text: string, context?: Element): Document {
  return parseFragment(context ?? null, text, OPTIONS);
}
