import { InputError } from '../../contracts/errors.js';
import { columnFor, noColumnFor } from '../urls/template.js';
import { chooseColumn, rankName, urlLikeness } from './columns.js';
import type { Line } from './lines.js';
import { isComment, splitRows, type Row } from './rows.js';

/** In each layout, the lines up to `headerLine` are a title and a header. It is 0 when there is none. */
export type Layout = { kind: 'json'; headerLine: 0 } | { kind: 'text'; headerLine: number } | TableLayout;

export interface TableLayout {
  kind: 'table';
  headerLine: number;
  separator: string;
  /** That of the URLs; -1 in a list of rows for a template. */
  column: number;
  headings: string[];
}

const SEPARATORS = ['\t', ';', ',', '|'];
const MAX_COLUMNS = 1000;

/** Tells the form of a list from its first lines. `saidToBeTable` only settles what they leave open. */
export function detectLayout(
  sample: Line[],
  saidToBeTable: boolean,
  holes?: string[],
  separators = SEPARATORS,
): Layout {
  const lines = sample.filter(({ text }) => text.trim() !== '' && !isComment(text));
  const first = lines[0]?.text.trim() ?? '';
  if (/^<(?:\?xml|!doctype|html|urlset|sitemapindex)/i.test(first)) {
    throw InputError.at('', 'the URL list is XML or HTML; give the URL of a sitemap under "sitemaps" instead');
  }
  const jsonLines = lines.filter(({ text }) => /^\s*(?:\{\s*"|\[\s*["{])/.test(text));
  if (first === '[' || first === '{' || jsonLines.length > lines.length / 2) return { kind: 'json', headerLine: 0 };

  if (holes) return findColumnsFor(holes, sample, separators);

  const [best] = separators
    .flatMap((separator) => readAsTable(sample, separator, saidToBeTable) ?? [])
    .sort((a, b) => b.score - a.score);
  if (best) return best.layout;

  const firstUrlAt = lines.findIndex(({ text }) => urlLikeness(unquote(text.trim())) > 0);
  const above = firstUrlAt < 0 ? lines.slice(0, 1) : lines.slice(0, firstUrlAt);
  const header = above.findLast(({ text }) => !/[/.@]/.test(text) && rankName(unquote(text.trim())) > 0);
  return { kind: 'text', headerLine: header?.number ?? 0 };
}

/** The header of a template's rows is the first row that names all its holes. */
function findColumnsFor(holes: string[], sample: Line[], separators: string[]): TableLayout {
  const headers = separators.flatMap((separator) =>
    splitRows(sample, separator, true).rows.map(({ line, cells }) => {
      const lacking = holes.filter((hole) => columnFor(hole, cells) === undefined);
      const headings = cells.slice(0, MAX_COLUMNS);
      return { kind: 'table' as const, headerLine: line.number, separator, column: -1, headings, lacking };
    }),
  );
  const [best] = headers.sort(
    (a, b) =>
      a.lacking.length - b.lacking.length ||
      Number(b.headings.length > 1) - Number(a.headings.length > 1) ||
      a.headerLine - b.headerLine,
  );
  if (best?.lacking.length !== 0) throw InputError.at('', noColumnFor(best?.lacking[0] ?? '', best?.headings ?? []));
  // In a list of one column, a separator is part of the text.
  return best.headings.length > 1 ? best : { ...best, separator: '\n' };
}

export function unquote(text: string): string {
  return /^(?:".*",?|'.*',?|<.*>|“.*”)$/.test(text) ? text.replace(/,$/, '').slice(1, -1) : text;
}

const hasUrl = (row: Row) => row.cells.some((cell) => urlLikeness(cell) > 0);

function readAsTable(
  sample: Line[],
  separator: string,
  saidToBeTable: boolean,
): { layout: Layout; score: number } | undefined {
  const rows = splitRows(sample, separator, true)
    .rows.filter(({ line, cells }) => cells.some(Boolean) && !isComment(line.text))
    .map(({ line, cells }) => ({ line, cells: cells.slice(0, MAX_COLUMNS) }));
  const headerAt = findHeader(rows);
  const header = rows[headerAt];
  const body = rows.slice(headerAt + 1);
  const withUrls = body.filter(hasUrl);
  const split = withUrls.filter(({ cells }) => cells.length > 1);

  const hasWideHeader = header !== undefined && header.cells.length > 1;
  const isNamed = hasWideHeader && header.cells.some((cell) => rankName(cell) >= 2);
  if (header && !hasWideHeader && rankName(header.cells[0] ?? '') >= 2) return undefined;
  if (!isNamed && split.length <= withUrls.length / 2) return undefined;
  if (!hasWideHeader && !isSplitIntended(split, withUrls.length, separator, saidToBeTable)) return undefined;

  const width = Math.max(...rows.map(({ cells }) => cells.length));
  const column = chooseColumn(
    Array.from({ length: width }, (_, index) => ({
      heading: (hasWideHeader && header.cells[index]) || '',
      cells: body.map(({ cells }) => cells[index] ?? ''),
    })),
  );
  if (column < 0) return undefined;
  const matchingHeader = hasWideHeader ? split.filter(({ cells }) => cells.length === header.cells.length).length : 0;
  const urlCount = body.filter(({ cells }) => urlLikeness(cells[column] ?? '') > 0).length;
  return {
    score: (isNamed ? sample.length : 0) + matchingHeader + urlCount,
    layout: {
      kind: 'table',
      separator,
      column,
      headerLine: hasWideHeader ? header.line.number : 0,
      headings: hasWideHeader ? header.cells : [],
    },
  };
}

/** Of the rows above the data, the last that best names a column of URLs, or else the fullest. */
function findHeader(rows: Row[]): number {
  const naming = (row: Row) => (hasUrl(row) ? 0 : Math.max(...row.cells.map(rankName)));
  const filled = (row: Row) => row.cells.filter(Boolean).length;
  const [firstUrlAt = rows.length, secondUrlAt = rows.length] = rows.flatMap((row, at) => (hasUrl(row) ? at : []));
  // A title may cite one URL, so a plain `url` heading is looked for below that too.
  const plainAt = rows.slice(0, secondUrlAt).findIndex((row) => naming(row) === 3 && filled(row) > 1);
  if (plainAt >= 0) return plainAt;
  const above = rows.slice(0, firstUrlAt);
  const most = Math.max(2, ...above.map(filled));
  return above.findLastIndex((row) => naming(row) >= 2 || filled(row) === most);
}

/** With no header to go by: is `https://a.example/x,y` two cells, or one URL with a comma in it? */
function isSplitIntended(split: Row[], rowCount: number, separator: string, saidToBeTable: boolean): boolean {
  const isAllUrls = ({ cells }: Row) => cells.every((cell) => urlLikeness(cell) === 2);
  if (split.length === 1 && split.every(isAllUrls)) return false;
  if (separator === '\t') return true;
  const cannotBeOneUrl = ({ line, cells }: Row) =>
    /[\s"]/.test(line.text.trim()) || urlLikeness(cells[0] ?? '') === 0 || urlLikeness(line.text) === 0;
  if (split.some((row) => cannotBeOneUrl(row) || row.cells.at(-1) === '')) return true;
  if (split.length < rowCount || split.some(({ cells }) => cells.length !== split[0]?.cells.length)) return false;
  const goesOn = ({ cells }: Row) => /[=?&]|\.(?:html?|php|aspx?)$|^(?!https?:).*\//.test(cells.at(-1) ?? '');
  if (split.every(goesOn)) return false;
  return saidToBeTable || (split.length > 1 && !split.every(({ cells }) => /[?@]/.test(cells[0] ?? '')));
}
