// The article as one text that can stand alone: with its headline, and never empty for a page that has something.
import type { AnyNode, Document } from 'domhandler';
import { locateContent } from './article/index.js';
import { toMarkdown } from './markdown.js';
import { toMarkup } from './markup.js';
import type { OutputPage } from './page.js';
import { toPlainText } from './plain-text.js';
import { isUnread, type Skip } from './tree.js';

type Write = (node: AnyNode, skip: Skip) => string;

function writeMainContent(document: Document, page: OutputPage, write: Write): string {
  // A PDF or DOCX file has no menus to leave out.
  const located = page.kind === 'html' && !page.fileFacts ? locateContent(document, page.url) : null;
  if (!located) return write(document, isUnread);
  const { evidence, content, skip } = located;
  const roots = content.roots.map((box) => box.element);
  if (!roots.some((root) => toPlainText(root, skip))) return write(document, isUnread);
  const { top } = evidence;
  const holdsTop = ({ index, lastIndex }: { index: number; lastIndex: number }): boolean =>
    top !== undefined && index <= top.index && top.index <= lastIndex;
  const lacksTop = top && (!content.roots.some(holdsTop) || content.dropped.some(holdsTop));
  const headline = lacksTop
    ? write(top.element, (element) => isUnread(element) || (element !== top.element && skip(element)))
    : '';
  return [headline, ...roots.map((root) => write(root, skip))].filter(Boolean).join('\n\n');
}

export function readMainMarkdown(document: Document, page: OutputPage): string {
  return writeMainContent(document, page, (node, skip) => toMarkdown(node, page.baseUrl, skip));
}

export function readMainHtml(document: Document, page: OutputPage): string {
  return writeMainContent(document, page, (node, skip) => toMarkup([node], page.kind === 'xml' ? 'xml' : 'html', skip));
}
