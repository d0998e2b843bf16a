import type { Element } from 'domhandler';
import { html } from 'parse5';
import {
  BANG,
  COMMENT_ID,
  CONTENT_END,
  CONTENT_START,
  END,
  FIELDS,
  GREATER_THAN,
  LESS_THAN,
  MANY_DIGITS,
  MAX_RECORDS,
  MAX_SKIM_DEPTH,
  NEXT,
  PARENT,
  SLASH,
  SPACE,
  START,
  TAG_ID,
} from './codes.js';
import { isLetter, isSpace, shortName } from './names.js';
import { contextWithin, FLOW, nestingOf, TABLE } from './nesting.js';
import type { Scanner } from './scanner.js';
import { closes, endOfRawText, endOfTag } from './tag-ends.js';
import { Tape } from './tape.js';
import { bytesBefore, findByte, firstBytes } from './words.js';

const ENDLESS_REFERENCE = new RegExp(`&#x?[\\da-f]{${MANY_DIGITS}}`, 'i');

const { TBODY, TITLE, TR } = html.TAG_ID;
const IMPLIED_BODY = nestingOf(TBODY);

// All pages share these, as parsing never pauses.
const sharedRecords = new Int32Array(MAX_RECORDS * FIELDS);
const outerContexts = new Int32Array(MAX_SKIM_DEPTH + 1);
const nameLengths = new Int32Array(MAX_SKIM_DEPTH + 1);

function add(records: Int32Array, record: number, tagID: number, parent: number, start: number, content: number): void {
  const at = record * FIELDS;
  records[at + START] = start;
  records[at + CONTENT_START] = content;
  records[at + NEXT] = 0;
  records[at + PARENT] = parent;
  records[at + TAG_ID] = tagID;
}

function close(records: Int32Array, record: number, contentEnd: number, end: number, next: number): void {
  const at = record * FIELDS;
  records[at + CONTENT_END] = contentEnd;
  records[at + END] = end;
  records[at + NEXT] = next;
}

/**
 * Runs ahead of parse5 through an element in which every tag only opens or closes one element, and notes where each
 * lies. It stops at any other tag. parse5 then reads the elements that were still open, and takes the rest folded.
 */
export class Skimmer {
  private readonly tape: Tape;
  private readonly view: DataView;
  /** The first record that the scanner has not passed. */
  private cursor = 0;

  constructor(private readonly scanner: Scanner) {
    this.tape = new Tape(scanner.source, sharedRecords);
    this.view = new DataView(scanner.codes.buffer);
  }

  /** The whole element at the scanner's position, which then moves past it. */
  readElement(place: { context(): number }): Element | null {
    const { scanner, tape } = this;
    const start = scanner.position;
    if (!isLetter(scanner.codes[start + 1]!)) return null;
    while (this.cursor < tape.length && tape.field(this.cursor, START) < start) this.cursor++;
    const record = this.cursor;
    if (record === tape.length) this.skim(place.context());
    scanner.position = start;
    if (record === tape.length || tape.field(record, START) !== start || !tape.field(record, NEXT)) return null;
    this.cursor = tape.field(record, NEXT);
    scanner.position = tape.field(record, END);
    return tape.newElement(record);
  }

  /** Gives the tape records of its own. */
  finish(): void {
    this.tape.records = sharedRecords.slice(0, this.tape.length * FIELDS);
  }

  private skim(outerContext: number): void {
    const { scanner, tape, view } = this;
    const { codes } = scanner;
    const records = sharedRecords;
    const { lastRecords } = tape;
    let position = scanner.position;
    let context = outerContext;
    let count = tape.length;
    let open = -1;
    let depth = 0;
    while (depth < MAX_SKIM_DEPTH && count < MAX_RECORDS) {
      const start = position;
      const second = codes[start + 1]!;
      if (second === SLASH) {
        const length = nameLengths[--depth]!;
        const isImplied = length === 0;
        if (!isImplied && !closes(view, start, records[open * FIELDS + START]!, length)) break;
        if (isImplied && !scanner.source.raw.startsWith('</table>', start)) break;
        if (!isImplied) position += length + '</>'.length;
        close(records, open, start, position, count);
        open = records[open * FIELDS + PARENT]!;
        context = outerContexts[depth]!;
      } else if (second === BANG) {
        scanner.position = start;
        if (scanner.readComment()?.includes('\ufffd') !== false) break;
        position = scanner.position;
        add(records, count, COMMENT_ID, open, start, start + '<!--'.length);
        close(records, count, scanner.source.raw.lastIndexOf('--', position - '-->'.length), position, ++count);
      } else {
        if (!isLetter(second)) break;
        const word = view.getInt32(start + 1, true);
        // Letters have this bit, and what ends a name does not.
        let afterName = start + 1 + bytesBefore(~word & 0x40404040);
        const next = codes[afterName]!;
        let name =
          next === SPACE || next === GREATER_THAN ? shortName(firstBytes(word, afterName - start - 1)) : undefined;
        if (!name) {
          scanner.position = start + 1;
          name = scanner.readName(GREATER_THAN);
          afterName = scanner.position;
        }
        const { tagID, nesting } = name;
        if (context & TABLE && tagID === TR) {
          lastRecords[TBODY] = count;
          add(records, count, TBODY, open, start, start);
          open = count++;
          nameLengths[depth] = 0;
          outerContexts[depth++] = context;
          context = contextWithin(context, IMPLIED_BODY);
          continue;
        }
        const inner = contextWithin(context, nesting);
        if (inner < 0) break;
        position = endOfTag(codes, view, afterName);
        if (position === 0 || (position - start > MANY_DIGITS && this.isUndecodable(start, position))) break;
        add(records, count, tagID, open, start, position);
        lastRecords[tagID] = count;
        if (nesting.content === 'none') {
          close(records, count, position, position, ++count);
        } else if (nesting.content === 'raw text') {
          const contentEnd = endOfRawText(codes, view, position, start, afterName - start - 1);
          if (contentEnd === 0 || (tagID === TITLE && this.isUndecodable(position, contentEnd))) break;
          position = contentEnd + afterName - start + '</'.length;
          close(records, count, contentEnd, position, ++count);
        } else {
          open = count++;
          nameLengths[depth] = afterName - start - 1;
          outerContexts[depth++] = context;
          context = inner;
        }
      }
      if (depth === 0) break;

      const textStart = position;
      if (context & FLOW) position = findByte(view, position, LESS_THAN);
      else while (isSpace(codes[position]!)) position++;
      if (
        codes[position] !== LESS_THAN ||
        (position - textStart > MANY_DIGITS && this.isUndecodable(textStart, position))
      )
        break;
    }
    tape.length = count;
  }

  private isUndecodable(start: number, end: number): boolean {
    const run = this.scanner.source.raw.slice(start, end);
    return run.includes('&#') && ENDLESS_REFERENCE.test(run);
  }
}
