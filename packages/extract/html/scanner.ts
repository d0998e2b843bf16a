import { decodeHTML, decodeHTMLAttribute } from 'entities/decode';
import { Token, type html } from 'parse5';
import {
  AMPERSAND,
  APOSTROPHE,
  EQUALS,
  GREATER_THAN,
  HYPHEN,
  LESS_THAN,
  NUL,
  QUESTION_MARK,
  QUOTE,
  SLASH,
} from './codes.js';
import { cachedName, endsName, isLetter, isSpace, newName, type Name } from './names.js';
import { newAttributes, type Attributes } from './nodes.js';
import type { Source } from './source.js';

const { DOCTYPE, END_TAG, START_TAG } = Token.TokenType;

const COMMENT_END = /--!?>/g;
const USUAL_DOCTYPE = /^<!doctype html(?: public "([ !#-=?-~]*)"[ \n]+"([ !#-=?-~]*)"|)>/i;
const USUAL_DOCTYPE_BYTES = 200;

/** A tag as parse5 takes it, but with its attributes as an element holds them. Few tags need them as a list. */
export class ScannedTag implements Token.TagToken {
  tagName: string;
  tagID: html.TAG_ID;
  readonly attribs = newAttributes();
  selfClosing = false;
  ackSelfClosing = false;
  location = null;
  private list: Token.Attribute[] | null = null;
  private isTaken = false;

  constructor(
    readonly type: Token.TagToken['type'],
    name: Name,
  ) {
    this.tagName = name.lowerCase;
    this.tagID = name.tagID;
  }

  get attrs(): Token.Attribute[] {
    return (this.list ??= Object.entries(this.attribs).map(([name, value]) => ({ name, value })));
  }

  /** Whether an element may have `attribs` for its own: no other has them, and the list cannot have been changed. */
  take(): boolean {
    if (this.isTaken || this.list) return false;
    return (this.isTaken = true);
  }
}

/** Reads whole tags, comments and runs of text. A method that returns null leaves `position` where it was. */
export class Scanner {
  position = 0;

  /** `codes` are the source's bytes with a NUL after them. */
  constructor(
    readonly source: Source,
    readonly codes: Uint8Array,
  ) {}

  atMarkup(): boolean {
    return this.codes[this.position] === LESS_THAN;
  }

  /** The text up to the next `<` or NUL, with or without its character references read. */
  readText(hasReferences: boolean): string {
    const start = this.position;
    const hasAmpersand = this.skipTo(LESS_THAN);
    const run = this.source.textBetween(start, this.position);
    return hasReferences && hasAmpersand ? decodeHTML(run) : run;
  }

  /** Null for `<!-->` and `<!--->`, and for a comment that never ends. */
  readComment(): string | null {
    const { source, position } = this;
    if (this.codes[position + 2] !== HYPHEN) return null;
    const { raw } = source;
    const start = position + '<!--'.length;
    if (!raw.startsWith('<!--', position) || raw.startsWith('>', start) || raw.startsWith('->', start)) return null;
    COMMENT_END.lastIndex = start;
    const end = COMMENT_END.exec(raw);
    if (!end) return null;
    this.position = COMMENT_END.lastIndex;
    return source.textBetween(start, end.index).replaceAll('\0', '\ufffd');
  }

  /** `<?xml …?>` and its like, which HTML takes for a comment. */
  readInstruction(): string | null {
    const { source, position } = this;
    const end = this.codes[position + 1] === QUESTION_MARK ? source.utf8.indexOf(GREATER_THAN, position) : -1;
    if (end < 0) return null;
    this.position = end + 1;
    return source.textBetween(position + 1, end).replaceAll('\0', '\ufffd');
  }

  readUsualDoctype(): Token.DoctypeToken | null {
    const start = this.source.utf8.toString('latin1', this.position, this.position + USUAL_DOCTYPE_BYTES);
    const [whole, publicId = null, systemId = null] = USUAL_DOCTYPE.exec(start) ?? [];
    if (!whole) return null;
    this.position += whole.length;
    return { type: DOCTYPE, name: 'html', forceQuirks: false, publicId, systemId, location: null };
  }

  /** Reads an end tag of the form `</name>`. */
  readBareEndTag(): Name | null {
    const start = this.position;
    if (this.codes[start + 1] !== SLASH || !isLetter(this.codes[start + 2]!)) return null;
    this.position += 2;
    const name = this.readName(GREATER_THAN);
    if (this.codes[this.position++] === GREATER_THAN) return name;
    this.position = start;
    return null;
  }

  /** Null where the `<` starts no tag, or the tag holds a NUL or never ends. */
  readTag(): ScannedTag | null {
    const { codes, position: start } = this;
    const isEnd = codes[start + 1] === SLASH;
    const nameStart = start + (isEnd ? 2 : 1);
    if (!isLetter(codes[nameStart]!)) return null;
    this.position = nameStart;
    const tag = new ScannedTag(isEnd ? END_TAG : START_TAG, this.readName(GREATER_THAN));
    const afterName = this.position;
    for (let code = this.skipSpace(); code !== GREATER_THAN; code = this.skipSpace()) {
      if (code === NUL) {
        this.position = start;
        return null;
      }
      if (code === SLASH) tag.selfClosing = codes[++this.position] === GREATER_THAN;
      else this.readAttribute(tag.attribs, this.position === afterName + 1);
    }
    this.position++;
    return tag;
  }

  private readAttribute(attribs: Attributes, isFirst: boolean): void {
    const name = this.readName(EQUALS).lowerCase;
    const value = this.skipSpace() === EQUALS ? this.readValue() : '';
    if (!isFirst && name in attribs) return;
    // V8 stores under a key that it can see several times faster than under a computed one.
    if (name === 'class') attribs.class = value;
    else if (name === 'href') attribs.href = value;
    else attribs[name] = value;
  }

  /** The first character belongs to the name, whatever it is. */
  private readName(alsoEndsAt: number): Name {
    const { codes, position: start } = this;
    let hash = codes[start]!;
    let end = start + 1;
    for (let code = codes[end]!; code > GREATER_THAN || !endsName(code, alsoEndsAt); code = codes[++end]!) {
      hash = (Math.imul(hash, 31) + code) | 0;
    }
    this.position = end;
    return cachedName(codes, start, end, hash) ?? newName(this.source.textBetween(start, end), hash);
  }

  private readValue(): string {
    this.position++;
    let code = this.skipSpace();
    if (code === QUOTE || code === APOSTROPHE) {
      const start = ++this.position;
      const hasAmpersand = this.skipTo(code);
      const value = this.source.textBetween(start, this.position);
      if (this.codes[this.position] !== NUL) this.position++;
      return hasAmpersand ? decodeHTMLAttribute(value) : value;
    }
    const start = this.position;
    while (code !== NUL && code !== GREATER_THAN && !isSpace(code)) code = this.codes[++this.position]!;
    return decodeHTMLAttribute(this.source.textBetween(start, this.position));
  }

  /** Returns the character that it stops at. */
  private skipSpace(): number {
    let code = this.codes[this.position]!;
    while (isSpace(code)) code = this.codes[++this.position]!;
    return code;
  }

  /** Returns whether it passed an ampersand. */
  private skipTo(stop: number): boolean {
    const { codes } = this;
    let end = this.position;
    let hasAmpersand = false;
    for (let code = codes[end]; code !== stop && code !== NUL; code = codes[++end]) {
      if (code === AMPERSAND) hasAmpersand = true;
    }
    this.position = end;
    return hasAmpersand;
  }
}
