import type { Element } from 'domhandler';
import { AFTER_HEAD, BEFORE_HEAD } from './contexts.js';
import { END, FIELDS, NEXT, START } from './layout.js';
import { isLetter } from './names.js';
import { Scanner } from './scanner.js';
import { SkimMemory } from './skim-memory.js';
import { Source, type Markup } from './source.js';
import { Tape } from './tape.js';

const LONE_SURROGATE = /\p{Cs}/u;
const NOT_SPACE = /[^\t\n\f ]/;

interface Place {
  /** What is open there, in the terms of contexts.ts. */
  context(): number;
}

/**
 * Runs ahead of parse5 through an element in which every tag only opens or closes one element, and notes where each
 * lies. It stops at any other tag. parse5 then reads the elements that were still open, and takes the rest folded.
 */
export class Skimmer {
  readonly scanner: Scanner;
  private readonly tape: Tape;
  /** The first record that the scanner has not passed. */
  private cursor = 0;

  private constructor(
    source: Source,
    private readonly memory: SkimMemory,
  ) {
    this.scanner = new Scanner(source, memory.codes);
    this.tape = new Tape(source, memory.records, memory.lastRecords);
  }

  /** Null for what parse5 has to read alone. */
  static of(markup: Markup): Skimmer | null {
    if (typeof markup === 'string' && LONE_SURROGATE.test(markup)) return null;
    const source = new Source(markup);
    const memory = SkimMemory.holding(source.utf8);
    return memory && new Skimmer(source, memory);
  }

  /** The whole element at the scanner's position, which then moves past it. */
  readElement(place: Place): Element | null {
    const record = this.wholeRecord(place);
    if (record < 0) return null;
    this.cursor = this.tape.field(record, NEXT);
    this.scanner.position = this.tape.field(record, END);
    return this.tape.newElement(record);
  }

  readHead(): Element | null {
    return this.readElement({ context: () => BEFORE_HEAD });
  }

  /** A whole body after which there is nothing to parse. The scanner then moves to the page's end. */
  readBody(): Element | null {
    const { scanner, tape } = this;
    const record = this.wholeRecord({ context: () => AFTER_HEAD });
    if (record < 0) return null;
    const { utf8 } = scanner.source;
    const rest = utf8.toString('latin1', tape.field(record, END)).replace('</html>', '');
    if (NOT_SPACE.test(rest)) return null;
    tape.spaceAfterBody = rest;
    scanner.position = utf8.length;
    return tape.newElement(record);
  }

  /** Gives the tape records of its own. */
  finish(): void {
    const { tape } = this;
    tape.records = tape.records.slice(0, tape.length * FIELDS);
    tape.lastRecords = tape.lastRecords.slice();
  }

  /** That of the element at the scanner's position, or -1 if it was not seen to end. */
  private wholeRecord(place: Place): number {
    const { scanner, tape } = this;
    const start = scanner.position;
    if (!isLetter(scanner.codes[start + 1]!)) return -1;
    while (this.cursor < tape.length && tape.field(this.cursor, START) < start) this.cursor++;
    const record = this.cursor;
    if (record === tape.length) tape.length = this.memory.skim(start, place.context(), record);
    return record < tape.length && tape.field(record, START) === start && tape.field(record, NEXT) ? record : -1;
  }
}
