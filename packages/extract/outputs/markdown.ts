import { isTag, isText, type AnyNode, type Element } from 'domhandler';
import type { Spend } from './budget.js';
import { escapeMarkdown, MarkdownWriter } from './markdown-writer.js';
import { gridWidth, layOutTable, slotBudget } from './table-grid.js';
import { BLOCK_TAGS, findElement, isUnread, oneLine, rawText, walk, wordSet, type Skip } from './tree.js';
import { absoluteUrl, resolveUrl } from './urls.js';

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

/** A link's target, or null for one that would run a script or carry a whole file. */
function destination(reference: string | undefined, baseUrl: string): string | null {
  const url = resolveUrl(reference, baseUrl);
  if (!url || /^(javascript|vbscript|data):/.test(absoluteUrl(url, '') ?? '')) return null;
  return url.replace(/[\s<>]/g, encodeURIComponent).replace(/[()\\]|&(?=#?\w{1,32};)/g, '\\$&');
}

function fenceFor(code: string, shortest: number): string {
  const longestRun = (code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
  return '`'.repeat(Math.max(shortest, longestRun + 1));
}

function codeBlock(pre: Element): string[] {
  const code = rawText(pre).trimEnd();
  if (!code) return [];
  const holders = [pre.children.find(isTag), pre, pre.parent];
  const classes = holders.map((node) => (node && isTag(node) ? node.attribs.class?.slice(0, 200) : '')).join(' ');
  const language = /(?:^|\s)(?:language|lang|highlight-source|highlight)-([\w+#-]+)/.exec(classes)?.[1] ?? '';
  const fence = fenceFor(code, 3);
  return [fence + language, ...code.split(/\r\n?|\n/), fence];
}

function writeInlineCode(writer: MarkdownWriter, element: Element): void {
  const written = rawText(element);
  const code = oneLine(written);
  const fence = fenceFor(code, 1);
  const padding = fence.length > 1 ? ' ' : '';
  if (/^\s/.test(written)) writer.text(' ');
  if (code) writer.inline(fence + padding + code + padding + fence);
  if (/\s$/.test(written)) writer.text(' ');
}

function writeImage(writer: MarkdownWriter, { attribs }: Element, baseUrl: string): void {
  // Lazy loaders keep the real address in `data-src` and a placeholder in `src`.
  const source = destination(attribs['data-src'], baseUrl) ?? destination(attribs.src, baseUrl);
  if (source) writer.inline(`![${escapeMarkdown(oneLine(attribs.alt ?? ''))}](${source})`);
}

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
  /** For each open list, the number of its next item; null in a bulleted one. */
  readonly #counters: (number | null)[] = [];
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  open(element: Element): Closing {
    if (!BLOCK_TAGS.has(element.name)) return this.#context.skip(element) ? false : this.#openInline(element);
    if (!this.writer.headingPrefix) return this.#openBlock(element);
    this.writer.text(' ');
    return this.#context.skip(element) ? false : () => this.writer.text(' ');
  }

  #openInline(element: Element): Closing {
    const { writer } = this;
    const { name, attribs } = element;
    const span = (open: string, close: string): Closing =>
      writer.openSpan(open, close) ? () => writer.closeSpan() : nothingMore;

    const emphasis = EMPHASIS.get(name);
    if (emphasis) return span(emphasis, emphasis);
    const target = name === 'a' && destination(attribs.href, this.#context.baseUrl);
    if (target) return span('[', `](${target})`);

    if (name === 'br') writer.lineBreak();
    else if (name === 'img') writeImage(writer, element, this.#context.baseUrl);
    else if (CODE_TAGS.has(name)) writeInlineCode(writer, element);
    else if (name === 'input' && attribs.type === 'checkbox' && this.#counters.length > 0) {
      writer.inline('checked' in attribs ? '[x]' : '[ ]');
      writer.text(' ');
    } else return nothingMore;
    return false;
  }

  #openBlock(element: Element): Closing {
    const { writer } = this;
    const { name } = element;
    const tight = name === 'li' || (LIST_TAGS.has(name) && this.#counters.length > 0);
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
    if (this.#context.skip(element)) return false;
    if (name === 'blockquote') return contain('> ', '> ');
    if (name === 'li') {
      const marker = this.#nextMarker();
      return contain(marker, ' '.repeat(marker.length));
    }
    if (LIST_TAGS.has(name)) {
      const start = /^\d{1,8}$/.test(element.attribs.start ?? '') ? Number(element.attribs.start) : 1;
      this.#counters.push(name === 'ol' ? start : null);
      return () => {
        this.#counters.pop();
        end();
      };
    }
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

  #wholeBlock(element: Element): string[] | null {
    if (element.name === 'hr') return ['* * *'];
    if (element.name === 'pre') return codeBlock(element);
    const lines = element.name === 'table' ? tableLines(element, this.#context) : null;
    if (!lines) return null;
    const caption = element.children.find((child) => isTag(child) && child.name === 'caption');
    const title = caption && oneLine(render(caption, this.#context));
    return title ? [title, '', ...lines] : lines;
  }

  #nextMarker(): string {
    const number = this.#counters.at(-1) ?? null;
    if (number === null) return '- ';
    this.#counters[this.#counters.length - 1] = number + 1;
    return `${number}. `;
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
