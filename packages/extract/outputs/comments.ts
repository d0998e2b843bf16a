import { isComment, isTag, type AnyNode } from 'domhandler';
import { findJsonValues } from './loose-json.js';
import { walk } from './tree.js';

export interface PageComment {
  text: string;
  /** The name of the element that holds the comment; null outside the root element. */
  parent: string | null;
  json?: unknown;
}

/** A key of a few words, then a colon that does not belong to a URL or a time of day. */
const KEY = String.raw`[\p{L}_][\p{L}\p{N}_. -]{0,39}:(?!//|(?<=\d:)\d)`;
const STARTS_WITH_KEY = new RegExp(`^${KEY}`, 'u');
const PAIR_SEPARATOR = new RegExp(String.raw`[\r\n]|[;,|](?=[ \t]{0,8}${KEY})`, 'u');

function keyValuePairs(text: string): Record<string, string> | undefined {
  const pairs: [string, string][] = [];
  for (const part of text.split(PAIR_SEPARATOR)) {
    const pair = part.trim();
    const key = STARTS_WITH_KEY.exec(pair)?.[0];
    const value = key && pair.slice(key.length).replace(/[;,]$/, '').trim();
    // A value that opens with a brace is JSON that could not be read.
    if (value && !value.startsWith('{')) pairs.push([key.slice(0, -1).trim(), value]);
  }
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

function embeddedData(text: string): unknown {
  // Markup that was commented out, conditional comments included, is full of brackets and colons that are not data.
  if (/^(<|\[if\b|\[endif)/i.test(text)) return undefined;
  return findJsonValues(text).values[0] ?? keyValuePairs(text);
}

/** Every comment below `root`, at any depth, with the JSON or the `key: value` pairs that it holds. */
export function readComments(root: AnyNode): PageComment[] {
  const comments: PageComment[] = [];
  walk(root, {
    enter(node) {
      if (!isComment(node)) return;
      const text = node.data.trim();
      // A template's content hangs from a fragment of its own.
      const holder = node.parent && !isTag(node.parent) ? node.parent.parent : node.parent;
      const parent = holder && isTag(holder) ? holder.name : null;
      const json = embeddedData(text);
      comments.push(json === undefined ? { text, parent } : { text, parent, json });
    },
  });
  return comments;
}
