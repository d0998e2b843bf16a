import { oneLine, wordSet } from '../tree.js';
import { isCallout, isHidden } from './hints.js';
import { isHeading, linkShare, type Box } from './measure.js';

const FRAME_TAGS = wordSet('nav aside footer menu');
const FRAME_ROLES = wordSet(
  'navigation banner complementary contentinfo dialog alertdialog menu menubar search toolbar',
);
/** Parts of a site, which stand on each of its pages. */
const FRAME_NAME =
  /footer|breadcrumb|cookies? (banner|bar|notice|law|policy|settings)|consent|gdpr|newsletter|\b(modal|dialog|popup|popover|drawer|flyout|offcanvas|mini ?cart|(sub|main|mega|top)?(nav|menu)|navbar|navigation|sidebar|pagination|pager|login|sign ?up|subscribe|toolbar|tooltip|skip|toc)\b/;
/** Those of them that may hold any amount of text. */
const WORDY_FRAME_NAME = /footer|modal|popup|dialog|drawer/;
const CONTROLS_NAME =
  /\b(share|sharing|social|filters?|facets?|refinements?|sort|search|cart|account|languages?|locale|actions?|btn|buttons?|dropdown|error|alert|ads?|advert\w*|announcement|swatch(es)?|compare|wishlist|author|byline)\b/;
const SUGGESTIONS_NAME = /related|recommend|upsell|cross ?sell|recently|\bsimilar\b/;
const SUGGESTIONS_TITLE =
  /^\W*(related\b|similar\b|recommended|you (may|might) |(customers|people) (who|also)|recently viewed|more from|from (our|the) blog|frequently bought|(latest|recent|popular) (posts|articles|news|blog))/i;
const REVIEWS_TITLE = /^\W*(customer |product |ratings (&|and) )?reviews\b/i;
const MAX_MENU_LINK_LENGTH = 22;
const MAX_TITLE_LENGTH = 50;
const MAX_BOXES_BEFORE_TITLE = 12;

const hasLittleProse = (box: Box): boolean => box.prose < box.length * 0.4;

/** The short line that a block starts with. */
function titleOf(box: Box): string {
  let first: Box | undefined = box.isBlock ? box : undefined;
  for (let depth = 0; first && first.ownLength === 0 && depth < MAX_BOXES_BEFORE_TITLE; depth++) {
    first = first.children.find((child) => child.length > 0);
  }
  return first && first.ownLength < Math.min(MAX_TITLE_LENGTH, box.length) ? oneLine(first.ownText) : '';
}

export function isDeclaredFrame({ element }: Box): boolean {
  const { name, attribs } = element;
  if (isCallout(element)) return false;
  return FRAME_TAGS.has(name) || FRAME_ROLES.has(attribs.role ?? '') || attribs['aria-modal'] === 'true';
}

/** Named like a part of the site, and not built like a section of text. */
export function isNamedFrame(box: Box): boolean {
  if (!FRAME_NAME.test(box.names) || isHeading(box) || (box.parent && isHeading(box.parent))) return false;
  const isSection =
    !hasLittleProse(box) && linkShare(box) < 0.15 && (box.headings > 0 ? box.prose > 100 : box.prose > 300);
  return !isSection || box.controls > 1 || isHidden(box.element) || WORDY_FRAME_NAME.test(box.names);
}

/** Forms, filters, buttons and their messages. Hidden prose stays, as it is mostly that of a closed tab. */
export function isControls(box: Box): boolean {
  const { name } = box.element;
  if (isHeading(box) || (box.parent && isHeading(box.parent))) return false;
  if (name === 'header' || /\b(header|masthead)\b/.test(box.names)) return box.links > 3 && hasLittleProse(box);
  if (name === 'form') return box.controls > 0 && box.prose < 400;
  if (isHidden(box.element) || name === 'noscript') return box.prose < 60;
  return CONTROLS_NAME.test(box.names) && hasLittleProse(box) && box.exhibits === 0;
}

/** Short links and nothing else. The links of a listing are longer, or come with pictures. */
export function isMenu(box: Box): boolean {
  if (!box.isBlock || box.links < 3 || box.exhibits > 0 || box.images * 2 >= box.links) return false;
  return linkShare(box) > 0.75 && box.linkLength / box.links < MAX_MENU_LINK_LENGTH;
}

export const isSuggestions = (box: Box): boolean =>
  box.links > 0 && (SUGGESTIONS_NAME.test(box.names) || SUGGESTIONS_TITLE.test(titleOf(box)));

export const isReviews = (box: Box): boolean =>
  /\b(reviews?|ugc)\b/.test(box.names) || REVIEWS_TITLE.test(titleOf(box));

export const isComments = (box: Box): boolean => box.isBlock && /\b(comments?|disqus)\b/.test(box.names);
