// Sets of like elements, of which one may be the page's records.
import { wordSet } from '../outputs/tree.js';
import type { Box, Outline } from '../outline/index.js';

const NEVER_RECORDS = wordSet('html body br hr td th tbody thead b i em strong font label button input option');
const IMAGE_LENGTH = 20;

function pushTo<Key>(groups: Map<Key, Box[]>, key: Key, box: Box): void {
  const members = groups.get(key);
  if (members) members.push(box);
  else groups.set(key, [box]);
}

/** Elements are alike by a marker anywhere on the page, or by a marker or their tag under one parent or like ones. */
export function groupsOf({ boxes }: Outline): Box[][] {
  const groups = new Map<string, Box[]>();
  const pathNumbers = new Map<string, number>();
  const paths: number[] = [];
  for (const box of boxes) {
    const { parent, tag, markers } = box;
    const path = `${parent && paths[parent.index]} ${tag}`;
    if (!pathNumbers.has(path)) pathNumbers.set(path, pathNumbers.size);
    paths.push(pathNumbers.get(path)!);
    if (!parent || box.length + box.images === 0) continue;
    const places = [`#${parent.index} ${tag}`, `${path} ${parent.markers.find(({ css }) => css[0] === '.')?.css}`];
    if (!NEVER_RECORDS.has(tag)) for (const place of places) pushTo(groups, place, box);
    else if (tag !== 'td' && tag !== 'tbody') continue;
    for (const { css } of markers) for (const place of [tag, ...places]) pushTo(groups, `${place} ${css}`, box);
    // Rows that take turns, such as a post's heading and its text, may differ only in their cells.
    const inner = markers.length === 0 ? (box.children[0]?.markers.slice(0, 3) ?? []) : [];
    for (const { css } of inner) pushTo(groups, `${places[0]} > ${css}`, box);
    if (tag === 'article') pushTo(groups, tag, box);
  }
  const distinct = new Map<string, Box[]>();
  for (const members of groups.values()) {
    const sum = members.reduce((total, { index }) => total + index, 0);
    if (members.length > 1) distinct.set(`${members.length} ${members[0]!.index} ${sum}`, members);
  }
  return [...distinct.values()];
}

/** How much an element shows. A link's text counts for less, since menus are made of it. */
export const weightOf = (box: Box): number => box.length - box.linkLength / 2 + IMAGE_LENGTH * Math.min(box.images, 1);

/** A quick measure of a group, by which a few are chosen for a closer look. One huge member cannot carry it. */
export function promiseOf(members: Box[]): number {
  const weights = members.map((box) => (box.isFurniture ? 0 : weightOf(box))).sort((a, b) => a - b);
  const cap = 4 * weights[(weights.length - 1) >> 1]!;
  return weights.reduce((sum, weight) => sum + Math.min(weight, cap) ** 0.8, 0);
}

/** At most `count` of the members, from all along the list. */
export function sampleOf<Member>(members: Member[], count: number): Member[] {
  if (members.length <= count) return members;
  // Neighbours are taken in pairs, or rows that alternate could all be of one sort.
  const stride = (members.length - 2) / (count / 2 - 1);
  return Array.from({ length: count }, (_, place) => members[Math.floor((place >> 1) * stride) + (place % 2)]!);
}
