import type { Document } from 'domhandler';
import { toMarkdown } from '../markdown.js';
import type { OutputPage } from '../page.js';
import { toPlainText } from '../plain-text.js';
import type { Skip } from '../tree.js';
import { readHeading } from './heading.js';
import { hintOf } from './hints.js';
import { locateArticle, weighProse } from './locate.js';
import { measure } from './measure.js';
import { clutterIn } from './prune.js';

export interface Article {
  title: string | null;
  byline: string | null;
  text: string;
  markdown: string;
}

/** The main text of a page, without its menus, sidebars, captions and readers' comments. */
export function readArticle(document: Document, page: OutputPage): Article {
  const boxes = measure(document);
  const weights = weighProse(boxes);
  const article = locateArticle(boxes, weights) ?? boxes[0];
  const clutter = article && clutterIn(article, weights);
  const skip: Skip = (element) => clutter?.has(element) || hintOf(element) === 'absent';
  const root = article?.element ?? document;
  return {
    ...readHeading(document, boxes),
    text: toPlainText(root, skip),
    markdown: toMarkdown(root, page.baseUrl, skip),
  };
}
