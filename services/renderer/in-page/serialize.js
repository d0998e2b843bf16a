/* global document, HTMLSlotElement, XMLSerializer */

/**
 * The document as HTML, with each open shadow root's content in its host and each slot filled. The copy is made in a
 * document without a window, where nothing loads and no custom element runs. `html` is null past `maxLength`.
 */
export default function serialize({ maxLength }) {
  function childrenOf(node) {
    if (node.shadowRoot) return [...node.shadowRoot.childNodes, ...[...node.childNodes].filter((n) => !n.assignedSlot)];
    // With scripts on, what it holds is unparsed text that nobody sees.
    if (node.localName === 'noscript') return [];
    return [...node.childNodes];
  }

  const inert = document.implementation.createHTMLDocument('');
  const holder = inert.createElement('div');
  const pending = document.documentElement ? [[document.documentElement, holder]] : [];
  while (pending.length > 0) {
    const [node, parent] = pending.pop();
    let children = childrenOf(node);
    let copy = parent;
    if (node instanceof HTMLSlotElement && node.getRootNode() !== document) {
      if (node.assignedNodes().length > 0) children = node.assignedNodes();
    } else {
      // A template's content is not among its children, and comes only with a deep copy.
      copy = parent.appendChild(inert.importNode(node, node.localName === 'template'));
      if (node.localName === 'template') children = [];
      // Some frameworks mirror what was typed in the attribute.
      if (node.localName === 'input' && node.type === 'password') copy.removeAttribute('value');
    }
    for (const child of children.reverse()) pending.push([child, copy]);
  }

  const doctype = document.doctype ? new XMLSerializer().serializeToString(document.doctype) : '';
  const html = doctype + holder.innerHTML;
  return { url: document.URL, html: html.length > maxLength ? null : html };
}
