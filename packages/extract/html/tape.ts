import { Comment, type ChildNode, type Element } from 'domhandler';
import { decodeHTML, decodeHTMLAttribute } from 'entities/decode';
import { setChildren } from '../tree.js';
import { endsName, isSpace, lowerCaseOf, UNKNOWN_TAG_ID, type NameSet } from './names.js';
import { newAttributes, newFoldedElement, newText, type Attributes, type Folds } from './nodes.js';

// The fields of a record. The first four are offsets in the text.
export const START = 0;
export const CONTENT_START = 1;
export const CONTENT_END = 2;
export const END = 3;
/** The first record after those of its content, or 0 for an element that was not seen to end. */
export const NEXT = 4;
export const PARENT = 5;
export const TAG_ID = 6;
export const FIELDS = 7;

/** No selector can ask for this name. */
export const COMMENT = '';

const QUOTE = 0x22;
const APOSTROPHE = 0x27;
const EQUALS = 0x3d;
const GREATER_THAN = 0x3e;

/**
 * Where the well-nested elements and comments of a page lie, a record for each in document order. Their nodes and
 * strings are made when something reads them, which for most of a page is never.
 */
export class Tape implements Folds {
  readonly names: string[] = [];
  private readonly elements: (Element | undefined)[] = [];

  constructor(
    readonly text: string,
    public records: Int32Array,
  ) {}

  field(record: number, field: number): number {
    return this.records[record * FIELDS + field]!;
  }

  newElement(record: number, isDeep = false): Element {
    // An array that is filled out of order would turn into a slow hash table.
    while (this.elements.length < this.names.length) this.elements.push(undefined);
    // Making a lone text costs less than putting it off.
    const children = isDeep || this.field(record, NEXT) === record + 1 ? this.childrenOf(record) : null;
    return (this.elements[record] = newFoldedElement(this.names[record]!, this, record, children));
  }

  nameOf(record: number): string {
    return this.names[record]!;
  }

  findWithin(record: number, wanted: NameSet): number[] {
    const { names, records } = this;
    const { hasTagID } = wanted;
    const found: number[] = [];
    for (let inner = record + 1, end = this.field(record, NEXT); inner < end; inner++) {
      const tagID = records[inner * FIELDS + TAG_ID]!;
      if (hasTagID[tagID] && (tagID !== UNKNOWN_TAG_ID || wanted.has(names[inner]!))) found.push(inner);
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
    const children: ChildNode[] = [];
    const end = this.field(record, NEXT);
    let position = this.field(record, CONTENT_START);
    for (let child = record + 1; ; child = this.field(child, NEXT)) {
      let data = this.textBetween(position, child < end ? this.field(child, START) : this.field(record, CONTENT_END));
      if (child === record + 1 && this.names[record] === 'pre' && data.startsWith('\n')) data = data.slice(1);
      if (data) children.push(newText(data));
      if (child >= end) return children;
      children.push(this.names[child] === COMMENT ? this.newComment(child) : this.newElement(child, isDeep));
      position = this.field(child, END);
    }
  }

  textLengthOf(record: number, enough: number): number {
    const end = this.field(record, NEXT);
    let length = 0;
    let position = this.field(record, CONTENT_START);
    for (let child = record + 1; length <= enough; child = this.field(child, NEXT)) {
      const textEnd = child < end ? this.field(child, START) : this.field(record, CONTENT_END);
      length += this.textBetween(position, textEnd).trim().length;
      if (child >= end) break;
      if (this.names[child] !== COMMENT) length += this.textLengthOf(child, enough - length);
      position = this.field(child, END);
    }
    return length;
  }

  attributeOf(record: number, name: string): string | undefined {
    return (this.elements[record]?.attribs ?? this.attributesOf(record, name))[name];
  }

  /** The skimmer has seen to it that no space is beside an `=`. With `only`, others may be left out. */
  attributesOf(record: number, only?: string): Attributes {
    const { text } = this;
    const attribs = newAttributes();
    const last = this.field(record, CONTENT_START) - 1;
    for (let position = this.field(record, START) + 1 + this.names[record]!.length; position < last; position++) {
      const nameStart = position;
      let code = text.charCodeAt(position);
      while (!endsName(code, EQUALS)) code = text.charCodeAt(++position);
      const nameEnd = position;
      if (nameEnd === nameStart) continue;
      let valueStart = position;
      if (code === EQUALS) {
        code = text.charCodeAt((valueStart = ++position));
        if (code === QUOTE || code === APOSTROPHE) position = text.indexOf(code === QUOTE ? '"' : "'", ++valueStart);
        else while (code !== GREATER_THAN && !isSpace(code)) code = text.charCodeAt(++position);
      }
      if (only && only.length !== nameEnd - nameStart) continue;
      const value = text.slice(valueStart, position);
      addAttribute(attribs, text.slice(nameStart, nameEnd), value.includes('&') ? decodeHTMLAttribute(value) : value);
    }
    return attribs;
  }

  private textBetween(start: number, end: number): string {
    const written = this.text.slice(start, end);
    return written.includes('&') ? decodeHTML(written) : written;
  }

  private newComment(record: number): Comment {
    return new Comment(this.text.slice(this.field(record, CONTENT_START), this.field(record, CONTENT_END)));
  }
}

function addAttribute(attribs: Attributes, written: string, value: string): void {
  // V8 stores under a key that it can see several times faster than under a computed one.
  if (written === 'class') attribs.class ??= value;
  else if (written === 'href') attribs.href ??= value;
  else attribs[lowerCaseOf(written)] ??= value;
}
