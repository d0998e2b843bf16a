import type { AnyNode, Document, Element } from 'domhandler';
import type { NameSet } from './html/names.js';
import { foldOf, type Fold } from './html/nodes.js';
import { elementsUnder, isElement } from './tree.js';

/** An attribute, and a part of its value. */
export interface AttributeClue {
  name: string;
  part: string;
}

/** A document's elements, from one walk that all its selectors share. It unfolds no more of the tree than it must. */
export class ElementIndex {
  /** Those that the parser has built. */
  readonly built: Element[] = [];
  /** For each of them, where its content lies if that was folded. */
  private readonly folded: (Fold | null)[] = [];
  private everyElement: Element[] | undefined;

  constructor(private readonly document: Document) {
    const resumeAt: AnyNode[] = [];
    let node: AnyNode | undefined = document.children[0];
    while (node) {
      if (isElement(node)) {
        foldOf(node)?.folds.placeAll();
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

  /** The elements that have one of these names, in document order. Those that fit none of `clues` may be left out. */
  named(names: NameSet, clues: AttributeClue[] | null = null): Element[] {
    return this.collect(
      names,
      (element) => element,
      ({ folds, record }) => {
        const records = folds.findWithin(record, names);
        const fits = (inner: number): boolean =>
          !clues || clues.some(({ name, part }) => folds.mayHave(inner, name, part));
        return records.filter(fits).map((inner) => folds.elementAt(inner));
      },
    );
  }

  /**
   * An attribute of each of those elements, for which none of them has to be built. With `skipsTwins`, a link may be
   * left out if its `href` differs from an earlier one's at most in the fragment.
   */
  attributeValues(names: NameSet, attributeFor: (name: string) => string, skipsTwins = false): (string | undefined)[] {
    return this.collect(
      names,
      ({ name, attribs }) => attribs[attributeFor(name)],
      ({ folds, record }) =>
        folds
          .findWithin(record, names, skipsTwins)
          .map((inner) => folds.attributeOf(inner, attributeFor(folds.nameOf(inner)))),
    );
  }

  private collect<Found>(
    names: NameSet,
    ofElement: (element: Element) => Found,
    ofFold: (fold: Fold) => Found[],
  ): Found[] {
    const found: Found[] = [];
    const { built, folded } = this;
    for (let index = 0; index < built.length; index++) {
      if (names.has(built[index]!.name)) found.push(ofElement(built[index]!));
      const fold = folded[index];
      if (fold) for (const inner of ofFold(fold)) found.push(inner);
    }
    return found;
  }
}
