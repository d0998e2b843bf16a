import { isTag, isText, type AnyNode, type Element } from 'domhandler';
import type { Spend } from './budget.js';
import { isCodeBlock } from './code.js';
import { formulaOf, type Formula } from './formulas.js';
import { isSelfLink } from './heading-tools.js';
import { imageSource } from './images.js';
import { codeBlock, destination, writeFormula, writeInlineCode } from './markdown-pieces.js';
import { escapeMarkdown, MarkdownWriter } from './markdown-writer.js';
import { isAnnotation, scriptText } from './notation.js';
import { gridWidth, layOutTable, slotBudget } from './table-grid.js';
import { BLOCK_TAGS, findElement, isNamed, isUnread, oneLine, walk, wordSet, type Skip } from './tree.js';

interface Context {
  baseUrl: string;
  skip: Skip;
  spendSlots: Spend;
}

/** What to do after an element's children; false when they are dealt with already. */
type Closing = (() => void) | false;

const EMPHASIS = new Map([
  ...['strong', 'b'].map((name) => [name, '**'] as const),
  ...['em', 'i'].map((name) => [name, '*'] as const),
  ...['del', 's', 'strike'].map((name) => [name, '~~'] as const),
]);
const CODE_TAGS = wordSet('code kbd samp tt');
const LIST_TAGS = wordSet('ul ol menu dir');
/** A GFM cell holds one line, so a table with these in it is written as the blocks that it lays out. */
const NOT_IN_A_CELL = wordSet('table pre h1 h2');
const nothingMore = (): void => undefined;

/** The lines of a GFM table, or null for a table that only lays a page out. */
function tableLines(table: Element, context: Context): string[] | null {
  if (table.attribs.role === 'presentation') return null;
  if (findElement(table, (element) => element !== table && NOT_IN_A_CELL.has(element.name))) return null;
  const grid = layOutTable(table, context.spendSlots).filter((row) => row.slots.length > 0);
  const width = gridWidth(grid);
  const first = grid[0];
  if (!first || (width === 1 && first.slots[0]?.name !== 'th')) return null;
  context.spendSlots(grid.reduce((padding, row) => padding + width - row.slots.length, 0));

  const written = new Set<Element>();
  const cellText = (cell: Element | undefined): string => {
    if (!cell || written.has(cell)) return '';
    written.add(cell);
    return oneLine(render(cell, context)).replaceAll('|', '\\|');
  };
  const line = (text: (column: number) => string): string =>
    `| ${Array.from({ length: width }, (_, column) => text(column)).join(' | ')} |`;
  const lines = grid.map(({ slots }) => line((column) => cellText(slots[column])));
  return lines.toSpliced(
    1,
    0,
    line(() => '---'),
  );
}

class Renderer {
  readonly writer = new MarkdownWriter();
  /** For each open list, the number of its next item (null in a bulleted one) and the indent of its last. */
  readonly #lists: { number: number | null; indent: string }[] = [];
  #lastImage: { target: string; isFallback: boolean } | undefined;
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  open(element: Element): Closing {
    const { writer } = this;
    const isBlock = BLOCK_TAGS.has(element.name) || isCodeBlock(element);
    // A formula's source may stand in a script.
    const skipped = (element.name !== 'script' && this.#context.skip(element)) || isAnnotation(element);
    const formula = skipped ? undefined : formulaOf(element);
    if (formula) return this.#writeFormula(formula, isBlock);
    if (!isBlock) return skipped || element.name === 'script' ? false : this.#openInline(element);
    if (!writer.headingPrefix) return this.#openBlock(element, skipped);
    writer.text(' ');
    return skipped ? false : () => writer.text(' ');
  }

  #writeFormula(formula: Formula, isBlock: boolean): Closing {
    const standsAlone = (isBlock || formula.isDisplayed) && !this.writer.headingPrefix;
    if (standsAlone) this.writer.endBlock();
    writeFormula(this.writer, formula);
    if (standsAlone) this.writer.endBlock();
    return false;
  }

  #writeImage(image: Element): void {
    const target = destination(imageSource(image), this.#context.baseUrl);
    // A lazy image is repeated in a <noscript> beside it.
    const isFallback = isNamed(image.parent, 'noscript');
    const isCopy = target === this.#lastImage?.target && isFallback !== this.#lastImage?.isFallback;
    if (!target || isCopy) return;
    this.#lastImage = { target, isFallback };
    this.writer.inline(`![${escapeMarkdown(oneLine(image.attribs.alt ?? ''))}](${target})`);
  }

  #openInline(element: Element): Closing {
    const { writer } = this;
    const { name, attribs } = element;
    const span = (open: string, close: string): (() => void) =>
      writer.openSpan(open, close) ? () => writer.closeSpan() : nothingMore;

    const emphasis = EMPHASIS.get(name);
    if (emphasis) return span(emphasis, emphasis);
    const target = name === 'a' && !isSelfLink(element) && destination(attribs.href, this.#context.baseUrl);
    const closing = target ? span('[', `](${target})`) : nothingMore;
    const script = scriptText(element);
    if (script !== undefined) {
      writer.text(script);
      closing();
      return false;
    }
    if (target) return closing;

    if (name === 'br') writer.lineBreak();
    else if (name === 'img') this.#writeImage(element);
    else if (CODE_TAGS.has(name)) writeInlineCode(writer, element);
    else if (name === 'input' && attribs.type === 'checkbox' && this.#lists.length > 0) {
      writer.inline('checked' in attribs ? '[x]' : '[ ]');
      writer.text(' ');
    } else return nothingMore;
    return false;
  }

  #openBlock(element: Element, skipped: boolean): Closing {
    const { writer } = this;
    const { name } = element;
    const tight = name === 'li' || (LIST_TAGS.has(name) && this.#lists.length > 0);
    const end = (): void => writer.endBlock(tight);
    const contain = (marker: string, indent: string): Closing => {
      writer.openContainer(marker, indent);
      return () => {
        writer.endBlock(true);
        writer.closeContainer();
        end();
      };
    };

    end();
    if (skipped) return false;
    if (name === 'blockquote') return contain('> ', '> ');
    if (name === 'li') {
      const marker = this.#nextMarker();
      return contain(marker, ' '.repeat(marker.length));
    }
    if (LIST_TAGS.has(name)) return this.#openList(element, end);
    if (/^h[1-6]$/.test(name)) {
      writer.headingPrefix = `${'#'.repeat(Number(name[1]))} `;
      return () => {
        end();
        writer.headingPrefix = '';
      };
    }
    const lines = this.#wholeBlock(element);
    if (!lines) return end;
    writer.block(lines);
    return false;
  }

  #openList({ name, attribs, parent }: Element, end: () => void): Closing {
    // A list that stands directly in another belongs to the item before it.
    const indent = parent && isTag(parent) && LIST_TAGS.has(parent.name) ? this.#lists.at(-1)?.indent : undefined;
    if (indent) this.writer.openContainer(indent, indent);
    const start = /^\d{1,8}$/.test(attribs.start ?? '') ? Number(attribs.start) : 1;
    this.#lists.push({ number: name === 'ol' ? start : null, indent: '' });
    return () => {
      this.#lists.pop();
      end();
      if (indent) this.writer.closeContainer();
    };
  }

  #wholeBlock(element: Element): string[] | null {
    if (element.name === 'hr') return ['* * *'];
    if (isCodeBlock(element)) return codeBlock(element);
    const lines = element.name === 'table' ? tableLines(element, this.#context) : null;
    if (!lines) return null;
    const caption = element.children.find((child) => isTag(child) && child.name === 'caption');
    const title = caption && oneLine(render(caption, this.#context));
    return title ? [title, '', ...lines] : lines;
  }

  #nextMarker(): string {
    const list = this.#lists.at(-1) ?? { number: null, indent: '' };
    const marker = list.number === null ? '- ' : `${list.number++}. `;
    list.indent = ' '.repeat(marker.length);
    return marker;
  }
}

function render(root: AnyNode, context: Context): string {
  const renderer = new Renderer(context);
  const closings: (() => void)[] = [];
  walk(root, {
    enter(node) {
      if (isText(node)) renderer.writer.text(node.data);
      const closing = isTag(node) ? renderer.open(node) : nothingMore;
      if (closing) closings.push(closing);
      return closing !== false;
    },
    leave: () => closings.pop()?.(),
  });
  return renderer.writer.finish();
}

/** GitHub-flavoured Markdown for a node and all in it, with absolute links and no raw HTML. */
export function toMarkdown(node: AnyNode, baseUrl: string, skip: Skip = isUnread): string {
  return render(node, { baseUrl, skip, spendSlots: slotBudget() });
}
