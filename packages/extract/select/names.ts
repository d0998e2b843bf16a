import type { Element } from 'domhandler';
import type { XmlSpec } from '../../contracts/extraction-spec.js';
import { attributeOf } from '../tree.js';
import { localNameOf, namespaceOfPrefix, prefixOf } from '../xml/parse.js';

/** The namespace of each prefix that a spec's selectors use. */
export type Namespaces = ReadonlyMap<string, string>;

export function namespacesOf(xml: XmlSpec | undefined): Namespaces {
  return new Map(Object.entries(xml?.namespaces ?? {}));
}

export type NameTest = (name: string, namespace: () => string | undefined) => boolean;

/** A prefix in the map stands for its namespace. Any other is matched as the document writes it. `*` is any. */
export function prefixedNameTest(prefix: string, local: string, namespaces: Namespaces): NameTest {
  const uri = namespaces.get(prefix);
  return (name, namespace) => {
    if (local !== '*' && localNameOf(name) !== local) return false;
    return prefix === '*' || (uri === undefined ? prefixOf(name) === prefix : namespace() === uri);
  };
}

export function namespaceOfAttribute(element: Element, name: string): string | undefined {
  return name.includes(':') ? namespaceOfPrefix(element, prefixOf(name)) : undefined;
}

/** Reads an attribute by the name in a spec: with a mapped prefix, or, in HTML, in any letter case. */
export function readAttribute(
  element: Element,
  name: string,
  isXml: boolean,
  namespaces: Namespaces,
): string | undefined {
  const prefix = prefixOf(name);
  if (!isXml) {
    const value = attributeOf(element, name);
    if (value !== undefined) return value;
    // The HTML parser files `xlink:href` under `href`, and gives SVG's `viewBox` its capital.
    const wanted = (prefix === 'xlink' ? localNameOf(name) : name).toLowerCase();
    if (element.namespace?.endsWith('xhtml')) return attributeOf(element, wanted);
    return Object.entries(element.attribs).find(([key]) => key.toLowerCase() === wanted)?.[1];
  }
  if (prefix !== '*' && !namespaces.has(prefix)) return attributeOf(element, name);
  const matches = prefixedNameTest(prefix, localNameOf(name), namespaces);
  return Object.entries(element.attribs).find(([key]) => matches(key, () => namespaceOfAttribute(element, key)))?.[1];
}
