import type { AnyNode, Document, Element } from 'domhandler';
import { isElement } from './tree.js';

/** A document's elements, from one walk that all its selectors share. */
export class ElementIndex {
  readonly all: Element[] = [];
  /** Places in `all`. */
  private readonly placesByName = new Map<string, number[]>();

  constructor(document: Document) {
    const resumeAt: AnyNode[] = [];
    let node: AnyNode | undefined = document.children[0];
    while (node) {
      if (isElement(node)) {
        this.add(node);
        if (node.children.length > 0) {
          if (node.next) resumeAt.push(node.next);
          node = node.children[0];
          continue;
        }
      }
      node = node.next ?? resumeAt.pop();
    }
  }

  /** The elements that have one of these distinct names, in document order. */
  named(names: readonly string[]): Element[] {
    let places: number[] = [];
    for (const name of names) {
      const more = this.placesByName.get(name);
      if (more) places = places.length === 0 ? more : places.concat(more).sort((a, b) => a - b);
    }
    return places.map((place) => this.all[place]!);
  }

  private add(element: Element): void {
    const place = this.all.push(element) - 1;
    const places = this.placesByName.get(element.name);
    if (places) places.push(place);
    else this.placesByName.set(element.name, [place]);
  }
}
