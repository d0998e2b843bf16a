import type { Document, Element } from 'domhandler';
import { toMarkdown } from '../markdown.js';
import type { OutputPage } from '../page.js';
import { toPlainText } from '../plain-text.js';
import type { Skip } from '../tree.js';
import { readClaims, type Claims } from './claims.js';
import { consentNotices } from './consent.js';
import { chooseContent, type Content, type Evidence } from './content.js';
import { creditsByHeadline, settleCredits } from './credits.js';
import { readHeading } from './heading.js';
import { isAbsent } from './hints.js';
import { measure, type Box } from './measure.js';

export interface Article {
  title: string | null;
  byline: string | null;
  /** ISO 8601. */
  published: string | null;
  text: string;
  markdown: string;
}

function measureWithoutNotices(document: Document, claims: Claims): { boxes: Box[]; isGone: Skip } {
  const boxes = measure(document);
  const notices = consentNotices(boxes, readHeading(boxes, claims).headline);
  const elements = new Set(notices.map((box) => box.element));
  const isGone: Skip = (element) => elements.has(element) || isAbsent(element);
  // On a short page a notice may outweigh the content, so the page is measured again without it.
  const isWeighty = notices.some((box) => box.prose > boxes[0]!.prose / 20);
  return { boxes: isWeighty ? measure(document, isGone) : boxes, isGone };
}

interface Located {
  title: string | null;
  evidence: Evidence;
  content: Content;
  /** Whether an element inside the content is left out. */
  skip: Skip;
}

/** Null for a page with nothing to read. */
export function locateContent(document: Document, url: string): Located | null {
  const claims = readClaims(document, url);
  const { boxes, isGone } = measureWithoutNotices(document, claims);
  if (boxes.length === 0) return null;
  const { title, headline } = readHeading(boxes, claims);
  const top = headline ?? boxes.find(({ element, length }) => element.name === 'h1' && length > 0);
  const shown = creditsByHeadline(boxes, top, claims.language);
  const evidence = { boxes, headline, top, claims, shown };
  const content = chooseContent(evidence);

  const dropped = new Set(content.dropped.map((box) => box.element));
  return { title, evidence, content, skip: (element) => dropped.has(element) || isGone(element) };
}

/** The main content of a page, without its menus, sidebars, notices and readers' comments. */
export function readArticle(document: Document, page: OutputPage): Article {
  const located = locateContent(document, page.url);
  if (!located) return { title: null, byline: null, published: null, text: '', markdown: '' };
  const { title, evidence, content, skip } = located;
  const write = (format: (root: Element) => string): string =>
    content.roots
      .map((box) => format(box.element))
      .filter(Boolean)
      .join('\n\n');
  return {
    title,
    ...settleCredits(evidence, content, page.url),
    text: write((root) => toPlainText(root, skip)),
    markdown: write((root) => toMarkdown(root, page.baseUrl, skip)),
  };
}
