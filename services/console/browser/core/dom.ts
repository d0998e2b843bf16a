// Elements are made from names and text, never from markup, so scraped text cannot become anything but text.

export type Child = Node | string | false | null | undefined | Child[];

type Listener = (event: Event) => unknown;

/** A function is a listener, as in `click`. `key` names an element among its siblings from one update to the next. */
export type Attributes = Record<string, string | number | boolean | null | undefined | Listener>;

const listeners = new WeakMap<EventTarget, Map<string, Listener>>();

function dispatch(this: Element, event: Event): void {
  listeners.get(this)?.get(event.type)?.(event);
}

function listen(element: Element, byType: Map<string, Listener>): void {
  listeners.set(element, byType);
  for (const type of byType.keys()) element.addEventListener(type, dispatch);
}

function nodesOf(child: Child): Node[] {
  if (Array.isArray(child)) return child.flatMap(nodesOf);
  if (!child) return [];
  return [typeof child === 'string' ? new Text(child) : child];
}

function fill<Made extends Element>(element: Made, attributes: Attributes, children: Child[]): Made {
  const byType = new Map<string, Listener>();
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') byType.set(name, value);
    else if (value === false || value === null || value === undefined) continue;
    else element.setAttribute(name === 'key' ? 'data-key' : name, value === true ? '' : String(value));
  }
  if (byType.size > 0) listen(element, byType);
  for (const node of nodesOf(children)) element.append(node);
  return element;
}

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

function holdsSelectionEdge(node: Node): boolean {
  const selection = getSelection();
  return selection?.type === 'Range' && (selection.anchorNode === node || selection.focusNode === node);
}

function update(shown: Node, wanted: Node): void {
  if (!(shown instanceof Element && wanted instanceof Element)) {
    // A figure that is being copied stands still.
    if (shown.nodeValue !== wanted.nodeValue && !holdsSelectionEdge(shown)) shown.nodeValue = wanted.nodeValue;
    return;
  }
  for (const name of shown.getAttributeNames()) {
    // Whether a <details> is open is the reader's choice.
    if (name !== 'open' && !wanted.hasAttribute(name)) shown.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
  }
  listen(shown, listeners.get(wanted) ?? new Map());
  updateChildren(shown, [...wanted.childNodes]);
}

/** Nodes without a key are told apart by their place among those of the same name and first class. */
function byIdentity(nodes: Node[]): Map<string, Node> {
  const counts = new Map<string, number>();
  return new Map(
    nodes.map((node) => {
      const key = node instanceof Element ? (node.getAttribute('data-key') ?? node.classList[0]) : '';
      const kind = `${node.nodeName} ${key}`;
      const nth = counts.get(kind) ?? 0;
      counts.set(kind, nth + 1);
      return [`${nth} ${kind}`, node];
    }),
  );
}

function updateChildren(parent: Element, children: Node[]): void {
  const shown = byIdentity([...parent.childNodes]);
  const wanted = byIdentity(children);
  for (const [identity, node] of shown) if (!wanted.has(identity)) parent.removeChild(node);
  let next = parent.firstChild;
  for (const [identity, node] of wanted) {
    const kept = shown.get(identity);
    if (kept && kept !== node) update(kept, node);
    if (kept && kept === next) next = next.nextSibling;
    else parent.insertBefore(kept ?? node, next);
  }
}

/** Changes only what differs, so that focus, selection and scroll positions outlive the update. */
export function show(parent: Element, content: Child): void {
  const focused = document.activeElement;
  const nearby = focused?.parentElement?.closest<HTMLElement>('[tabindex]');
  updateChildren(parent, nodesOf(content));
  if (!(focused instanceof HTMLElement) || focused === document.activeElement) return;
  // Moving an element drops its focus. One that has gone leaves the keyboard close to where it was.
  ([focused, nearby].find((element) => element?.isConnected) ?? byId('main')).focus({ preventScroll: true });
}
