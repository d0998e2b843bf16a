/* global document, HTMLSlotElement, XMLSerializer */

/**
 * The document as HTML, with each open shadow root's content in its host and each slot filled. The copy is made in a
 * document without a window, where nothing loads and no custom element runs. `html` is null past `maxLength`.
 *
 * A frame with the attribute `frameMark` is followed by a comment that stands for its content. With `isFrame` only the
 * body is given, with absolute links, since it is to stand in another document. With `isState` the text of styles
 * and of scripts other than data is left out, since it would be kept again at every step.
 */
export default function serialize({ maxLength, frameMark, isFrame, isState }) {
  function childrenOf(node) {
    if (node.shadowRoot) return [...node.shadowRoot.childNodes, ...[...node.childNodes].filter((n) => !n.assignedSlot)];
    // With scripts on, what it holds is unparsed text that nobody sees.
    if (node.localName === 'noscript') return [];
    if (isState && /^(?:style|script)$/.test(node.localName) && !/json/.test(node.type)) return [];
    return [...node.childNodes];
  }

  function makeLinksAbsolute(node, copy) {
    for (const name of ['href', 'src', 'action', 'poster']) {
      if (node.hasAttribute?.(name) && typeof node[name] === 'string') copy.setAttribute(name, node[name]);
    }
  }

  const inert = document.implementation.createHTMLDocument('');
  const holder = inert.createElement('div');
  const roots = isFrame && document.body ? childrenOf(document.body) : [document.documentElement];
  const pending = roots.flatMap((root) => (root ? [[root, holder]] : [])).reverse();
  while (pending.length > 0) {
    const [node, parent] = pending.pop();
    let children = childrenOf(node);
    let copy = parent;
    if (node instanceof HTMLSlotElement && node.getRootNode() !== document) {
      if (node.assignedNodes().length > 0) children = node.assignedNodes();
    } else if (frameMark && node.localName === 'frameset') {
      // A parser drops all that a frameset holds but its frames.
      copy = parent.appendChild(inert.createElement('div'));
    } else {
      // A template's content is not among its children, and comes only with a deep copy.
      copy = parent.appendChild(inert.importNode(node, node.localName === 'template'));
      if (node.localName === 'template') children = [];
      // Some frameworks mirror what was typed in the attribute.
      if (node.localName === 'input' && node.type === 'password') copy.removeAttribute('value');
      if (isFrame) makeLinksAbsolute(node, copy);
      if (frameMark && copy.hasAttribute?.(frameMark)) {
        parent.append(inert.createComment(`${frameMark} ${copy.getAttribute(frameMark)}`));
        copy.removeAttribute(frameMark);
      }
    }
    for (const child of children.reverse()) pending.push([child, copy]);
  }

  const doctype = document.doctype && !isFrame ? new XMLSerializer().serializeToString(document.doctype) : '';
  const html = doctype + holder.innerHTML;
  return { url: document.URL, html: html.length > maxLength ? null : html };
}
