import type { Element } from 'domhandler';
import type { Prose } from './locate.js';
import type { Box } from './measure.js';

/** The elements inside the article's box that are not part of its text. */
export function clutterIn(article: Box, weights: Map<Box, Prose>): Set<Element> {
  const clutter = new Set<Element>();
  const whole = weights.get(article)!.total;
  const pending = [...article.children];
  for (let box = pending.pop(); box; box = pending.pop()) {
    const prose = weights.get(box)!;
    const { name } = box.element;
    const drop =
      prose.total <= whole * 0.5 &&
      (box.hint === 'aside' || name === 'h1' || name === 'form' || (box.isBlock && box.linkLength > box.length * 0.7));
    if (drop) clutter.add(box.element);
    else for (const child of box.children) pending.push(child);
  }
  return clutter;
}
