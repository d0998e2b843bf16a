// This and tokenizer.ts lean on the internals of parse5, whose version is pinned for that reason.
import type { Document, Element, ParentNode } from 'domhandler';
import { html, Parser, Token, type ParserOptions } from 'parse5';
import { messageOf, PageError } from '../../contracts/errors.js';
import { setChildren } from '../tree.js';
import { leanAdapter, type Nodes } from './adapter.js';
import { Budget } from './budget.js';
import { FLOW, IN_BUTTON, IN_FORM, IN_PARAGRAPH, NO_TABLES } from './contexts.js';
import { MAX_SKIM_DEPTH } from './layout.js';
import { NameSet, type Name } from './names.js';
import { itemsAmong, withFormatting } from './nesting.js';
import { appendChild, appendText, newElement } from './nodes.js';
import { ScannedTag } from './scanner.js';
import { Skimmer } from './skimmer.js';
import type { Markup } from './source.js';
import { BulkTokenizer } from './tokenizer.js';

const { CHARACTER, WHITESPACE_CHARACTER } = Token.TokenType;

// Values of parse5's InsertionMode, which it does not export.
const BEFORE_HEAD = 2;
const AFTER_HEAD = 5;
const IN_BODY = 6;
const IN_TEXT = 7;
const IN_CELL = 14;
const AFTER_AFTER_BODY = 21;

const WORD_OR_SPACE = /([\t\n\f ]+)|[^\t\n\f ]+/y;

const tagIDs = (names: string): Uint8Array => new NameSet(names.split(' ')).hasTagID;

/** The commonest tags that have no rule of their own. Every tag that parse5 does not know has the id of `abbr`. */
const INLINE = tagIDs('abbr label span sub sup var');
const FORMATTING = tagIDs('a b big code em font i nobr s small strike strong tt u');
/** Their end tags do more than close the current element. */
const CLOSED_WITH_EFFECTS = tagIDs(
  'applet body caption colgroup form frameset head html marquee object select table tbody td template tfoot th thead tr',
);

/** parse5's parser with scripting off, made fast and bounded. Asking for positions or errors turns the scanner off. */
export class HtmlParser extends Parser<Nodes> {
  declare tokenizer: BulkTokenizer;
  readonly budget: Budget;
  private skimmer: Skimmer | null = null;

  constructor(options?: ParserOptions<Nodes>, document?: Document, context?: Element | null) {
    const budget = new Budget();
    super(Object.assign({}, options, { scriptingEnabled: false, treeAdapter: leanAdapter(budget) }), document, context);
    this.budget = budget;
    this.tokenizer = new BulkTokenizer(this);
  }

  static forFragment(context: Element | null): HtmlParser {
    return this.getFragmentParser(context, { treeAdapter: leanAdapter(new Budget()) }) as HtmlParser;
  }

  /** Throws only a PageError. */
  read(markup: Markup): void {
    this.skimmer = this.options.sourceCodeLocationInfo ? null : Skimmer.of(markup);
    const scanner = (this.tokenizer.scanner = this.skimmer?.scanner ?? null);
    this.budget.creditSource(markup.length);
    try {
      this.tokenizer.write(scanner ? '' : markup.toString(), true);
      this.skimmer?.finish();
    } catch (error) {
      // parse5 itself fails on a few freak inputs, such as a character reference of hundreds of digits.
      throw error instanceof PageError ? error : new PageError('parse', `the HTML parser failed: ${messageOf(error)}`);
    }
  }

  /** parse5 wants words and white space apart, but in most places it treats them alike. */
  onText(text: string): void {
    for (let start = 0; start < text.length; start = WORD_OR_SPACE.lastIndex) {
      if (!this.skipNextNewLine && this.isInFlow() && !this.framesetOk) {
        this._reconstructActiveFormattingElements();
        return appendText(this.openElements.currentTmplContentOrNode, start > 0 ? text.slice(start) : text);
      }
      if (!this.skipNextNewLine && (this.insertionMode as number) === IN_TEXT) {
        return this.onCharacter({ type: CHARACTER, chars: text.slice(start), location: null });
      }
      WORD_OR_SPACE.lastIndex = start;
      const [chars, space] = WORD_OR_SPACE.exec(text)!;
      this._processToken({ type: space ? WHITESPACE_CHARACTER : CHARACTER, chars, location: null });
    }
  }

  /** Nearly every end tag closes the current element, and then all the standard's rules for it come to one pop. */
  closeCurrent({ lowerCase, tagID }: Name): boolean {
    const { current, stackTop } = this.openElements;
    if (!this.isInFlow() || stackTop < 1 || (current as Element).name !== lowerCase) return false;
    if (CLOSED_WITH_EFFECTS[tagID]) return false;
    if (FORMATTING[tagID]) {
      if (this.newestFormatting() !== current) return false;
      this.activeFormattingElements.entries.shift();
    }
    this.skipNextNewLine = false;
    this.openElements.pop();
    return true;
  }

  /** Takes a whole element from the skimmer, if it has one here and no state of the parser would be touched by it. */
  appendFolded(): boolean {
    if ((this.insertionMode as number) === BEFORE_HEAD) return this.appendFoldedHead();
    if ((this.insertionMode as number) === AFTER_HEAD) return this.appendFoldedBody();
    const depth = this.openElements.stackTop + this.activeFormattingElements.entries.length;
    if (this.framesetOk || !this.isInFlow() || depth > MAX_SKIM_DEPTH) return false;
    const newest = this.newestFormatting();
    if (newest && !this.openElements.contains(newest)) return false;
    const element = this.skimmer!.readElement(this);
    if (!element) return false;
    this.skipNextNewLine = false;
    appendChild(this.openElements.currentTmplContentOrNode, element);
    return true;
  }

  /** What is open here, in the terms of contexts.ts. */
  context(): number {
    const open = this.openElements;
    let context = FLOW | itemsAmong(open.tagIDs, open.stackTop);
    if (open.hasInButtonScope(html.TAG_ID.P)) context |= IN_PARAGRAPH;
    if (open.hasInScope(html.TAG_ID.BUTTON)) context |= IN_BUTTON;
    if (this.formElement || open.tmplCount > 0) context |= IN_FORM;
    for (const entry of this.activeFormattingElements.entries) {
      if (!('token' in entry)) break;
      context = withFormatting(context, entry.token.tagID);
    }
    const mode = this.insertionMode;
    this._resetInsertionMode();
    if (this.insertionMode !== mode) context |= NO_TABLES;
    this.insertionMode = mode;
    return context;
  }

  override onStartTag(token: Token.TagToken): void {
    if (INLINE[token.tagID] && token instanceof ScannedTag && this.isInFlow()) {
      this.skipNextNewLine = false;
      this._reconstructActiveFormattingElements();
      return this._insertElement(token, html.NS.HTML);
    }
    this.payForSearch();
    super.onStartTag(token);
  }

  override onEndTag(token: Token.TagToken): void {
    this.payForSearch();
    super.onEndTag(token);
  }

  override onItemPush(node: ParentNode, tagID: number, isTop: boolean): void {
    this.budget.checkDepth(this.openElements.stackTop + 1);
    super.onItemPush(node, tagID, isTop);
  }

  override onItemPop(node: ParentNode, isTop: boolean): void {
    if (!isTop) this.payForSearch();
    super.onItemPop(node, isTop);
  }

  override _insertElement(token: Token.TagToken, namespace: html.NS): void {
    if (!(token instanceof ScannedTag && token.take())) {
      this.payForSearch();
      return super._insertElement(token, namespace);
    }
    const element = newElement(token.tagName, namespace, token.attribs);
    this._attachElementToTree(element, null);
    this.openElements.push(element, token.tagID);
  }

  override _appendElement(token: Token.TagToken, namespace: html.NS): void {
    if (!(token instanceof ScannedTag && token.take())) return super._appendElement(token, namespace);
    this._attachElementToTree(newElement(token.tagName, namespace, token.attribs), null);
  }

  override _reconstructActiveFormattingElements(): void {
    const newest = this.newestFormatting();
    if (!newest) return;
    const { items, stackTop } = this.openElements;
    let depth = stackTop;
    while (depth >= 0 && items[depth] !== newest) depth--;
    this.budget.spendSteps(stackTop - depth);
    if (depth < 0) super._reconstructActiveFormattingElements();
  }

  /** parse5 moves the children one by one from the front, which takes quadratic time. The recipient is always new. */
  override _adoptNodes(donor: ParentNode, recipient: ParentNode): void {
    setChildren(recipient, donor.children);
    donor.children = [];
  }

  private appendFoldedHead(): boolean {
    const head = this.skimmer!.readHead();
    if (!head) return false;
    appendChild(this.openElements.current!, (this.headElement = head));
    (this.insertionMode as number) = AFTER_HEAD;
    return true;
  }

  private appendFoldedBody(): boolean {
    // A template in the head can leave formatting that the body has to open again.
    const isFresh = !this.fragmentContext && this.activeFormattingElements.entries.length === 0;
    const body = isFresh && this.skimmer!.readBody();
    if (!body) return false;
    appendChild(this.openElements.current!, body);
    (this.insertionMode as number) = AFTER_AFTER_BODY;
    return true;
  }

  private isInFlow(): boolean {
    const mode: number = this.insertionMode;
    return (mode === IN_BODY || mode === IN_CELL) && !this.currentNotInHTML;
  }

  private newestFormatting(): Element | undefined {
    const { entries } = this.activeFormattingElements;
    return entries.length > 0 ? (entries[0] as { element?: Element }).element : undefined;
  }

  private payForSearch(): void {
    this.budget.spendSteps(this.openElements.stackTop + this.activeFormattingElements.entries.length);
  }
}
