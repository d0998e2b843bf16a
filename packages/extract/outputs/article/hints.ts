import type { AnyNode, Element } from 'domhandler';
import { isAnnotation } from '../notation.js';
import { isHeadingNode, isNamed, isUnread, shortText, tokens, wordSet } from '../tree.js';

/**
 * What an element's markup says of it:
 * - `foreign`: another text, such as readers' comments or other stories, which may be longer than the article.
 * - `aside`: page furniture. Such a name is also put on wrappers of the whole page ("sidebar-left"), so it is weak.
 * - `body`: claims to hold the article.
 */
export type Hint = 'foreign' | 'aside' | 'body' | 'none';

const ABSENT_TAGS = wordSet('button select textarea input label video audio object canvas dialog figcaption');
const FOREIGN_TAGS = wordSet('nav aside footer');
const ASIDE_TAGS = wordSet('header menu address noscript');
const FOREIGN_ROLES = wordSet('navigation complementary contentinfo dialog alertdialog menu menubar search toolbar');
const ASIDE_PROPERTIES = wordSet('author datePublished dateModified headline caption comment keywords publisher');

const FOREIGN_NAME = /comment(?!ar[yi])|disqus|\brepl(y|ies)\b|related|recirc|recommend|footer|consent|gdpr/;
const ASIDE_WORDS = wordSet(`
  ad ads adv advert adverts author authors banner bio byline carousel copyright credit credits cta date dateline
  disclaimer disclosure gallery header headline hidden login masthead menu meta metadata modal more nav navbar
  navigation next overlay pager pagination popular popup prev previous print promo promos pullquote rail rating respond
  share shares sharing signup slideshow social sponsor sponsored tag tags teaser timestamp toolbar tools tooltip
  trending widget`);
const ASIDE_NAME =
  /advertis|breadcrumb|caption|newsletter|sidebar|subscri(be|ption)\b|readmore|sharebar|nocontent|cookies? (banner|bar|notice|law|policy|settings)/;
const BODY_NAME =
  /(article|entry|post|story|news|blog)s? ?(body|content|text)$|^(body|content) ?(article|copy|text|body)$/;

/** Classes that file a post under a topic, or state a feature of the page, and so do not name the element's role. */
const DESCRIPTIVE_CLASS = /^(tag|category|format|no|is|not)[-_]|(^|[-_])(has|with|without)[-_]|[-_](enabled|open)$|:/;
const SCREEN_READER_CLASS = /(^|\s)(sr-only|screen-reader-text|visually-?hidden)(\s|$)/;
const CALLOUT_CLASS = /(\b|_)(note|tip|warning|caution|danger|admonition|callout)(\b|_)/;
const HIDING_STYLE = /display: ?none|visibility: ?hidden/i;

/** A closed tab is not hidden: a click shows it. */
export const isHidden = ({ attribs }: Element): boolean =>
  attribs.role !== 'tabpanel' &&
  attribs.hidden !== 'until-found' &&
  ('hidden' in attribs || attribs['aria-hidden'] === 'true' || HIDING_STYLE.test(attribs.style ?? ''));

/** The title of a section that folds is often a button. */
function titlesFold(element: Element): boolean {
  if (element.name !== 'button') return false;
  if (isHeadingNode(element.parent)) return shortText(element.parent!)?.trim() === shortText(element)?.trim();
  return (
    element.children.some(isHeadingNode) ||
    ('aria-expanded' in element.attribs && /[?？]\s*$/.test(shortText(element) ?? ''))
  );
}

export const isAbsent = (element: Element): boolean =>
  isUnread(element) ||
  isAnnotation(element) ||
  (ABSENT_TAGS.has(element.name) && !titlesFold(element)) ||
  SCREEN_READER_CLASS.test(element.attribs.class ?? '');

/** What an element is called: the words of its classes and id, with commas between the names, and their hint. */
export interface Naming {
  names: string;
  hint: Hint;
}

/** "siteNav_item" is "site nav item". */
const plainWords = (name: string): string =>
  (name.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? []).join(' ').toLowerCase();

/** A manual may have a section on comments too. That is a subsection of its text, and goes on in paragraphs. */
function isCommentSection({ name, attribs, children, parent }: Element): boolean {
  if (attribs.id !== 'comments') return false;
  const holdsProse = (nodes: AnyNode[] = []): boolean => nodes.some((node) => isNamed(node, 'p'));
  const isSubsection = isNamed(parent, 'section') || holdsProse(parent?.children);
  const hasOnlyText = !children.some(
    (node) => isNamed(node, 'form') || isNamed(node, 'article') || isNamed(node, 'ol'),
  );
  return !(name === 'section' && !attribs.class && isSubsection && holdsProse(children) && hasOnlyText);
}

/** `known` holds the namings of the page so far, most of whose elements repeat another's classes. */
export function namingOf(element: Element, known: Map<string, Naming>): Naming {
  const { name, attribs } = element;
  // A heading's id is made from its words, and so is that of the section which it opens.
  const hasRoleInId = attribs.id !== undefined && (isCommentSection(element) || !/^(h\d|section)$/.test(name));
  const written = hasRoleInId ? `${attribs.class ?? ''} ${attribs.id}` : (attribs.class ?? '');
  let naming = known.get(written);
  if (!naming) {
    const names = tokens(written)
      .filter((each) => !DESCRIPTIVE_CLASS.test(each))
      .map(plainWords);
    const hints = names.map(hintOfName);
    naming = {
      names: names.join(','),
      hint: (['body', 'foreign', 'aside'] as const).find((hint) => hints.includes(hint)) ?? 'none',
    };
    known.set(written, naming);
  }
  return naming;
}

/** Manuals put their notes and warnings in an `<aside>`. */
export const isCallout = ({ name, attribs }: Element): boolean =>
  name === 'aside' && (attribs.role === 'note' || CALLOUT_CLASS.test(attribs.class ?? ''));

export const asideWordIn = (names: string): string | undefined =>
  names.split(/[ ,]/).find((word) => ASIDE_WORDS.has(word));

function hintOfName(phrase: string): Hint {
  if (FOREIGN_NAME.test(phrase)) return 'foreign';
  if (asideWordIn(phrase) || ASIDE_NAME.test(phrase)) return 'aside';
  return BODY_NAME.test(phrase) ? 'body' : 'none';
}

export function hintOf(element: Element, naming: Naming): Hint {
  const { name, attribs } = element;
  if (name === 'html' || name === 'body' || name === 'main') return 'none';
  if (attribs.itemprop?.includes('articleBody')) return 'body';
  if (isCallout(element)) return 'none';
  if (FOREIGN_TAGS.has(name) || FOREIGN_ROLES.has(attribs.role ?? '')) return 'foreign';
  if (isHidden(element) || ASIDE_TAGS.has(name) || ASIDE_PROPERTIES.has(attribs.itemprop ?? '')) return 'aside';
  return naming.hint;
}
