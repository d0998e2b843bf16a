import { oneLine, tokens } from '../tree.js';
import { contains, outermost, totals, type Box } from './measure.js';

export interface Post {
  /** All of the post, with its author's details, signature and buttons. */
  whole: Box;
  body: Box;
  author: Box | undefined;
  date: Box | undefined;
}

const MAX_GROUPS_TRIED = 40;
const MAX_STAMP_LENGTH = 80;
const STAMP = /\b\d\d?:\d\d\b|\b(19|20)\d\d\b|\b\d\d?[-/.]\d\d?[-/.]\d\d\b|\bago\b|\b(yesterday|today)\b/i;
const AUTHOR_NAME = /author|user ?name|creator|poster|nick|\buser\b|\bmember\b|profile/;
const PROFILE_ADDRESS = /\/(u|users?|members?|profiles?|people)[/.]|member(list)?\.php|[?&]action=profile/;

function isStamp(box: Box): boolean {
  if (box.element.name === 'time') return true;
  return box.ownLength > 0 && box.ownLength < MAX_STAMP_LENGTH && STAMP.test(box.ownText);
}

function isAuthor({ element: { attribs }, names, length }: Box): boolean {
  if (length < 2 || length > 40 || /time|date/.test(names)) return false;
  return attribs.itemprop === 'author' || AUTHOR_NAME.test(names) || PROFILE_ADDRESS.test(attribs.href ?? '');
}

/** Blocks that are marked up alike, none inside another, the groups with most text first. */
function likeBlocks(boxes: Box[]): Box[][] {
  const groups = new Map<string, Box[]>();
  for (const box of boxes) {
    if (!box.isBlock || box.length === 0 || box.element.name === 'p') continue;
    const { class: classes, itemprop } = box.element.attribs;
    for (const mark of [...tokens(classes), ...tokens(itemprop)]) {
      const group = groups.get(mark);
      if (!group) groups.set(mark, [box]);
      else if (!contains(group.at(-1)!, box)) group.push(box);
    }
  }
  return [...groups.values()]
    .filter((group) => group.length > 1)
    .map((group) => ({ group, prose: group.reduce((sum, box) => sum + box.prose, 0) }))
    .sort((a, b) => b.prose - a.prose)
    .slice(0, MAX_GROUPS_TRIED)
    .map(({ group }) => group);
}

/** The largest box round each member that holds no other. */
function wrappersOf(group: Box[]): Box[] {
  return group.map((body, at) => {
    const neighbours = [group[at - 1], group[at + 1]].filter((box) => box !== undefined);
    let whole = body;
    while (whole.parent && !neighbours.some((other) => contains(whole.parent!, other))) whole = whole.parent;
    return whole;
  });
}

/** Of the marked boxes in a post but outside its body, the innermost of the first. */
function findMark(boxes: Box[], whole: Box, body: Box, matches: (box: Box) => boolean): Box | undefined {
  let found: Box | undefined;
  for (let index = whole.index; index <= (found ?? whole).lastIndex; index++) {
    const box = boxes[index]!;
    if (box === body) index = body.lastIndex;
    else if (!contains(box, body) && matches(box)) found = box;
  }
  return found;
}

/** The longest run of like texts that each have an author and a time beside them. */
export function findPosts(boxes: Box[]): Post[] {
  const stamps = totals(boxes, (box) => Number(isStamp(box)));
  const authors = totals(boxes, (box) => Number(isAuthor(box)));
  // A teaser has an author and a date too, but its title leads to another page.
  const titles = totals(boxes, ({ headings, isBlock, ownLinkLength, ownText }) =>
    Number(isBlock && headings === 1 && ownLinkLength > 25 && !STAMP.test(oneLine(ownText))),
  );
  const isPost = (whole: Box, body: Box): boolean =>
    stamps(whole) > stamps(body) && authors(whole) > authors(body) && titles(whole) === 0;

  let best: { bodies: Box[]; wholes: Box[]; score: number } | undefined;
  for (const bodies of likeBlocks(boxes)) {
    const wholes = wrappersOf(bodies);
    const posts = bodies.filter((body, at) => isPost(wholes[at]!, body));
    if (posts.length < 2 || posts.length < bodies.length * 0.6) continue;
    // Of two groups with the same prose, the one with less round it wins.
    const score = bodies.reduce((sum, box) => sum + box.prose - box.length * 0.2, 0);
    if (score > (best?.score ?? 0)) best = { bodies, wholes, score };
  }
  if (!best) return [];
  const { bodies, wholes } = best;
  return bodies.map((body, at) => {
    const whole = wholes[at]!;
    const date = findMark(boxes, whole, body, (box) => box.element.name === 'time');
    const marked =
      findMark(boxes, whole, body, (box) => isAuthor(box) && stamps(box) === 0) ??
      findMark(boxes, whole, body, isAuthor);
    // Beside the name, which is a link, there may be a rank.
    const author =
      marked && (outermost(boxes, marked, (box) => box.element.name === 'a' && box.length > 0)[0] ?? marked);
    return { whole, body, author, date: date ?? findMark(boxes, whole, body, isStamp) };
  });
}
