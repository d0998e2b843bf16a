import { decodeHTMLStrict, decodeXML } from 'entities';
import { PageError } from '../../contracts/errors.js';
import { MAX_ENTITY_CHARACTERS } from '../limits.js';

const MAX_ENTITY_NESTING = 40;
const MAX_GROWTH = 10;
const REFERENCE = /&([^\s&;<]{1,100});/g;
const DECLARATION = /<!--[^]*?(?:-->|$)|<!ENTITY\s+([^\s%<]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/g;
const PREDEFINED = new Set(['amp', 'lt', 'gt', 'quot', 'apos']);

/** Expands references within a budget. An external entity is never loaded: it expands to nothing. */
export class Entities {
  private readonly declared = new Map<string, string>();
  private readonly expanded = new Map<string, string>();
  private budget = MAX_ENTITY_CHARACTERS;

  declare(doctype: string): void {
    for (const [, name, double, single] of doctype.matchAll(DECLARATION)) {
      if (name && !PREDEFINED.has(name) && !this.declared.has(name)) this.declared.set(name, double ?? single ?? '');
    }
  }

  /** A long document may fairly use its entities more often. */
  creditSource(characters: number): void {
    this.budget += characters * MAX_GROWTH;
  }

  decode(text: string, nesting = 0): string {
    if (!text.includes('&')) return text;
    return text.replace(REFERENCE, (reference, name: string) => {
      if (this.declared.has(name)) return this.expand(name, nesting);
      // Feeds use HTML's entities without declaring them.
      return PREDEFINED.has(name) ? decodeXML(reference) : decodeHTMLStrict(reference);
    });
  }

  private expand(name: string, nesting: number): string {
    if (nesting >= MAX_ENTITY_NESTING) {
      throw new PageError(
        'parse',
        `the XML entity "${name}" refers to itself or nests over ${MAX_ENTITY_NESTING} deep`,
      );
    }
    const value = this.expanded.get(name) ?? this.decode(this.declared.get(name) ?? '', nesting + 1);
    this.expanded.set(name, value);
    this.budget -= value.length;
    if (this.budget < 0) {
      const limit = `${MAX_GROWTH} times the document plus ${MAX_ENTITY_CHARACTERS} characters`;
      throw new PageError('parse', `XML entity expansion is over the limit of ${limit}`);
    }
    return value;
  }
}
