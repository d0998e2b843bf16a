import type { Document } from 'domhandler';
import { toMarkdown } from '../markdown.js';
import type { OutputPage } from '../page.js';
import { toPlainText } from '../plain-text.js';
import type { Skip } from '../tree.js';
import { readClaims, type Claims } from './claims.js';
import { consentNotices } from './consent.js';
import { chooseContent } from './content.js';
import { creditsByHeadline, settleCredits } from './credits.js';
import { embeddedContent } from './embedded.js';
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

/** A page that shows less text than this may be a shell for its scripts to fill. */
const MAX_SHELL_LENGTH = 200;

/** Consent notices go first, since on a short page one may outweigh the content. */
function measureWithoutNotices(document: Document, claims: Claims): { boxes: Box[]; isGone: Skip } {
  const boxes = measure(document);
  const notices = new Set(consentNotices(boxes, readHeading(boxes, claims).headline).map((box) => box.element));
  const isGone: Skip = (element) => notices.has(element) || isAbsent(element);
  return { boxes: notices.size > 0 ? measure(document, isGone) : boxes, isGone };
}

/** The main content of a page, without its menus, sidebars, notices and readers' comments. */
export function readArticle(document: Document, page: OutputPage): Article {
  const claims = readClaims(document, page.url);
  const { boxes, isGone } = measureWithoutNotices(document, claims);
  if (boxes.length === 0) return { title: null, byline: null, published: null, text: '', markdown: '' };
  const { title, headline } = readHeading(boxes, claims);
  const top = headline ?? boxes.find(({ element, length }) => element.name === 'h1' && length > 0);
  const shown = creditsByHeadline(boxes, top, claims.language);
  const evidence = { boxes, headline, top, claims, shown };
  const content = chooseContent(evidence);
  const credits = { title, ...settleCredits(evidence, content, page.url) };

  const dropped = new Set(content.dropped.map((box) => box.element));
  const skip: Skip = (element) => dropped.has(element) || isGone(element);
  const parts = content.roots.map((box) => box.element);
  const joined = (texts: string[]): string => texts.filter(Boolean).join('\n\n');
  const text = joined(parts.map((part) => toPlainText(part, skip)));
  const embedded = text.length < MAX_SHELL_LENGTH && embeddedContent(document);
  if (embedded) return { ...credits, text: toPlainText(embedded), markdown: toMarkdown(embedded, page.baseUrl) };
  return { ...credits, text, markdown: joined(parts.map((part) => toMarkdown(part, page.baseUrl, skip))) };
}
