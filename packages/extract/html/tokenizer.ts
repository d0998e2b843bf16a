import { Token, Tokenizer, TokenizerMode } from 'parse5';
import type { Budget } from './budget.js';
import type { Name } from './names.js';
import { ScannedTag, type Scanner } from './scanner.js';

const { COMMENT, END_TAG, START_TAG } = Token.TokenType;

type Handler = ConstructorParameters<typeof Tokenizer>[1];

/** What takes the tokens. The last two give false where they do not apply. */
interface TreeBuilder extends Handler {
  options: ConstructorParameters<typeof Tokenizer>[0];
  tokenizer: Tokenizer;
  budget: Budget;
  onText(text: string): void;
  closeCurrent(name: Name): boolean;
  appendFolded(): boolean;
}

/** Takes whole tags and texts from the scanner, and leaves to parse5's state machine what that declines. */
export class BulkTokenizer extends Tokenizer {
  scanner: Scanner | null = null;

  constructor(private readonly parser: TreeBuilder) {
    super(parser.options, parser);
    this.inForeignNode = parser.tokenizer.inForeignNode;
  }

  protected override _runParsingLoop(): void {
    const { scanner, preprocessor } = this;
    if (!scanner) return super._runParsingLoop();
    // Offsets are shared with the scanner, so what has been read must not be dropped.
    preprocessor.bufferWaterline = Infinity;
    while (this.active) {
      if (this.state <= TokenizerMode.SCRIPT_DATA) {
        this._emitCurrentCharacterToken(null);
        scanner.position = preprocessor.pos + 1;
        this.scan(scanner);
        preprocessor.pos = scanner.position - 1;
      }
      // Until now parse5 has been given no text, and for a tidy page it needs none.
      if (preprocessor.pos + 1 < scanner.source.utf8.length) preprocessor.html = scanner.source.raw;
      this._callState(this._consume());
    }
  }

  /** The scanner's source has a character for each byte, so this goes on to the last byte of a character. */
  protected override _consume(): number {
    const code = super._consume();
    const utf8 = code >= 0x80 && this.scanner?.source.utf8;
    if (!utf8) return code;
    const start = this.preprocessor.pos;
    this.preprocessor.pos += code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
    return utf8.toString('utf8', start, this.preprocessor.pos + 1).codePointAt(0)!;
  }

  protected override _leaveAttrName(): void {
    this.parser.budget.spendSteps((this.currentToken as Token.TagToken).attrs.length);
    super._leaveAttrName();
  }

  /** Returns at the first character that needs the state machine. */
  private scan(scanner: Scanner): void {
    while (this.state === TokenizerMode.DATA ? this.scanMarkup(scanner) : this.scanRawText(scanner));
  }

  private scanMarkup(scanner: Scanner): boolean {
    const { parser } = this;
    if (!scanner.atMarkup()) parser.onText(scanner.readText(true));
    if (!scanner.atMarkup()) return false;
    const closing = scanner.readBareEndTag();
    if (closing) {
      if (!parser.closeCurrent(closing)) parser.onEndTag(new ScannedTag(END_TAG, closing));
      return true;
    }
    if (parser.appendFolded()) return true;
    const tag = scanner.readTag();
    if (tag?.type === START_TAG) {
      this.lastStartTagName = tag.tagName;
      parser.onStartTag(tag);
    } else if (tag) {
      parser.onEndTag(tag);
    }
    return tag !== null || this.scanDeclaration(scanner);
  }

  private scanDeclaration(scanner: Scanner): boolean {
    const data = scanner.readComment() ?? scanner.readInstruction();
    if (data !== null) this.parser.onComment({ type: COMMENT, data, location: null });
    const doctype = data === null && scanner.readUsualDoctype();
    if (doctype) this.parser.onDoctype(doctype);
    return data !== null || doctype !== null;
  }

  /** The content of a script, a title or the like, and its end tag. */
  private scanRawText(scanner: Scanner): boolean {
    if (this.state === TokenizerMode.PLAINTEXT) return false;
    this.parser.onText(scanner.readText(this.state === TokenizerMode.RCDATA));
    const start = scanner.position;
    const closing = scanner.atMarkup() ? scanner.readBareEndTag() : null;
    if (closing?.lowerCase !== this.lastStartTagName) {
      scanner.position = start;
      return false;
    }
    this.state = TokenizerMode.DATA;
    this.parser.onEndTag(new ScannedTag(END_TAG, closing));
    return true;
  }
}
