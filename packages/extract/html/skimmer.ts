import type { Element } from 'domhandler';
import { html } from 'parse5';
import { isLetter, isSpace, UNKNOWN_TAG_ID } from './names.js';
import { FLOW, nestingOf, TABLE } from './nesting.js';
import type { Scanner } from './scanner.js';
import { COMMENT, CONTENT_END, CONTENT_START, END, FIELDS, NEXT, PARENT, START, TAG_ID, Tape } from './tape.js';

const NUL = 0;
const BANG = 0x21;
const QUOTE = 0x22;
const APOSTROPHE = 0x27;
const SLASH = 0x2f;
const LESS_THAN = 0x3c;
const EQUALS = 0x3d;
const GREATER_THAN = 0x3e;

/** Deeper and later elements are left to parse5, and so to the limits on depth, steps and memory. */
export const MAX_SKIM_DEPTH = 100;
const MAX_RECORDS = 1 << 17;

/** A reference with this many digits may make the decoder throw, which is to happen while the page is parsed. */
const MANY_DIGITS = 200;
const ENDLESS_REFERENCE = new RegExp(`&#x?[\\da-f]{${MANY_DIGITS}}`, 'i');

const IMPLIED_BODY = nestingOf(html.TAG_ID.TBODY).adds;

// All pages share these, as parsing never pauses.
const sharedRecords = new Int32Array(MAX_RECORDS * FIELDS);
const outerContexts = new Int32Array(MAX_SKIM_DEPTH + 1);

/** The offset after the `>` of a start tag, or 0 if its attributes are oddly written. */
function endOfTag(codes: Uint16Array, afterName: number): number {
  for (let position = afterName; ; position++) {
    let code = codes[position]!;
    if (code > GREATER_THAN) continue;
    if (code === GREATER_THAN) return position + 1;
    if (code === NUL) return 0;
    if (code !== EQUALS) continue;
    if (codes[position - 1]! <= SLASH) return 0;
    const first = codes[++position]!;
    if (first === QUOTE || first === APOSTROPHE) {
      do code = codes[++position]!;
      while (code !== first && code !== NUL);
      if (code === NUL) return 0;
    } else {
      if (isSpace(first)) return 0;
      for (code = first; code !== GREATER_THAN && code !== NUL && !isSpace(code);) code = codes[++position]!;
      position--;
    }
  }
}

/** Whether the end tag at `position` is `</name>`, with the name as the start tag at `start` has it. */
function closes(codes: Uint16Array, position: number, start: number, length: number): boolean {
  for (let index = 1; index <= length; index++) if (codes[start + index] !== codes[position + 1 + index]) return false;
  return codes[position + length + 2] === GREATER_THAN;
}

/**
 * Runs ahead of parse5 through an element in which every tag only opens or closes one element, and notes where each
 * lies. It stops at any other tag. parse5 then reads the elements that were still open, and takes the rest folded.
 */
export class Skimmer {
  private readonly tape: Tape;
  /** The first record that the scanner has not passed. */
  private cursor = 0;

  constructor(private readonly scanner: Scanner) {
    this.tape = new Tape(scanner.text, sharedRecords);
  }

  /** The whole element at the scanner's position, which then moves past it. */
  readElement(place: { context(): number }): Element | null {
    const { scanner, tape } = this;
    const start = scanner.position;
    if (!isLetter(scanner.codes[start + 1]!)) return null;
    while (this.cursor < tape.names.length && tape.field(this.cursor, START) < start) this.cursor++;
    const record = this.cursor;
    if (record === tape.names.length) this.skim(place.context());
    scanner.position = start;
    if (record === tape.names.length || tape.field(record, START) !== start || !tape.field(record, NEXT)) return null;
    this.cursor = tape.field(record, NEXT);
    scanner.position = tape.field(record, END);
    return tape.newElement(record);
  }

  /** Gives the tape records of its own. */
  finish(): void {
    this.tape.records = sharedRecords.slice(0, this.tape.names.length * FIELDS);
  }

  private skim(outerContext: number): void {
    const { scanner } = this;
    const { codes, text } = scanner;
    const { names } = this.tape;
    const records = sharedRecords;
    let position = scanner.position;
    let context = outerContext;
    let open = -1;
    let depth = 0;
    while (depth < MAX_SKIM_DEPTH && names.length < MAX_RECORDS) {
      const start = position;
      const second = codes[start + 1]!;
      if (second === SLASH) {
        const at = open * FIELDS;
        const isImplied = records[at + START] === records[at + CONTENT_START];
        const { length } = names[open]!;
        if (!isImplied && !closes(codes, start, records[at + START]!, length)) return;
        if (isImplied && !text.startsWith('</table>', start)) return;
        if (!isImplied) position += length + '</>'.length;
        records[at + CONTENT_END] = start;
        records[at + END] = position;
        records[at + NEXT] = names.length;
        open = records[at + PARENT]!;
        context = outerContexts[--depth]!;
      } else if (second === BANG) {
        scanner.position = start;
        const data = scanner.readComment();
        if (data === null || data.includes('\ufffd')) return;
        position = scanner.position;
        const dataStart = start + '<!--'.length;
        this.add(COMMENT, UNKNOWN_TAG_ID, open, start, dataStart);
        this.close(dataStart + data.length, position);
      } else {
        if (!isLetter(second)) return;
        scanner.position = start + 1;
        const { lowerCase, tagID, nesting } = scanner.readName(GREATER_THAN);
        if (context === TABLE && lowerCase === 'tr') {
          open = this.add('tbody', html.TAG_ID.TBODY, open, start, start);
          outerContexts[depth++] = context;
          context = IMPLIED_BODY;
          continue;
        }
        if (context & nesting.conflicts) return;
        position = endOfTag(codes, scanner.position);
        if (position === 0 || (position - start > MANY_DIGITS && this.isUndecodable(start, position))) return;
        const record = this.add(lowerCase, tagID, open, start, position);
        if (nesting.isVoid) {
          this.close(position, position);
        } else {
          open = record;
          outerContexts[depth++] = context;
          context = (context & nesting.keeps) | nesting.adds;
        }
      }
      if (depth === 0) return;

      const textStart = position;
      let code = codes[position]!;
      if (context & FLOW) while (code !== LESS_THAN && code !== NUL) code = codes[++position]!;
      else while (isSpace(code)) code = codes[++position]!;
      if (code !== LESS_THAN || (position - textStart > MANY_DIGITS && this.isUndecodable(textStart, position))) return;
    }
  }

  private add(name: string, tagID: number, parent: number, start: number, contentStart: number): number {
    const record = this.tape.names.push(name) - 1;
    const at = record * FIELDS;
    sharedRecords[at + START] = start;
    sharedRecords[at + CONTENT_START] = contentStart;
    sharedRecords[at + NEXT] = 0;
    sharedRecords[at + PARENT] = parent;
    sharedRecords[at + TAG_ID] = tagID;
    return record;
  }

  /** Ends the newest record. */
  private close(contentEnd: number, end: number): void {
    const { length } = this.tape.names;
    const at = (length - 1) * FIELDS;
    sharedRecords[at + CONTENT_END] = contentEnd;
    sharedRecords[at + END] = end;
    sharedRecords[at + NEXT] = length;
  }

  private isUndecodable(start: number, end: number): boolean {
    const run = this.scanner.text.slice(start, end);
    return run.includes('&#') && ENDLESS_REFERENCE.test(run);
  }
}
