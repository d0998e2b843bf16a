// The CSS selectors that could stand for an element, and a way to try them.
import type { AnyNode, Element } from 'domhandler';
import { wordSet } from '../outputs/tree.js';
import type { Page } from '../page.js';
import { compileCss, type CssQuery } from '../select/css.js';
import { STYLE_COST, type Marker } from '../outline/markers.js';
import type { Box } from '../outline/index.js';

export interface Selector {
  css: string;
  /** Lower for one that relies more on meaning and less on position. */
  cost: number;
}

export type Select = (css: string, scope?: AnyNode, limit?: number) => Element[];

const MEANINGFUL_TAGS = wordSet('h1 h2 h3 h4 h5 h6 time address article main img blockquote figcaption cite');
const MAX_ANCHORS = 4;
const MAX_PATH_STEPS = 40;
const POSITION_COST = 2;

/** Runs selectors on a page, compiling each once. */
export function selectIn(page: Page): Select {
  const compiled = new Map<string, CssQuery>();
  return (css, scope = page.document, limit = Infinity) => {
    if (!compiled.has(css)) compiled.set(css, compileCss(css, new Map()));
    return compiled.get(css)!.select(scope, page, limit);
  };
}

export const tagSelector = ({ tag }: Box): string => (/^[a-z][\w-]*$/i.test(tag) ? tag : tag.replace(/\W/g, '\\$&'));

const hasNamesakes = (box: Box): boolean =>
  box.position > 1 || Boolean(box.parent?.children.some((other) => other !== box && other.tag === box.tag));

function namesOf(box: Box, isUsable: (marker: Marker) => boolean): Selector[] {
  const tag = { css: tagSelector(box), cost: box.tag === 'h1' ? 0.9 : MEANINGFUL_TAGS.has(box.tag) ? 1.6 : 3 };
  return [...box.markers.filter(isUsable).slice(0, 4), tag].sort((a, b) => a.cost - b.cost);
}

/**
 * Ways to name `box` from inside `scope`, or from the document, best first. The last resort is its path by position.
 * None is sure to match `box` alone, or first: the caller tries them.
 */
export function selectorsFor(box: Box, scope: Box | null, isUsable = (_: Marker): boolean => true): Selector[] {
  const own = namesOf(box, isUsable);
  const found = own.flatMap((name) =>
    /^[.[]/.test(name.css) ? [name, { css: tagSelector(box) + name.css, cost: name.cost + 0.3 }] : [name],
  );
  // From the ancestor in hand down to the box: by tags alone, and by position.
  let [loose, exact] = [own[0]!, { css: '', cost: 0 }];
  let anchors = 0;
  for (let step = box, steps = 0; steps < MAX_PATH_STEPS; step = step.parent, steps++) {
    const position = hasNamesakes(step) ? `:nth-of-type(${step.position})` : '';
    const stepCost = (position ? POSITION_COST : 0) + 0.3;
    exact = { css: ` > ${tagSelector(step)}${position}${exact.css}`, cost: exact.cost + stepCost };
    loose = { css: step === box ? ` > ${loose.css}` : ` > ${tagSelector(step)}${loose.css}`, cost: loose.cost + 0.3 };
    if (step.parent === scope || !step.parent || step.parent.tag === 'html') {
      for (const { css, cost } of [loose, { ...exact, cost: exact.cost + 3 }]) {
        found.push({ css: scope ? `:scope${css}` : css.slice(3), cost: cost + 1 });
      }
      break;
    }
    const names = namesOf(step.parent, isUsable).filter(({ cost }) => cost < 3 || (cost === STYLE_COST && steps === 0));
    if (names.length === 0 || anchors++ >= MAX_ANCHORS) continue;
    for (const anchor of names.slice(0, 2)) {
      const cost = 0.3 + anchor.cost / 2 + anchors / 10;
      // Under a named ancestor, a bare tag says nearly as much as a name.
      for (const name of own.slice(0, 2)) {
        found.push({ css: `${anchor.css} ${name.css}`, cost: cost + Math.min(name.cost, 1.7 + name.cost / 10) });
      }
      found.push({ css: anchor.css + loose.css, cost: cost + loose.cost });
      found.push({ css: anchor.css + exact.css, cost: cost + exact.cost + 2.5 });
    }
  }
  const sorted = found.sort((a, b) => a.cost - b.cost);
  return sorted.filter(({ css }, place) => sorted.findIndex((other) => other.css === css) === place);
}
