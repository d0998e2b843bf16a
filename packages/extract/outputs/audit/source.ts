import type { Document, Element } from 'domhandler';
import type { ParserError, Token } from 'parse5';
import { HtmlParser } from '../../html/parser.js';
import { isHtmlElement, VOID_TAGS } from '../markup.js';
import { eachElement, wordSet } from '../tree.js';
import { clip, lineOf, type Report } from './findings.js';

export interface ParsedSource {
  document: Document;
  /** The names of the start tags that were written, which the tree cannot tell from those the parser supplied. */
  writtenTags: ReadonlySet<string>;
}

const OPTIONAL_END_TAGS = wordSet(
  'html head body p li dt dd option optgroup rb rt rtc rp caption colgroup thead tbody tfoot tr td th',
);
/** Errors that another rule reports in plainer words. */
const REPORTED_ELSEWHERE = wordSet(`
  missing-doctype end-tag-without-matching-open-element closing-of-element-with-open-child-elements
  open-elements-left-after-eof`);
const TABLE_FRAME = wordSet('table thead tbody tfoot tr');
const ALLOWED_IN_TABLE_FRAME = wordSet('caption colgroup col thead tbody tfoot tr td th script style template input');

/** parse5 reports the tokenizer's errors, but mends tags that do not pair up in silence. This watches it do so. */
class WatchingParser extends HtmlParser {
  readonly writtenTags = new Set<string>();
  /** Start tags, by offset, that were closed or have been reported. */
  readonly settled = new Set<number | undefined>();
  /** How many end tags of each name are still to come for elements that were reported as closed early. */
  readonly #closedEarly = new Map<string, number>();
  readonly #report: Report;
  #lastEndTag: Token.TagToken | undefined;

  constructor(report: Report) {
    const onParseError = ({ code, startLine }: ParserError): void => {
      if (!REPORTED_ELSEWHERE.has(code)) report('parse-error', `Parse error: ${code.replaceAll('-', ' ')}`, startLine);
    };
    super({ sourceCodeLocationInfo: true, onParseError });
    this.#report = report;
  }

  override onStartTag(token: Token.TagToken): void {
    const name = token.tagName;
    const line = token.location?.startLine ?? null;
    const parent = this.#openElement(this.openElements.stackTop)?.name ?? '';
    const openLink = name === 'a' ? this.activeFormattingElements.getElementEntryInScopeWithTagName(name) : null;
    if (openLink || (name === 'form' && this.formElement)) {
      if (openLink) this.settled.add(openLink.token.location?.startOffset);
      this.#report('bad-nesting', `<${name}> is not allowed inside another <${name}>`, line);
      this.#expectEndTag(name);
    } else if (TABLE_FRAME.has(parent) && !ALLOWED_IN_TABLE_FRAME.has(name)) {
      this.#report('bad-nesting', `<${clip(name)}> is not allowed directly inside <${parent}>`, line);
    }
    this.writtenTags.add(name);
    if (token.selfClosing) this.settled.add(token.location?.startOffset);
    super.onStartTag(token);
  }

  override onEndTag(tag: Token.TagToken): void {
    // The parser hands itself the same token again when it changes mode.
    if (tag !== this.#lastEndTag) this.#checkEndTag(tag.tagName, tag.location?.startLine ?? null);
    this.#lastEndTag = tag;
    super.onEndTag(tag);
  }

  #openElement(depth: number): Element | undefined {
    return this.openElements.items[depth] as Element | undefined;
  }

  #expectEndTag(name: string): void {
    this.#closedEarly.set(name, (this.#closedEarly.get(name) ?? 0) + 1);
  }

  #checkEndTag(name: string, line: number | null): void {
    if (name === 'html' || name === 'head' || name === 'body') return;
    const top = this.openElements.stackTop;
    let depth = top;
    while (depth >= 0 && this.treeAdapter.getTagName(this.#openElement(depth)!).toLowerCase() !== name) depth--;
    if (depth < 0) return this.#reportUnmatched(name, line);

    this.settled.add(this.#openElement(depth)?.sourceCodeLocation?.startOffset);
    for (let inner = top; inner > depth; inner--) {
      const element = this.#openElement(inner)!;
      const offset = element.sourceCodeLocation?.startOffset;
      if (OPTIONAL_END_TAGS.has(element.name) || this.settled.has(offset)) continue;
      this.settled.add(offset);
      this.#expectEndTag(element.name);
      this.#report('bad-nesting', `</${clip(name)}> comes while <${clip(element.name)}> is still open`, line);
    }
  }

  #reportUnmatched(name: string, line: number | null): void {
    const expected = this.#closedEarly.get(name) ?? 0;
    if (expected > 0) this.#closedEarly.set(name, expected - 1);
    else if (name === 'p') this.#report('bad-nesting', '</p> has no open <p>: a block inside a <p> ends it', line);
    else this.#report('parse-error', `Parse error: </${clip(name)}> has no element to close`, line);
  }
}

/** Parses HTML with the position of each element, and reports what the parser had to mend. */
export function parseSource(text: string, report: Report): ParsedSource {
  const parser = new WatchingParser(report);
  parser.read(text);
  const { document, writtenTags, settled } = parser;
  eachElement(document, (element) => {
    const offset = element.sourceCodeLocation?.startOffset;
    const needsNoEnd = OPTIONAL_END_TAGS.has(element.name) || (VOID_TAGS.has(element.name) && isHtmlElement(element));
    if (offset === undefined || needsNoEnd || settled.has(offset)) return;
    settled.add(offset);
    report('parse-error', `Parse error: <${clip(element.name)}> is never closed`, lineOf(element));
  });
  return { document, writtenTags };
}
