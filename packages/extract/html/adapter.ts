import type { TreeAdapter } from 'parse5';
import { adapter, type Htmlparser2TreeAdapterMap } from 'parse5-htmlparser2-tree-adapter';
import { isText } from '../tree.js';
import type { Budget } from './budget.js';
import {
  appendChild,
  appendText,
  detach,
  insertBefore,
  newAttributes,
  newElement,
  newText,
  setAttribute,
} from './nodes.js';

export type Nodes = Htmlparser2TreeAdapterMap;

/** What listing one attribute costs, beside a look at an open element. */
const STEPS_PER_ATTRIBUTE = 16;

/** parse5 may put a name or a value in lower case each time that it asks for one. */
const stepsToRead = (text: string): number => text.length >> 3;

const FREE_STEPS: TreeAdapter<Nodes> = {
  ...adapter,
  appendChild,
  insertBefore,
  detachNode: detach,
  insertText: appendText,
  insertTextBefore(parent, text, reference) {
    if (reference.prev && isText(reference.prev)) reference.prev.data += text;
    else insertBefore(parent, newText(text), reference);
  },
  adoptAttributes({ attribs }, attributes) {
    for (const { name, value } of attributes) attribs[name] ??= value;
  },
};

/** Builds the tree that parse5's own adapter for domhandler does, from lean nodes and within a budget. */
export function leanAdapter(budget: Budget): TreeAdapter<Nodes> {
  const paidSteps: Partial<TreeAdapter<Nodes>> = {
    createElement(name, namespace, attributes) {
      budget.spendNodes(1 + attributes.length);
      const element = newElement(name, namespace, newAttributes());
      for (const attribute of attributes) setAttribute(element, attribute);
      return element;
    },
    getAttrList({ attributes }) {
      for (const { value } of attributes) budget.spendSteps(STEPS_PER_ATTRIBUTE + stepsToRead(value));
      return attributes;
    },
    // Above a fragment's context, parse5 also asks the name of the document.
    getTagName({ name = '' }) {
      budget.spendSteps(stepsToRead(name));
      return name;
    },
  };
  return Object.assign(Object.create(FREE_STEPS) as TreeAdapter<Nodes>, paidSteps);
}
