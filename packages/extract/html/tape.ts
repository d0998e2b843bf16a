import { Comment, type ChildNode, type Element } from 'domhandler';
import { decodeHTML, decodeHTMLAttribute } from 'entities/decode';
import { html } from 'parse5';
import { setChildren } from '../tree.js';
import {
  APOSTROPHE,
  COMMENT_ID,
  CONTENT_END,
  CONTENT_START,
  END,
  EQUALS,
  FIELDS,
  GREATER_THAN,
  NEXT,
  PARENT,
  QUOTE,
  START,
  TAG_ID,
  TAG_IDS,
} from './codes.js';
import { endsName, isSpace, KNOWN_NAMES, lowerCaseOf, UNKNOWN_TAG_ID, type NameSet } from './names.js';
import { newAttributes, newFoldedElement, newText, type Attributes, type Folds } from './nodes.js';
import type { Source } from './source.js';

const { NOSCRIPT, PRE, SCRIPT, STYLE } = html.TAG_ID as Record<keyof typeof html.TAG_ID, number>;

/**
 * Where the well-nested elements and comments of a page lie, a record for each in document order. Their nodes and
 * strings are made when something reads them, which for most of a page is never.
 */
export class Tape implements Folds {
  length = 0;
  /** By tag id. A search can end there, which for what belongs in the head is soon. */
  readonly lastRecords = new Array<number>(TAG_IDS).fill(0);
  private readonly elements: (Element | undefined)[] = [];

  constructor(
    private readonly source: Source,
    public records: Int32Array,
  ) {}

  field(record: number, field: number): number {
    return this.records[record * FIELDS + field]!;
  }

  newElement(record: number, isDeep = false): Element {
    // Making a lone text costs less than putting it off.
    const children = isDeep || this.field(record, NEXT) === record + 1 ? this.childrenOf(record) : null;
    // An array that is filled past its end would turn into a slow hash table.
    if (this.elements.length <= record) this.elements.length = 2 * this.length;
    return (this.elements[record] = newFoldedElement(this.nameOf(record), this, record, children));
  }

  nameOf(record: number): string {
    return (
      KNOWN_NAMES[this.field(record, TAG_ID)] ||
      lowerCaseOf(this.source.textBetween(this.field(record, START) + 1, this.endOfName(record)))
    );
  }

  findWithin(record: number, wanted: NameSet): number[] {
    const { records } = this;
    const { hasTagID } = wanted;
    const found: number[] = [];
    let last = 0;
    for (const tagID of wanted.tagIDs) last = Math.max(last, this.lastRecords[tagID]!);
    for (let inner = record + 1, end = Math.min(this.field(record, NEXT), last + 1); inner < end; inner++) {
      const tagID = records[inner * FIELDS + TAG_ID]!;
      if (hasTagID[tagID] && (tagID !== UNKNOWN_TAG_ID || wanted.has(this.nameOf(inner)))) found.push(inner);
    }
    return found;
  }

  elementAt(record: number): Element {
    if (!this.elements[record]) {
      const parent = this.field(record, PARENT);
      setChildren(this.elementAt(parent), this.childrenOf(parent, false));
    }
    return this.elements[record]!;
  }

  childrenOf(record: number, isDeep = true): ChildNode[] {
    const tagID = this.field(record, TAG_ID);
    if (tagID === SCRIPT || tagID === STYLE) {
      const code = this.contentOf(record);
      return code ? [newText(code)] : [];
    }
    const children: ChildNode[] = [];
    const end = this.field(record, NEXT);
    let position = this.field(record, CONTENT_START);
    for (let child = record + 1; ; child = this.field(child, NEXT)) {
      const textEnd = child < end ? this.field(child, START) : this.field(record, CONTENT_END);
      let data = textEnd > position ? this.textBetween(position, textEnd) : '';
      if (child === record + 1 && tagID === PRE && data.startsWith('\n')) data = data.slice(1);
      if (data) children.push(newText(data));
      if (child >= end) return children;
      children.push(
        this.field(child, TAG_ID) === COMMENT_ID ? new Comment(this.contentOf(child)) : this.newElement(child, isDeep),
      );
      position = this.field(child, END);
    }
  }

  textLengthOf(record: number, enough: number): number {
    const tagID = this.field(record, TAG_ID);
    if (tagID === COMMENT_ID || tagID === NOSCRIPT || tagID === SCRIPT || tagID === STYLE) return 0;
    const end = this.field(record, NEXT);
    const { raw } = this.source;
    let length = 0;
    let position = this.field(record, CONTENT_START);
    for (let child = record + 1; length <= enough; child = this.field(child, NEXT)) {
      const textEnd = child < end ? this.field(child, START) : this.field(record, CONTENT_END);
      while (position < textEnd && isSpace(raw.charCodeAt(position))) position++;
      if (position < textEnd) length += this.textBetween(position, textEnd).trim().length;
      if (child >= end) break;
      length += this.textLengthOf(child, enough - length);
      position = this.field(child, END);
    }
    return length;
  }

  attributeOf(record: number, name: string): string | undefined {
    const element = this.elements[record];
    return element ? element.attribs[name] : this.readAttributes(record, name);
  }

  attributesOf(record: number): Attributes {
    const attribs = newAttributes();
    this.readAttributes(record, attribs);
    return attribs;
  }

  /** Gives the one with this name, or adds them all. The skimmer has seen to it that no space is beside an `=`. */
  private readAttributes(record: number, wanted: string | Attributes): string | undefined {
    const { source } = this;
    const { raw } = source;
    const last = this.field(record, CONTENT_START) - 1;
    for (let position = this.endOfName(record); position < last; position++) {
      const nameStart = position;
      let code = raw.charCodeAt(position);
      while (!endsName(code, EQUALS)) code = raw.charCodeAt(++position);
      const nameEnd = position;
      if (nameEnd === nameStart) continue;
      let valueStart = position;
      if (code === EQUALS) {
        code = raw.charCodeAt((valueStart = ++position));
        if (code === QUOTE || code === APOSTROPHE) position = raw.indexOf(code === QUOTE ? '"' : "'", ++valueStart);
        else while (code !== GREATER_THAN && !isSpace(code)) code = raw.charCodeAt(++position);
      }
      if (typeof wanted !== 'string') {
        addAttribute(wanted, source.textBetween(nameStart, nameEnd), this.valueBetween(valueStart, position));
      } else if (wanted.length === nameEnd - nameStart && spells(raw, nameStart, wanted)) {
        return this.valueBetween(valueStart, position);
      }
    }
    return undefined;
  }

  private endOfName(record: number): number {
    const { raw } = this.source;
    let position = this.field(record, START) + 1;
    while (!endsName(raw.charCodeAt(position), GREATER_THAN)) position++;
    return position;
  }

  private textBetween(start: number, end: number): string {
    return this.source.decodedBetween(start, end, decodeHTML);
  }

  private valueBetween(start: number, end: number): string {
    return this.source.decodedBetween(start, end, decodeHTMLAttribute);
  }

  private contentOf(record: number): string {
    return this.source.textBetween(this.field(record, CONTENT_START), this.field(record, CONTENT_END));
  }
}

/** In either case. The word has only small letters of ASCII, and hyphens. */
function spells(raw: string, start: number, word: string): boolean {
  for (let index = 0; index < word.length; index++) {
    if ((raw.charCodeAt(start + index) | 0x20) !== word.charCodeAt(index)) return false;
  }
  return true;
}

function addAttribute(attribs: Attributes, written: string, value: string): void {
  // V8 stores under a key that it can see several times faster than under a computed one.
  if (written === 'class') attribs.class ??= value;
  else if (written === 'href') attribs.href ??= value;
  else attribs[lowerCaseOf(written)] ??= value;
}
