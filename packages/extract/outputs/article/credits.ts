import { nameIn, shownBylines, shownText } from './byline.js';
import type { Content, Evidence } from './content.js';
import type { Box } from './measure.js';
import { dateIn, firstDate, shownDate } from './published.js';

/** How far from the headline its byline and date may stand, in characters. */
const REACH_AFTER = 600;
const REACH_BEFORE = 80;
const PUBLISHED_NAME = /publish|(post|entry|article|blog) (date|meta|info)|\bposted\b/;

function within(boxes: Box[], reach: number): Box[] {
  let length = 0;
  const end = boxes.findIndex((box) => (length += box.ownLength) > reach);
  return end < 0 ? boxes : boxes.slice(0, end);
}

const firstName = (bylines: string[], language: string | undefined): string | undefined =>
  bylines.map((byline) => nameIn(byline, language)).find(Boolean);

export function creditsByHeadline(boxes: Box[], top: Box | undefined, language: string | undefined): Evidence['shown'] {
  if (!top) return {};
  const before = within(boxes.slice(0, top.index).reverse(), REACH_BEFORE).reverse();
  const near = [...within(boxes.slice(top.lastIndex + 1), REACH_AFTER), ...before];
  return { byline: firstName(shownBylines(near), language), published: shownDate(near, language) };
}

/** In a listing, or among a page's sections, a name or a date may well be that of one item. */
const isOwn = ({ shown, claims }: Evidence, { kind }: Content): boolean =>
  kind === 'story' ||
  kind === 'thread' ||
  (kind === 'sections' && (claims.isThread || (!!shown.byline && !!shown.published)));

function bylineOf(evidence: Evidence, content: Content): string | undefined {
  const { boxes, claims, shown } = evidence;
  const { language, authors, siteName } = claims;
  const declared = firstName(authors, language);
  if (content.firstPost?.author) return shownText(content.firstPost.author);
  if (!isOwn(evidence, content) || (declared && declared !== siteName)) return declared;
  return shown.byline ?? declared ?? (content.kind === 'story' ? firstName(shownBylines(boxes), language) : undefined);
}

function publishedOf(evidence: Evidence, content: Content, url: string): string | undefined {
  const { boxes, claims, shown } = evidence;
  const { language } = claims;
  const declared = firstDate(claims.dates, language);
  if (declared || !isOwn(evidence, content)) return declared;
  // The time beside a post may be that of an edit.
  const posted = content.firstPost?.date && dateIn(content.firstPost.date, language);
  const [earliest] = [posted, shown.published].filter(Boolean).sort();
  const marked = boxes.filter((box) => PUBLISHED_NAME.test(box.names)).slice(0, 1);
  return (
    earliest ??
    firstDate(/\/\d{4}\/\d\d\/\d\d\//.exec(url) ?? [], undefined) ??
    marked.map((box) => dateIn(box, language))[0]
  );
}

/** The author and the date, from what the page declares and, failing that, from what it shows. */
export function settleCredits(
  evidence: Evidence,
  content: Content,
  url: string,
): { byline: string | null; published: string | null } {
  return { byline: bylineOf(evidence, content) ?? null, published: publishedOf(evidence, content, url) ?? null };
}
