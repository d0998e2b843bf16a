import type { Element } from 'domhandler';
import { isUnread, wordSet } from '../tree.js';

/**
 * What an element's markup says of it. `absent` is never article text. `aside` is probably not, but such a class is
 * also put on wrappers of the whole page ("has-sidebar"), so it is weighed against the text inside. `body` claims to
 * hold the article.
 */
export type Hint = 'absent' | 'aside' | 'body' | 'none';

const ABSENT_TAGS = wordSet('button select textarea input label noscript video audio object canvas dialog figcaption');
const ASIDE_TAGS = wordSet('nav aside footer header menu address');
const ASIDE_ROLES = wordSet(
  'navigation complementary banner contentinfo dialog alertdialog menu menubar search toolbar',
);
const ASIDE_PROPERTIES = wordSet('author datePublished dateModified headline caption comment keywords publisher');

const ASIDE_WORDS = wordSet(`
  ad ads adv adverts advert author authors banner bio byline comment comments consent cookie cookies copyright credit
  credits cta date dateline disclaimer disclosure footer gdpr legal login masthead menu meta metadata modal more nav
  navbar navigation next overlay pager pagination popular popup prev previous print promo promos rail rating replies
  reply respond share shares sharing signup social sponsor sponsored tag tags teaser timestamp toolbar tools tooltip
  trending widget gallery slideshow carousel pullquote header headline hidden`);
const ASIDE_STEMS =
  /advertis|breadcrumb|caption|newsletter|recirc|recommend|related|sidebar|subscri|comment(?!ar)|byline|readmore|sharebar|nocontent/;

const BODY_NAME =
  /(article|entry|post|story|news|blog)s? ?(body|content|text)|(body|content|text) ?(article|copy|text|body)/;
/** Classes that file a post under a topic, or state a feature of the page, and so do not name the element's role. */
const DESCRIPTIVE_CLASS = /^(tag|category|format|has|with|no|is|js-has)[-_]/;
const SCREEN_READER_CLASS = /(^|\s)(sr-only|screen-reader-text|visually-?hidden)(\s|$)/;
const HIDING_STYLE = /display: ?none|visibility: ?hidden/i;

/** The words of an element's class and id, split at hyphens and capitals. */
function nameWords({ attribs }: Element): string[] {
  const names = `${attribs.class ?? ''} ${attribs.id ?? ''}`
    .split(/\s+/)
    .filter((name) => !DESCRIPTIVE_CLASS.test(name));
  return (
    names
      .join(' ')
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .match(/[a-z]+/g) ?? []
  );
}

export function hintOf(element: Element): Hint {
  const { name, attribs } = element;
  if (isUnread(element) || ABSENT_TAGS.has(name) || SCREEN_READER_CLASS.test(attribs.class ?? '')) return 'absent';
  if (name === 'html' || name === 'body') return 'none';
  if (attribs.itemprop?.includes('articleBody')) return 'body';
  const hidden = 'hidden' in attribs || attribs['aria-hidden'] === 'true' || HIDING_STYLE.test(attribs.style ?? '');
  if (hidden || ASIDE_TAGS.has(name) || ASIDE_ROLES.has(attribs.role ?? '')) return 'aside';
  if (ASIDE_PROPERTIES.has(attribs.itemprop ?? '')) return 'aside';
  if (!attribs.class && !attribs.id) return 'none';

  const words = nameWords(element);
  const phrase = words.join(' ');
  if (words.some((word) => ASIDE_WORDS.has(word)) || ASIDE_STEMS.test(phrase)) return 'aside';
  return BODY_NAME.test(phrase) ? 'body' : 'none';
}
