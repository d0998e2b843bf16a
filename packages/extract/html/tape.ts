import { Comment, type ChildNode, type Element } from 'domhandler';
import { decodeHTML } from 'entities/decode';
import { html } from 'parse5';
import { setChildren } from '../tree.js';
import { readAttributes } from './attributes.js';
import { AMPERSAND, GREATER_THAN, LINE_FEED, SPACE } from './codes.js';
import { makeSvg, shapeNameOf } from './drawings.js';
import {
  COMMENT_ID,
  CONTENT_END,
  CONTENT_START,
  END,
  FIELDS,
  NEXT,
  PARENT,
  SHAPE_ID,
  START,
  TAG_ID,
  TWIN,
} from './layout.js';
import { endsName, KNOWN_NAMES, lowerCaseOf, type NameSet } from './names.js';
import { foldOf, newAttributes, newFoldedElement, newText, type Attributes, type Folds } from './nodes.js';
import type { Source } from './source.js';

const { BODY, NOSCRIPT, PRE, SCRIPT, STYLE, SVG } = html.TAG_ID as Record<keyof typeof html.TAG_ID, number>;

/**
 * Where the well-nested elements and comments of a page lie, a record for each in document order. Their nodes and
 * strings are made when something reads them, which for most of a page is never.
 */
export class Tape implements Folds {
  length = 0;
  /** The standard moves it into the body. */
  spaceAfterBody = '';
  private readonly elements: (Element | undefined)[] = [];
  /** The records of elements that may not have been given their place yet. */
  private readonly loose: number[] = [];

  constructor(
    private readonly source: Source,
    public records: Int32Array,
    /** By tag id. A search can end there, which for what belongs in the head is soon. */
    public lastRecords: Int32Array,
  ) {}

  field(record: number, field: number): number {
    return this.records[record * FIELDS + field]!;
  }

  newElement(record: number, isDeep = false, isLoose = false): Element {
    // Making a lone text costs less than putting it off.
    const children = isDeep || this.field(record, NEXT) === record + 1 ? this.childrenOf(record) : null;
    const element = newFoldedElement(this.nameOf(record), this, record, children, isLoose);
    if (this.isDrawn(record)) makeSvg(element);
    const { elements } = this;
    // An array that is filled past its end would turn into a slow hash table.
    if (elements.length < this.length) elements.length = Math.max(this.length, 2 * elements.length);
    return (elements[record] = element);
  }

  nameOf(record: number): string {
    const tagID = this.field(record, TAG_ID);
    if (KNOWN_NAMES[tagID]) return KNOWN_NAMES[tagID];
    const name = lowerCaseOf(this.source.textBetween(this.field(record, START) + 1, this.endOfName(record)));
    return tagID === SHAPE_ID ? shapeNameOf(name) : name;
  }

  findWithin(record: number, wanted: NameSet, skipsTwins = false): number[] {
    const { records } = this;
    const { hasTagID } = wanted;
    const found: number[] = [];
    let last = 0;
    for (const tagID of wanted.tagIDs) last = Math.max(last, this.lastRecords[tagID]!);
    for (let inner = record + 1, end = Math.min(this.field(record, NEXT), last + 1); inner < end; inner++) {
      const tagID = records[inner * FIELDS + TAG_ID]!;
      if (!hasTagID[tagID] || (skipsTwins && records[inner * FIELDS + TWIN]! >= record)) continue;
      if (KNOWN_NAMES[tagID] || wanted.has(this.nameOf(inner))) found.push(inner);
    }
    return found;
  }

  elementAt(record: number): Element {
    const element = this.elements[record];
    if (element) return element;
    this.loose.push(record);
    return this.newElement(record, false, true);
  }

  place(record: number): void {
    const parent = this.field(record, PARENT);
    const element = this.elementAt(parent);
    if (foldOf(element)) setChildren(element, this.childrenOf(parent, false));
  }

  placeAll(): void {
    while (this.loose.length > 0) this.place(this.loose.pop()!);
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
      if (child >= end && tagID === BODY) data += this.spaceAfterBody;
      if (data) children.push(newText(data));
      if (child >= end) return children;
      children.push(
        this.field(child, TAG_ID) === COMMENT_ID
          ? new Comment(this.contentOf(child))
          : (this.elements[child] ?? this.newElement(child, isDeep)),
      );
      position = this.field(child, END);
    }
  }

  textLengthOf(record: number, enough: number): number {
    const tagID = this.field(record, TAG_ID);
    if (tagID === COMMENT_ID || tagID === NOSCRIPT || tagID === SCRIPT || tagID === STYLE || tagID === SVG) return 0;
    const end = this.field(record, NEXT);
    let length = 0;
    let position = this.field(record, CONTENT_START);
    for (let child = record + 1; length <= enough; child = this.field(child, NEXT)) {
      const textEnd = child < end ? this.field(child, START) : this.field(record, CONTENT_END);
      if (position < textEnd) length += this.trimmedLength(position, textEnd);
      if (child >= end) break;
      length += this.textLengthOf(child, enough - length);
      position = this.field(child, END);
    }
    return length;
  }

  attributeOf(record: number, name: string): string | undefined {
    return readAttributes(this.source, this.endOfName(record), this.field(record, CONTENT_START), name);
  }

  mayHave(record: number, name: string, part: string): boolean {
    // In a drawing, `xlink:href` is an `href` too.
    return this.attributeOf(record, name)?.includes(part) || this.isDrawn(record);
  }

  attributesOf(record: number): Attributes {
    const attribs = newAttributes();
    readAttributes(this.source, this.endOfName(record), this.field(record, CONTENT_START), attribs);
    return attribs;
  }

  private isDrawn(record: number): boolean {
    const tagID = this.field(record, TAG_ID);
    return tagID === SVG || tagID === SHAPE_ID;
  }

  private endOfName(record: number): number {
    const { utf8 } = this.source;
    let position = this.field(record, START) + 1;
    while (!endsName(utf8[position]!, GREATER_THAN)) position++;
    return position;
  }

  private trimmedLength(start: number, end: number): number {
    const { utf8 } = this.source;
    let first = -1;
    let last = -2;
    for (let position = start; position < end; position++) {
      const code = utf8[position]!;
      if (code === SPACE || code === LINE_FEED) continue;
      if (code < SPACE || code === AMPERSAND || code > 0x7f) return this.textBetween(start, end).trim().length;
      if (first < 0) first = position;
      last = position;
    }
    return last - first + 1;
  }

  private textBetween(start: number, end: number): string {
    return this.source.decodedBetween(start, end, decodeHTML);
  }

  private contentOf(record: number): string {
    return this.source.textBetween(this.field(record, CONTENT_START), this.field(record, CONTENT_END));
  }
}
