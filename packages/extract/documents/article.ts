import type { Document } from 'domhandler';
import { findOne } from 'domutils';
import { toMarkdown } from '../outputs/markdown.js';
import { toPlainText } from '../outputs/plain-text.js';
import type { DocumentFacts } from './converted.js';

/** A file has no menus or sidebars to leave out, so all of it is the article. */
export function documentArticle(document: Document, facts: DocumentFacts, baseUrl: string): object {
  const heading = findOne(({ name }) => name === 'h1', document.children);
  return {
    title: facts.title ?? (heading && toPlainText(heading)),
    byline: facts.author,
    published: facts.published,
    text: toPlainText(document),
    markdown: toMarkdown(document, baseUrl),
  };
}
