import type { Element } from 'domhandler';
import { isUnread, tokens, wordSet } from '../tree.js';

/**
 * What an element's markup says of it:
 * - `absent`: never article text.
 * - `foreign`: another text, such as readers' comments or other stories, which may be longer than the article.
 * - `aside`: page furniture. Such a name is also put on wrappers of the whole page ("sidebar-left"), so it is weak.
 * - `body`: claims to hold the article.
 */
export type Hint = 'absent' | 'foreign' | 'aside' | 'body' | 'none';

const ABSENT_TAGS = wordSet('button select textarea input label video audio object canvas dialog figcaption');
const FOREIGN_TAGS = wordSet('nav aside footer');
const ASIDE_TAGS = wordSet('header menu address noscript');
const FOREIGN_ROLES = wordSet('navigation complementary contentinfo dialog alertdialog menu menubar search toolbar');
const ASIDE_PROPERTIES = wordSet('author datePublished dateModified headline caption comment keywords publisher');

const FOREIGN_NAME = /comment(?!ar[yi])|disqus|\brepl(y|ies)\b|related|recirc|recommend|footer|cookie|consent|gdpr/;
const ASIDE_WORDS = wordSet(`
  ad ads adv advert adverts author authors banner bio byline carousel copyright credit credits cta date dateline
  disclaimer disclosure gallery header headline hidden login masthead menu meta metadata modal more nav navbar
  navigation next overlay pager pagination popular popup prev previous print promo promos pullquote rail rating respond
  share shares sharing signup slideshow social sponsor sponsored tag tags teaser timestamp toolbar tools tooltip
  trending widget`);
const ASIDE_NAME = /advertis|breadcrumb|caption|newsletter|sidebar|subscri(be|ption)\b|readmore|sharebar|nocontent/;
const BODY_NAME =
  /(article|entry|post|story|news|blog)s? ?(body|content|text)$|^(body|content) ?(article|copy|text|body)$/;

/** Classes that file a post under a topic, or state a feature of the page, and so do not name the element's role. */
const DESCRIPTIVE_CLASS = /^(tag|category|format|no|is|not)[-_]|(^|[-_])(has|with|without)[-_]|[-_](enabled|open)$|:/;
const SCREEN_READER_CLASS = /(^|\s)(sr-only|screen-reader-text|visually-?hidden)(\s|$)/;
const HIDING_STYLE = /display: ?none|visibility: ?hidden/i;

export const isHidden = ({ attribs }: Element): boolean =>
  'hidden' in attribs || attribs['aria-hidden'] === 'true' || HIDING_STYLE.test(attribs.style ?? '');

export const isAbsent = (element: Element): boolean =>
  isUnread(element) || ABSENT_TAGS.has(element.name) || SCREEN_READER_CLASS.test(element.attribs.class ?? '');

function hintOfName(name: string): Hint {
  if (DESCRIPTIVE_CLASS.test(name)) return 'none';
  const spaced = name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase();
  const words = spaced.match(/[a-z]+/g) ?? [];
  const phrase = words.join(' ');
  if (FOREIGN_NAME.test(phrase)) return 'foreign';
  if (words.some((word) => ASIDE_WORDS.has(word)) || ASIDE_NAME.test(phrase)) return 'aside';
  return BODY_NAME.test(phrase) ? 'body' : 'none';
}

export function hintOf(element: Element): Hint {
  const { name, attribs } = element;
  if (isAbsent(element)) return 'absent';
  if (name === 'html' || name === 'body' || name === 'main') return 'none';
  if (attribs.itemprop?.includes('articleBody')) return 'body';
  if (FOREIGN_TAGS.has(name) || FOREIGN_ROLES.has(attribs.role ?? '')) return 'foreign';
  if (isHidden(element) || ASIDE_TAGS.has(name) || ASIDE_PROPERTIES.has(attribs.itemprop ?? '')) return 'aside';

  // A heading's id is made from its words, and so is that of the section which it opens.
  const idIsTitle = /^(h\d|section)$/.test(name) && attribs.id !== 'comments';
  const hints = [...tokens(attribs.class), ...tokens(idIsTitle ? '' : attribs.id)].map(hintOfName);
  return (['body', 'foreign', 'aside'] as const).find((hint) => hints.includes(hint)) ?? 'none';
}
