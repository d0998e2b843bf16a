// What an element must have to match a selector, so that only those which have it are built and tried.
import { AttributeAction, isTraversal, SelectorType, type AttributeSelector, type Selector } from 'css-what';
import type { Element } from 'domhandler';
import type { AttributeClue } from '../element-index.js';
import { NameSet } from '../html/names.js';
import type { Page } from '../page.js';

const lastCompoundOf = (tokens: Selector[]): Selector[] => tokens.slice(tokens.findLastIndex(isTraversal) + 1);

const nameIn = (compound: Selector[]): string | undefined =>
  compound.find((token) => token.type === SelectorType.Tag)?.name;

const needsAttribute = (token: Selector): token is AttributeSelector =>
  token.type === SelectorType.Attribute && token.action !== AttributeAction.Not && /^[a-z-]+$/.test(token.name);

function clueIn(compound: Selector[]): AttributeClue | undefined {
  const token = compound.find(needsAttribute);
  // Many other attributes match in any letter case.
  const isExact = token?.ignoreCase !== true && (token?.name === 'class' || token?.name === 'id');
  return token && { name: token.name, part: isExact ? token.value : '' };
}

/** Null unless every selector of the list gives one. */
function ofEach<Found>(list: Selector[][], find: (compound: Selector[]) => Found | undefined): Found[] | null {
  const found = list.flatMap((tokens) => find(lastCompoundOf(tokens)) ?? []);
  return found.length === list.length ? found : null;
}

/** Gives, in document order, some of a page's elements among which are all that match the list. */
export function compileCandidates(list: Selector[][]): (page: Page) => Element[] {
  const [names, clues] = [ofEach(list, nameIn), ofEach(list, clueIn)];
  if (!names && !clues) return (page) => page.elements.all;
  const nameSet = new NameSet(names);
  return (page) => page.elements.named(nameSet, clues);
}
