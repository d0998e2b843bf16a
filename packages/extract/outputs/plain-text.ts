import { isTag, isText, type AnyNode, type Element } from 'domhandler';
import { codeOf, isCodeBlock } from './code.js';
import { formulaOf } from './formulas.js';
import { isAnnotation, scriptText } from './notation.js';
import { BLOCK_TAGS, isUnread, oneLine, rawText, walk, wordSet, type Skip } from './tree.js';

const CELL_TAGS = wordSet('td th');
const LINE_TAGS = wordSet('li tr dt dd option');

function breaksAround({ name }: Element): number {
  if (LINE_TAGS.has(name)) return 1;
  return BLOCK_TAGS.has(name) && !CELL_TAGS.has(name) ? 2 : 0;
}

/** Text as it is read: an empty line between paragraphs, a line for each list item and table row. */
export function toPlainText(root: AnyNode, skip: Skip = isUnread): string {
  let text = '';
  let line = '';
  let breaksOwed = 0;

  const write = (content: string): void => {
    if (!content) return;
    text += text ? '\n'.repeat(Math.min(breaksOwed, 2)) + content : content;
    breaksOwed = 0;
  };
  const endLine = (breaks: number): void => {
    if (line) write(oneLine(line));
    line = '';
    breaksOwed = Math.max(breaksOwed, breaks);
  };
  const separate = (element: Element): void => {
    const breaks = breaksAround(element);
    if (breaks) endLine(breaks);
    else if (CELL_TAGS.has(element.name)) line += ' ';
  };

  walk(root, {
    enter(node) {
      if (isText(node)) line += node.data;
      if (!isTag(node)) return true;
      separate(node);
      // A formula's source may stand in a script.
      if ((node.name !== 'script' && skip(node)) || isAnnotation(node)) return false;
      const formula = formulaOf(node);
      const notation = formula?.isDisplayed ? ` ${formula.tex} ` : (formula?.tex ?? scriptText(node));
      if (notation !== undefined || node.name === 'script') {
        line += notation ?? '';
        separate(node);
        return false;
      }
      if (node.name === 'br') {
        endLine(0);
        breaksOwed++;
      } else if (isCodeBlock(node)) {
        endLine(2);
        write(codeOf(node));
        endLine(2);
        return false;
      }
      return true;
    },
    leave: (node) => isTag(node) && separate(node),
  });
  endLine(0);
  return text;
}

/** XML does not say which elements are blocks, so an element starts a line unless it stands within text. */
export function xmlText(root: AnyNode): string {
  const lines: string[] = [];
  walk(root, {
    enter(node) {
      if (!isTag(node) || !node.children.some((child) => !isTag(child) && /\S/.test(rawText(child)))) return true;
      lines.push(oneLine(rawText(node)));
      return false;
    },
  });
  return lines.join('\n');
}

export const textOf = (node: AnyNode): string => oneLine(toPlainText(node));
