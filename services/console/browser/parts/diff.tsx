// One side of a unified diff: its lines, with the words marked that the other side lacks.
import { diffWordsWithSpace } from 'diff/lib/diff/word.js';
import { useMemo } from 'preact/hooks';
import { clip } from '../core/format.js';
import { Muted, type View } from './widgets.js';

const LINES_SHOWN = 200;
const CONTEXT_CHARACTERS = 80;
const MARKED_CHARACTERS = 2000;
/** Passages that differ in more words than this are marked whole. It bounds the time that a comparison takes. */
const MAX_EDITS = 200;

type Mark = 'del' | 'ins';

const shortened = (text: string): string =>
  text.length > 2 * CONTEXT_CHARACTERS + 3
    ? `${text.slice(0, CONTEXT_CHARACTERS)} … ${text.slice(-CONTEXT_CHARACTERS)}`
    : text;

function markedWords(lines: string[], Tag: Mark): View {
  const sideOf = (sign: string): string => lines.flatMap((line) => (line[0] === sign ? line.slice(1) : [])).join('\n');
  const [from, to] = [sideOf('-'), sideOf('+')];
  const whole = { value: Tag === 'del' ? from : to, removed: Tag === 'del', added: Tag === 'ins' };
  const parts = diffWordsWithSpace(from, to, { maxEditLength: MAX_EDITS }) ?? [whole];
  return parts.map(({ value, added, removed }) => {
    if (!added && !removed) return shortened(value);
    return value && added === (Tag === 'ins') && <Tag>{clip(value, MARKED_CHARACTERS)}</Tag>;
  });
}

function passagesOf(diff: string, Tag: Mark): View {
  // What comes before the first hunk names files, and a backslash starts a remark on a missing newline.
  const lines = diff
    .slice(Math.max(diff.search(/^@@/m), 0))
    .split('\n')
    .filter((line) => line && line[0] !== '\\');
  const passages: string[][] = [];
  for (const line of lines.slice(0, LINES_SHOWN)) {
    const last = passages.at(-1);
    if (/^[-+]/.test(line) && last && /^[-+]/.test(last[0]!)) last.push(line);
    else passages.push([line]);
  }
  const views = passages.map((passage, place) => {
    const [first = ''] = passage;
    if (first.startsWith('@@')) return place > 0 && <hr />;
    return /^[-+]/.test(first) ? (
      <p>{markedWords(passage, Tag)}</p>
    ) : (
      <p class="muted">{shortened(first.replace(/^ /, ''))}</p>
    );
  });
  return [views, lines.length > LINES_SHOWN && <Muted>The download has the rest.</Muted>];
}

export function DiffSide({ diff, Tag }: { diff: string; Tag: Mark }): View {
  return <div class="diff">{useMemo(() => passagesOf(diff, Tag), [diff, Tag])}</div>;
}
