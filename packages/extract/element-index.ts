import type { AnyNode, Document, Element } from 'domhandler';
import { NameSet } from './html/names.js';
import { foldOf, type Folds } from './html/nodes.js';
import { elementsUnder, isElement } from './tree.js';

/** A document's elements, from one walk that all its selectors share. It unfolds no more of the tree than it must. */
export class ElementIndex {
  /** Those that the parser has built. A script, or any other element of raw text, is always among them. */
  readonly built: Element[] = [];
  /** For each of them, where its content lies if that was folded. */
  private readonly folded: ReturnType<typeof foldOf>[] = [];
  private everyElement: Element[] | undefined;

  constructor(private readonly document: Document) {
    const resumeAt: AnyNode[] = [];
    let node: AnyNode | undefined = document.children[0];
    while (node) {
      if (isElement(node)) {
        const fold = foldOf(node);
        this.built.push(node);
        this.folded.push(fold);
        if (!fold && node.children.length > 0) {
          if (node.next) resumeAt.push(node.next);
          node = node.children[0];
          continue;
        }
      }
      node = node.next ?? resumeAt.pop();
    }
  }

  get all(): Element[] {
    return (this.everyElement ??= elementsUnder(this.document));
  }

  /** The elements that have one of these names, in document order. */
  named(names: readonly string[]): Element[] {
    return this.collect(
      names,
      (element) => element,
      (folds, record) => folds.elementAt(record),
    );
  }

  /** An attribute of each of those elements, for which none of them has to be built. */
  attributeValues(names: readonly string[], attributeFor: (name: string) => string): (string | undefined)[] {
    return this.collect(
      names,
      ({ name, attribs }) => attribs[attributeFor(name)],
      (folds, record) => folds.attributeOf(record, attributeFor(folds.nameOf(record))),
    );
  }

  private collect<Found>(
    names: readonly string[],
    ofElement: (element: Element) => Found,
    ofRecord: (folds: Folds, record: number) => Found,
  ): Found[] {
    const wanted = new NameSet(names);
    const found: Found[] = [];
    this.built.forEach((element, index) => {
      if (wanted.has(element.name)) found.push(ofElement(element));
      const fold = this.folded[index];
      if (!fold) return;
      for (const record of fold.folds.findWithin(fold.record, wanted)) found.push(ofRecord(fold.folds, record));
    });
    return found;
  }
}
