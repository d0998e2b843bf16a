import type { AnyNode, Document, Element } from 'domhandler';
import type { NameSet } from './html/names.js';
import { foldOf, type Folds } from './html/nodes.js';
import { elementsUnder, isElement } from './tree.js';

/** A document's elements, from one walk that all its selectors share. It unfolds no more of the tree than it must. */
export class ElementIndex {
  /** Those that the parser has built. */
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
  named(names: NameSet): Element[] {
    return this.collect(
      names,
      (element) => element,
      (folds, record) => folds.elementAt(record),
    );
  }

  /** An attribute of each of those elements, for which none of them has to be built. */
  attributeValues(names: NameSet, attributeFor: (name: string) => string): (string | undefined)[] {
    return this.collect(
      names,
      ({ name, attribs }) => attribs[attributeFor(name)],
      (folds, record) => folds.attributeOf(record, attributeFor(folds.nameOf(record))),
    );
  }

  private collect<Found>(
    names: NameSet,
    ofElement: (element: Element) => Found,
    ofRecord: (folds: Folds, record: number) => Found,
  ): Found[] {
    const found: Found[] = [];
    const { built, folded } = this;
    for (let index = 0; index < built.length; index++) {
      if (names.has(built[index]!.name)) found.push(ofElement(built[index]!));
      const fold = folded[index];
      if (!fold) continue;
      for (const record of fold.folds.findWithin(fold.record, names)) found.push(ofRecord(fold.folds, record));
    }
    return found;
  }
}
