import type { Document } from 'domhandler';
import { toMarkdown } from '../markdown.js';
import type { OutputPage } from '../page.js';
import { toPlainText } from '../plain-text.js';
import type { Skip } from '../tree.js';
import { readHeading } from './heading.js';
import { isAbsent } from './hints.js';
import { locateArticle } from './locate.js';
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
  const { title, byline, headline } = readHeading(document, boxes);
  const [wholePage] = boxes;
  const location = locateArticle(boxes, headline) ?? (wholePage && { article: wholePage, core: wholePage });
  const clutter = location && clutterIn(location, headline);
  const skip: Skip = (element) => clutter?.has(element) || isAbsent(element);
  const root = location?.article.element ?? document;
  return {
    title,
    byline,
    text: toPlainText(root, skip),
    markdown: toMarkdown(root, page.baseUrl, skip),
  };
}
