import { PageError } from '../../contracts/errors.js';
import { tooDeep } from '../limits.js';

/** Elements open at once. It is above the limit for XML because a template that forgets an end tag nests every row. */
const MAX_OPEN_ELEMENTS = 5000;
const BASE_STEPS = 100_000_000;
const STEPS_PER_CHARACTER = 20;
const BASE_NODES = 1_000_000;
const NODES_PER_CHARACTER = 0.5;

/**
 * The standard's algorithm searches the open elements for most tags, and copies formatting elements that were left
 * open. Both can grow with the square of a page's size, so they are paid for from allowances that grow with its size.
 */
export class Budget {
  private steps = BASE_STEPS;
  private nodes = BASE_NODES;

  creditSource(characters: number): void {
    this.steps += characters * STEPS_PER_CHARACTER;
    this.nodes += Math.floor(characters * NODES_PER_CHARACTER);
  }

  /** A step is one look at an open element or an attribute. */
  spendSteps(count: number): void {
    this.steps -= count;
    if (this.steps >= 0) return;
    throw new PageError('parse', 'the HTML has too many tags within deep nesting, or too many attributes, to be read');
  }

  /** Elements and attributes count alike. */
  spendNodes(count: number): void {
    this.nodes -= count;
    if (this.nodes >= 0) return;
    throw new PageError('parse', 'the HTML leaves so many formatting tags open that its tree would be too large');
  }

  checkDepth(openElements: number): void {
    if (openElements > MAX_OPEN_ELEMENTS) throw tooDeep('HTML', MAX_OPEN_ELEMENTS);
  }
}
