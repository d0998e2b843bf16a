// The short form of a change in a long text.
import { crc32 } from 'node:zlib';
import { structuredPatch } from 'diff';

const CONTEXT_LINES = 2;
const MAX_LINE_LENGTH = 300;
const MAX_DIFF_LENGTH = 4000;
/** Finding the least edit costs the square of its length, and the job is locked meanwhile. */
const MAX_EDITS = 400;
const WORDS_IN_PIECE = 12;

/** The words themselves say where to cut, so that an edit does not move the cuts after it. */
function piecesOf(sentence: string): string[] {
  const pieces = [''];
  for (const word of sentence.match(/\S{1,100}\s?|\s/gu) ?? []) {
    if (pieces.at(-1)!.length + word.length > MAX_LINE_LENGTH) pieces.push('');
    pieces[pieces.length - 1] += word;
    if (crc32(word) % WORDS_IN_PIECE === 0) pieces.push('');
  }
  return pieces.filter(Boolean);
}

/** A field's text is often one line, which would make the diff as long as both versions. */
function linesOf(text: string): string[] {
  const cutIfLong = (cut: (long: string) => string[]) => (line: string) =>
    line.length > MAX_LINE_LENGTH ? cut(line) : [line];
  return text
    .split('\n')
    .flatMap(cutIfLong((line) => line.split(/(?<=[.!?]) |(?<=[。！？])/)))
    .flatMap(cutIfLong(piecesOf));
}

/** For a text that was largely rewritten: the lines that only one side has. */
function roughHunk(before: string[], after: string[]): string[] {
  const onlyIn = (lines: string[], others: Set<string>): string[] => lines.filter((line) => !others.has(line));
  const [removed, added] = [onlyIn(before, new Set(after)), onlyIn(after, new Set(before))];
  const isReordered = removed.length + added.length === 0;
  const [from, to] = isReordered ? [before, after] : [removed, added];
  // In turns, so that both sides show before the diff is cut.
  const lines = Array.from({ length: Math.max(from.length, to.length) }, (_, index) => [
    ...(index < from.length ? [`-${from[index]}`] : []),
    ...(index < to.length ? [`+${to[index]}`] : []),
  ]);
  return [`@@ -1,${from.length} +1,${to.length} @@`, ...lines.flat()];
}

/** The hunks of a unified diff, without file names. A long one ends with a count of the lines left out. */
export function textDiff(from: string, to: string): string {
  const [before, after] = [linesOf(from), linesOf(to)];
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_EDITS };
  const patch = structuredPatch('', '', `${before.join('\n')}\n`, `${after.join('\n')}\n`, '', '', options);
  const lines =
    patch?.hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines: own }) => [
      `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`,
      ...own,
    ]) ?? roughHunk(before, after);
  let length = 0;
  const shown = lines.filter((line) => (length += line.length + 1) <= MAX_DIFF_LENGTH);
  if (shown.length < lines.length) shown.push(`\\ ${lines.length - shown.length} more lines`);
  return shown.join('\n');
}
