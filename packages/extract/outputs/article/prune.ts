import { oneLine, wordSet } from '../tree.js';
import { isHidden } from './hints.js';
import type { Location } from './locate.js';
import { contains, isHeading, linkShare, type Box } from './measure.js';

const MAX_CAPTION_LENGTH = 250;
const MAX_TITLE_LENGTH = 120;
const MAX_NOTICE_LENGTH = 300;
/** Inside these, a short line or a bare link is content. */
const STRUCTURED_TAGS = wordSet('blockquote pre table');
const LAYOUT_TAGS = wordSet('div section center');

const LABEL =
  /^\W{0,3}(advert(isement)?s?|ads?|sponsored|anzeige|publicidade?|publicité|pubblicità|comments?|share|loading|tags?)\W{0,3}$/i;
const POINTER =
  /^\W{0,3}(read (more|also|next)|see (also|more)|also (read|see)|related|related \w{1,10}|more|watch|tags|don.t miss)\s?[:|»>–—-]/i;
/** Only as an order at the start of a sentence: a story may well say that people sign up for something. */
const APPEAL =
  /(^|[.!?] )(please |you can )?(sign up|subscribe|click here|share (this|it)|(follow|like) [^.]{1,50} on (twitter|facebook|instagram))\b/i;

/** A manual may tell its reader to subscribe to a topic. An appeal names the site's own channels. */
const OWN_CHANNEL =
  /\b(our (\w+ \w+ |\w+ |)(letter|channel|podcast|list|magazine|blog|e-?mails?)|us\b|newsletters?|inbox|twitter|facebook|instagram|youtube|share this (article|story|post|page)|share (this|it)\W{0,3}$)/i;
/** Prose under these names is set apart from the text on purpose. */
const SET_APART_NAME =
  /caption|credit|quote|advert|sponsor|promo|\bads?\b|\bbio\b|author|newsletter|subscri|disclaimer|disclosure|comment|teaser|hidden/;

/** Where a box stands in the article. */
interface Place {
  /** The nearest block round it. */
  block: Box;
  following?: Box;
  structured: boolean;
  illustration: boolean;
}

const isLinkList = (box: Box): boolean =>
  box.linkLength > box.length * 0.7 && box.prose < box.length * 0.15 && box.ownLength - box.ownLinkLength < 50;

/** A line that speaks of the site, and not of the story. */
export function isNotice(box: Box): boolean {
  if (box.ownLength === 0 || box.length > MAX_NOTICE_LENGTH) return false;
  const text = oneLine(box.ownText);
  const isAppeal =
    APPEAL.test(text) &&
    (OWN_CHANNEL.test(text) ||
      box.controls > 0 ||
      (box.links > 0 && (linkShare(box) > 0.5 || /\b(here|our)\b/i.test(text))));
  return LABEL.test(text) || (box.links > 0 && POINTER.test(text)) || isAppeal;
}

/** An address that is spelled out was written by the author; a template labels its links. */
const isSpelledOutLink = (box: Box): boolean => box.links === 1 && /https?:\/\/|www\./.test(box.ownText);

/** A picture with its caption and credit. */
function isIllustration(box: Box): boolean {
  const { name, attribs } = box.element;
  if (box.exhibits > 0) return false;
  if (name === 'figure') return true;
  if (box.images === 0 || !LAYOUT_TAGS.has(name) || box.children.some(isHeading)) return false;
  return /caption/i.test(attribs.class ?? '') || (box.length < MAX_CAPTION_LENGTH && box.ownLength === 0);
}

function isInlineClutter(box: Box, { block, structured }: Place): boolean {
  if (isHidden(box.element) || box.element.name === 'noscript') return true;
  if (structured || (isHeading(block) && box.length === block.length)) return false;
  const isLinkCard = box.links > 2 && box.linkLength > box.length * 0.9 && box.images > 0;
  if (isLinkCard) return true;
  // Within a sentence, a name marked "author" or a word marked "tag" is still part of the sentence.
  const inSentence = block.ownProse > 0 && box.length < 40 && block.ownLength > box.length * 2;
  return (box.hint === 'aside' || box.hint === 'foreign') && !inSentence;
}

function opensText(title: Box, following: Box | undefined): boolean {
  let heading: Box | undefined = title;
  while (heading && !isHeading(heading)) heading = heading.children.find((child) => child.headings > 0);
  if (heading?.length !== title.length || following?.hint !== 'none') return false;
  return following.prose > 0 || following.exhibits > 0 || (following.length > 0 && following.linkLength === 0);
}

/** Code, or plain paragraphs amid others, with nothing but a word in a class against them. */
function belongsDespiteName(box: Box, following: Box | undefined): boolean {
  if (!/^(div|p|section)$/.test(box.element.name) || box.element.attribs.role || isHidden(box.element)) return false;
  if (box.children.some((child) => child.element.name === 'pre' && child.length > box.length / 4)) return true;
  const isPlainProse =
    box.links + box.images + box.controls === 0 &&
    box.prose > Math.max(box.hint === 'foreign' ? 80 : 30, box.length * 0.7);
  return isPlainProse && !SET_APART_NAME.test(box.names) && following?.hint === 'none' && following.prose > 0;
}

function isBlockClutter(box: Box, { structured, following }: Place): boolean {
  const { name } = box.element;
  // Embedded posts are quoted by the story, although their wrappers are called "social" or "widget".
  const quotes = box.exhibits > 0 && /embed|tweet|twitter|instagram/i.test(box.element.attribs.class ?? '');
  // Whatever a heading and its wrapper are called, the text that follows shows that it titles a section.
  const isTitle = box.headings === 1 && box.length < MAX_TITLE_LENGTH && box.prose === 0 && box.linkLength === 0;
  if (isTitle && opensText(box, following) && !isHidden(box.element)) return false;
  if (box.hint !== 'none' && belongsDespiteName(box, following)) return false;
  if (box.hint === 'foreign') return !structured;
  if (box.hint === 'aside') return !quotes && (!structured || isHidden(box.element));
  if (structured || box.exhibits > 0) return false;
  if (name === 'form' || isNotice(box)) return true;
  const titlesSection = isHeading(box) && box.length < 50 && (following?.prose ?? 0) > 0;
  return isLinkList(box) && name !== 'li' && !titlesSection && !isSpelledOutLink(box);
}

const isScrap = (box: Box): boolean =>
  isHeading(box) || (LAYOUT_TAGS.has(box.element.name) && !/[.!?]$/.test(box.ownText.trim()));

/** What stands before the headline, and headings and scraps that no text follows. */
function fringe(kept: Box[], article: Box, headline: Box | undefined): Box[] {
  const lastText = kept.findLast((box) => box.ownProse > 0 || (box.ownLength > 0 && !isScrap(box)));
  const lateScraps = kept.filter((box) => lastText && box.index > lastText.lastIndex && box.ownLength > 0);
  if (!headline || !contains(article, headline)) return lateScraps;
  const early = kept.filter((box) => box.lastIndex < headline.index);
  const earlyProse = early.reduce((sum, box) => sum + box.ownProse, 0);
  return [...lateScraps, headline, ...(earlyProse < article.prose * 0.2 ? early : [])];
}

/** The boxes inside the article's box that are not part of its text. */
export function clutterIn({ article, core }: Location, headline: Box | undefined): Box[] {
  const clutter: Box[] = [];
  const kept: Box[] = [];
  const pending: [Box, Place][] = [[article, { block: article, structured: false, illustration: false }]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [box, place] = next;
    // Whatever it looks like, a box with much of the text in it stays.
    const isMinor = !contains(box, core) && (box.hint === 'foreign' || box.prose <= core.prose * 0.5);
    const illustration = place.illustration || (isMinor && isIllustration(box));
    const isClutter = box.isBlock ? isBlockClutter(box, place) : isInlineClutter(box, place);
    const isPicture = illustration && box.images > 0 && box.ownLength === 0 && box.linkLength === 0;
    const isCaption = illustration && box.images === 0;
    if (isMinor && (isCaption || (isClutter && !isPicture))) {
      clutter.push(box);
      continue;
    }
    kept.push(box);
    const block = box.isBlock ? box : place.block;
    const structured = place.structured || (isMinor && STRUCTURED_TAGS.has(box.element.name));
    let following: Box | undefined;
    for (const child of box.children.toReversed()) {
      pending.push([child, { block, following, structured, illustration }]);
      if (child.length > 0) following = child;
    }
  }
  return [...clutter, ...fringe(kept, article, headline)];
}
