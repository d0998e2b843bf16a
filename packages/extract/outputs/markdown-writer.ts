/** A quote or a list item: what its first line starts with, and what its other lines do. */
interface Container {
  marker: string;
  indent: string;
  started: boolean;
}

/** Emphasis or a link. It is written only once there is text to put inside it. */
interface Span {
  open: string;
  close: string;
  written: boolean;
  timesWritten: number;
}

/** Every line repeats the indent of its containers, so deeper ones are flattened. */
const MAX_CONTAINERS = 16;
/** A link round many blocks is repeated in each of them, up to this many times. */
const MAX_SPAN_REPEATS = 32;

/** Escapes what would otherwise be read as formatting or as HTML, and leaves snake_case and "a < b" legible. */
export const escapeMarkdown = (text: string): string =>
  text.replace(/[\\`*[\]]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|<(?! )|&(?=#?\w{1,32};)|~(?=~)|(?<=~)~/gu, '\\$&');

const escapeLineStart = (line: string): string =>
  line.replace(/^(?=>|#{1,6}(?: |$)|[-+](?: |$)|[-=|:][-=|: ]*$)/, '\\').replace(/^(\d{1,9})(?=[.)](?: |$))/, '$1\\');

/** Collects inline content into paragraphs, and paragraphs into quotes and lists. */
export class MarkdownWriter {
  readonly #lines: string[] = [];
  readonly #containers: Container[] = [];
  readonly #spans: Span[] = [];
  #paragraph: string[] = [];
  #line: string[] = [];
  #spaceOwed = false;
  #breaksOwed = 0;
  /** How many containers the empty line before the next block lies in; null when none is owed. */
  #gapDepth: number | null = null;
  #justClosed: Span | undefined;
  #flattened = 0;
  /** Set inside a heading, whose content stays on one line after this prefix. */
  headingPrefix = '';

  text(text: string): void {
    const collapsed = text.replace(/\s+/g, ' ');
    const words = collapsed.trim();
    if (collapsed.startsWith(' ')) this.#spaceOwed = true;
    if (words) this.inline(escapeMarkdown(words));
    if (collapsed.endsWith(' ')) this.#spaceOwed = true;
  }

  /** Adds content that is Markdown already. */
  inline(markdown: string): void {
    if (this.#breaksOwed > 1) this.endBlock();
    else if (this.#breaksOwed === 1) this.#endLine();
    if (this.#spaceOwed && this.#line.length > 0) this.#push(' ');
    this.#spaceOwed = false;
    this.#breaksOwed = 0;
    for (const span of this.#spans) {
      if (span.written || (span.open === '[' && span.timesWritten++ >= MAX_SPAN_REPEATS)) continue;
      span.written = true;
      // `**a****b**` is not two bold runs, so neighbours are joined.
      if (span.open === this.#justClosed?.close) this.#line.pop();
      else this.#push(span.open);
      this.#justClosed = undefined;
    }
    this.#push(markdown);
  }

  lineBreak(): void {
    if (this.headingPrefix) this.#spaceOwed = true;
    else this.#breaksOwed++;
  }

  /** Returns false, and opens nothing, inside a span of the same kind. */
  openSpan(open: string, close: string): boolean {
    if (this.#spans.some((span) => span.open === open)) return false;
    this.#spans.push({ open, close, written: false, timesWritten: 0 });
    return true;
  }

  closeSpan(): void {
    const span = this.#spans.pop();
    if (!span?.written) return;
    this.#push(span.close);
    this.#justClosed = span;
  }

  openContainer(marker: string, indent: string): void {
    if (this.#containers.length < MAX_CONTAINERS) this.#containers.push({ marker, indent, started: false });
    else this.#flattened++;
  }

  closeContainer(): void {
    if (this.#flattened > 0) this.#flattened--;
    else this.#containers.pop();
  }

  /** Ends the paragraph. Unless `tight`, an empty line will stand before the next one. */
  endBlock(tight = false): void {
    this.#breaksOwed = 0;
    for (const span of this.#spans.toReversed()) {
      if (span.written) this.#push(span.close);
      span.written = false;
    }
    this.#endLine();
    const lines = this.#paragraph;
    this.#paragraph = [];
    this.#write(lines.map((line, index) => (index < lines.length - 1 ? `${line}  ` : line)));
    // The marker of a list item must not be parted from the item's first block.
    if (!tight && this.#containers.at(-1)?.started !== false) this.#oweGap();
  }

  /** Adds a block whose lines are Markdown already. */
  block(lines: string[]): void {
    this.endBlock();
    this.#write(lines);
    this.#oweGap();
  }

  finish(): string {
    this.endBlock();
    return this.#lines.join('\n');
  }

  #oweGap(): void {
    this.#gapDepth = Math.min(this.#gapDepth ?? Infinity, this.#containers.length);
  }

  #push(markdown: string): void {
    // An exclamation mark would turn the link after it into an image.
    if (markdown === '[' && this.#line.at(-1)?.endsWith('!')) this.#line.push(`${this.#line.pop()!.slice(0, -1)}\\!`);
    this.#line.push(markdown);
    this.#justClosed = undefined;
  }

  #endLine(): void {
    const line = this.#line.join('');
    if (line) this.#paragraph.push(this.headingPrefix ? this.headingPrefix + line : escapeLineStart(line));
    this.#line = [];
    this.#justClosed = undefined;
  }

  #write(lines: string[]): void {
    if (lines.length === 0) return;
    if (this.#gapDepth !== null && this.#lines.length > 0) {
      const around = this.#containers.slice(0, this.#gapDepth).filter(({ started }) => started);
      const indents = around.map(({ indent }) => indent);
      this.#lines.push(indents.join('').trimEnd());
    }
    this.#gapDepth = null;
    for (const line of lines) {
      let prefix = '';
      for (const container of this.#containers) {
        prefix += container.started ? container.indent : container.marker;
        container.started = true;
      }
      this.#lines.push(line ? prefix + line : prefix.trimEnd());
    }
  }
}
