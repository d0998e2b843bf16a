import type { Claims } from './claims.js';
import { withoutFrame } from './frame.js';
import { isHidden } from './hints.js';
import { locateArticle, type Location } from './locate.js';
import { contains, inside, lengthIn, outermost, proseIn, type Box } from './measure.js';
import { clutterIn } from './prune.js';
import { findPosts, type Post } from './thread.js';

/** The main content: some boxes, in order, less what is dropped from inside them. */
export interface Content {
  kind: 'story' | 'thread' | 'listing' | 'sections';
  roots: Box[];
  dropped: Box[];
  firstPost?: Post;
}

export interface Evidence {
  boxes: Box[];
  /** Where the page shows its title. */
  headline: Box | undefined;
  /** The headline, else the first `<h1>`. */
  top: Box | undefined;
  claims: Claims;
  /** What stands by the headline. */
  shown: { byline?: string; published?: string };
}

/** With this much prose before them, posts answer a text and are not the page's own. */
const MIN_OPENING_PROSE = 200;
const MIN_STORY_PROSE = 150;
/** A few captions and notices dropped from a story do not show that the page holds more than the story. */
const USUAL_CLUTTER_LENGTH = 300;
const POST_CLUTTER_NAME = /signature|expand link|\b(reactions?|actions|controls)\b/;

function keptOf(boxes: Box[], { roots, dropped }: Content): Box[] {
  const [within, gone] = [inside(boxes, roots), inside(boxes, dropped)];
  return boxes.filter(({ index }) => within[index] && !gone[index]);
}

const isPostClutter = (box: Box): boolean =>
  (isHidden(box.element) || POST_CLUTTER_NAME.test(box.names)) && box.prose < box.parent!.prose / 2 + 1;

function partsOf({ author, date, body }: Post): Box[] {
  const nested = author && date && (contains(date, author) || contains(author, date));
  return [nested ? undefined : author, date, body].filter((box) => box !== undefined);
}

/** Each post with its author and time, if the posts are what the page is for. */
function asThread({ boxes, claims }: Evidence, whole: Content): Content | undefined {
  if (!claims.isThread && (claims.isProduct || claims.isArticle)) return undefined;
  const posts = findPosts(boxes);
  const [firstPost] = posts;
  if (!firstPost) return undefined;
  const isEarly = (box: Box): boolean => box.lastIndex < firstPost.whole.index;
  const kept = keptOf(boxes, whole);
  const opening = proseIn(kept.filter(isEarly));
  const names = firstPost.whole.names + firstPost.body.names;
  const isResponse =
    opening > MIN_OPENING_PROSE || /review|testimonial/.test(names) || (opening > 50 && /comment/.test(names));
  if (!claims.isThread && isResponse) return undefined;

  const dropped = posts.flatMap(({ body }) => outermost(boxes, body, isPostClutter));
  const thread: Content = { kind: 'thread', roots: posts.flatMap(partsOf), dropped, firstPost };
  const posted = proseIn(keptOf(boxes, thread));
  if (posted + opening < proseIn(kept) * 0.4) return undefined;
  if (whole.kind === 'listing' && !claims.isThread && posted < lengthIn(kept) * 0.3) return undefined;
  if (opening < MIN_OPENING_PROSE / 2) return thread;
  // The post that opens a thread may be marked up unlike its replies.
  const gone = inside(boxes, whole.dropped);
  const before = outermost(boxes, whole.roots[0]!, isEarly).filter((box) => !gone[box.index]);
  return {
    kind: 'thread',
    roots: [...before, ...thread.roots],
    dropped: [...dropped, ...whole.dropped.filter(isEarly)],
  };
}

/** How many signs there are that a page is an article. */
function articleMarks({ claims, shown }: Evidence, { article, core }: Location): number {
  const isNamedBody = core.hint === 'body' || article.hint === 'body';
  const signs = [shown.byline, shown.published, isNamedBody].filter(Boolean).length;
  return signs + claims.articleMarks + (claims.isArticle ? 2 : 0);
}

/**
 * A page is read twice: as one story, which grows out from the densest text, and as all that the site's frame leaves.
 * The more signs of an article it has, the more of the second reading may lie outside the first.
 */
export function chooseContent(evidence: Evidence): Content {
  const { boxes, headline, top, claims } = evidence;
  const { root, dropped, isListing, inCard } = withoutFrame(boxes, top, claims);
  const kind = isListing ? 'listing' : 'sections';
  const whole: Content = { kind, roots: [root], dropped: headline ? [...dropped, headline] : dropped };
  const thread = asThread(evidence, whole);
  const location = !thread && locateArticle(boxes, headline);
  if (!location) return thread ?? whole;

  const story: Content = { kind: 'story', roots: [location.article], dropped: clutterIn(location, headline) };
  const told = new Set(keptOf(boxes, story));
  const rest = keptOf(boxes, whole).filter((box) => !told.has(box));
  const [length, prose] = [lengthIn([...told]), proseIn([...told])];
  const clutter = Math.min(
    USUAL_CLUTTER_LENGTH,
    length / 4,
    lengthIn(rest.filter((box) => contains(location.article, box))),
  );
  const share = length / (length + lengthIn(rest) - clutter);
  const uncardedProse = (some: Box[]): number => proseIn(some.filter((box) => !inCard[box.index]));
  const proseShare = uncardedProse([...told]) / (prose + uncardedProse(rest));

  const marks = prose < MIN_STORY_PROSE ? 0 : articleMarks(evidence, location);
  const isStory = (): boolean => {
    if (claims.isThread && !claims.isArticle) return share > 0.95;
    if (marks >= 3) return proseShare > 0.4;
    if (claims.isProduct) return false;
    if (isListing && marks < 2) return false;
    return share > 0.85 || (proseShare > 0.8 && (marks === 2 || (marks === 1 && share > 0.7)));
  };
  return isStory() ? story : whole;
}
