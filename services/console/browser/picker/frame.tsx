import { useEffect, useId, useRef, useState } from 'preact/hooks';
import type { Marks, ShownPage } from '../../../../packages/contracts/pointing.js';
import { clip } from '../core/format.js';
import type { View } from '../parts/widgets.js';
import { drawPage, markPage, stylePage } from './copy.js';

export interface Target {
  element: number;
  text: string;
  isLink: boolean;
}

interface FrameProps {
  page: ShownPage;
  styles: string[];
  marks: Marks | undefined;
  pick(target: Target): void;
}

const STEPS: Partial<Record<string, number>> = {
  ArrowDown: 1,
  ArrowUp: -1,
  ArrowRight: 1,
  ArrowLeft: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

const isLink = (element: Element): boolean => element.closest('[data-link]') !== null;

const textOf = (element: Element): string =>
  clip(
    (element.localName === 'img' ? `Image ${element.getAttribute('alt') ?? ''}` : (element.textContent ?? ''))
      .replace(/\s+/g, ' ')
      .trim(),
    80,
  );

function holdsValue(element: Element): boolean {
  const hasText = [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.nodeValue?.trim());
  const isIcon = element.hasAttribute('data-link') && !element.textContent?.trim();
  return (hasText || isIcon || element.localName === 'img') && element.getClientRects().length > 0;
}

/** Scrolls the frame alone. `scrollIntoView` would move the console too. */
function reveal(element: Element): void {
  const view = element.ownerDocument.defaultView!;
  const { top, left } = element.getBoundingClientRect();
  const isOut = top < 0 || top > view.innerHeight * 0.6;
  view.scrollBy(left < 0 || left > view.innerWidth - 40 ? left - 40 : 0, isOut ? top - view.innerHeight / 4 : 0);
}

/** A page's copy, in which a click or the keyboard picks an element. It shows one page: give it a key. */
export function Frame({ page, styles, marks, pick }: FrameProps): View {
  const id = useId();
  const box = useRef<HTMLDivElement>(null);
  const [copy, setCopy] = useState<{ frame: Document; elements: HTMLElement[] }>();
  const [spoken, setSpoken] = useState('');
  const { current: state } = useRef({ pick, cursor: undefined as HTMLElement | undefined, isUsed: false });
  state.pick = pick;

  function moveCursor(to: HTMLElement | undefined): void {
    state.cursor?.removeAttribute('data-cursor');
    state.cursor = to;
    to?.setAttribute('data-cursor', '');
  }

  function pickAt(element: HTMLElement, elements: HTMLElement[]): void {
    state.isUsed = true;
    box.current?.focus({ preventScroll: true });
    const number = elements.indexOf(element);
    if (number >= 0) state.pick({ element: number, text: textOf(element), isLink: isLink(element) });
  }

  function onLoad({ currentTarget: { contentDocument: frame } }: { currentTarget: HTMLIFrameElement }): void {
    if (!frame) return;
    const elements = drawPage(frame, page);
    frame.addEventListener('mouseover', ({ target }) => moveCursor(target as HTMLElement));
    // The keyboard stays with the console.
    frame.addEventListener('mousedown', (event) => event.preventDefault());
    frame.addEventListener('click', ({ target }) => pickAt(target as HTMLElement, elements));
    setCopy({ frame, elements });
  }

  useEffect(() => copy && stylePage(copy.frame, styles), [copy, styles]);
  useEffect(() => copy && marks && markPage(copy.elements, marks), [copy, marks]);
  const firstRow = marks?.rows[0] ?? -1;
  useEffect(() => {
    const first = copy?.elements[firstRow];
    if (first && !state.isUsed) reveal(first);
  }, [copy, styles, firstRow]);

  function onKeyDown(event: KeyboardEvent): void {
    const { key } = event;
    const step = STEPS[key];
    if (!copy || event.altKey || event.ctrlKey || event.metaKey || (!step && key !== 'Enter' && key !== ' ')) return;
    event.preventDefault();
    const { elements } = copy;
    if (!step) return state.cursor && pickAt(state.cursor, elements);
    const from = state.cursor ? elements.indexOf(state.cursor) : firstRow - 0.5;
    const wantsLink = key === 'ArrowLeft' || key === 'ArrowRight';
    const ahead = elements.filter(
      (element, number) => (number - from) * step > 0 && (!wantsLink || isLink(element)) && holdsValue(element),
    );
    const next = step > 0 ? ahead.slice(0, step).at(-1) : ahead.slice(step)[0];
    if (!next) return;
    state.isUsed = true;
    moveCursor(next);
    reveal(next);
    setSpoken(`${textOf(next)}${isLink(next) ? ', a link' : ''}`);
  }

  return (
    <>
      <p class="hint" id={id}>
        Click a value to make it a field, or a link to follow it. By keyboard, ↑ and ↓ go through the values, ← and →
        through the links, and Enter picks.
      </p>
      <div
        class="frame"
        ref={box}
        tabindex={0}
        role="application"
        aria-label="Pick from the page"
        aria-describedby={id}
        onKeyDown={onKeyDown}
      >
        <iframe src="frame" sandbox="allow-same-origin" title="A copy of the page" tabindex={-1} onLoad={onLoad} />
      </div>
      <p class="unseen" aria-live="polite">
        {spoken}
      </p>
    </>
  );
}
