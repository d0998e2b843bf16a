// A webhook's `text`, which a chat shows as it is.
import type { Change, Job } from '../../contracts/job.js';
import type { Delivery } from '../../contracts/webhook.js';

export interface ChangedPage {
  url: string;
  change: { kind: Change['kind']; fields: Record<string, Partial<Change['fields'][string]>> } | null;
}

export interface WebhookEvent {
  type: Delivery['type'];
  data: Pick<Job, 'name' | 'state' | 'counts' | 'changes'> & { jobId: string; pages?: ChangedPage[]; message?: string };
}

const PAGES_SHOWN = 5;
const LINES_FOR_PAGE = 4;
const MAX_QUOTE_LENGTH = 160;
const MAX_URL_LENGTH = 500;
/** Discord takes 2,000 characters, which must hold the last lines too. */
const MAX_PAGES_LENGTH = 1400;
const LEAD_IN_LENGTH = 40;

const LOOKALIKES: Record<string, string> = { '<': '‹', '>': '›', '@': '＠', '`': "'" };
/** Where a chat would see an address, a Markdown link, a channel's name or a character reference. */
const BREAK_POINTS = /:(?=\/)|\.(?=\p{L}{2}|\d+\.\d)|\](?=[(:[])|[#~&](?=[\p{L}\d#])/gu;
const ZERO_WIDTH_SPACE = '\u200b';

/** One short line in which no chat finds a mention or a link. */
function quote(text: string): string {
  const line = text.slice(0, 10 * MAX_QUOTE_LENGTH).replace(/\p{Bidi_Control}/gu, '');
  const letters = [...line.replace(/[\s\p{Cc}]+/gu, ' ').trim()];
  const short = letters.slice(0, MAX_QUOTE_LENGTH).join('') + (letters.length > MAX_QUOTE_LENGTH ? '…' : '');
  return short.replace(/[<>@`]/g, (sign) => LOOKALIKES[sign] ?? '').replace(BREAK_POINTS, `$&${ZERO_WIDTH_SPACE}`);
}

/** A site chooses its URLs too, so each is escaped until it can be only a link to itself. */
function linkTo(url: string): string {
  if (url.length > MAX_URL_LENGTH) return quote(url);
  const escape = (sign: string): string => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  return url.replace(/[<>@`|()]|(?<=.{8}):(?=\/\/)/g, escape);
}

/** The first removed and added lines, from a little before where they part. */
function diffLines(diff: string): string[] {
  const withSign = (sign: string): string[] =>
    diff.split('\n').flatMap((line) => (line.startsWith(sign) && line.slice(1).trim() ? line.slice(1) : []));
  const [removed, added] = [withSign('-'), withSign('+')];
  const lines = [0, 1].flatMap((index) => {
    const [from = '', to = ''] = [removed[index], added[index]];
    let same = 0;
    while (same < from.length && from[same] === to[same]) same++;
    const start = same > 2 * LEAD_IN_LENGTH ? from.lastIndexOf(' ', same - LEAD_IN_LENGTH) + 1 || same : 0;
    const show = (label: string, line: string): string[] =>
      line ? [`${label} ${start > 0 ? '…' : ''}${quote(line.slice(start))}`] : [];
    return [...show('−', from), ...show('+', to)];
  });
  return removed.length > 2 || added.length > 2 ? [...lines, '…'] : lines;
}

function pageLines({ url, change }: ChangedPage): string[] {
  const show = (value: unknown): string => quote(typeof value === 'string' ? value : JSON.stringify(value ?? null));
  const fields = change?.kind === 'changed' ? Object.entries(change.fields) : [];
  const details = fields
    .slice(0, LINES_FOR_PAGE)
    .flatMap(([name, { from, to, diff }]) =>
      diff
        ? [`${quote(name.replace(/^outputs\./, ''))}:`, ...diffLines(diff)]
        : `${quote(name)}: ${show(from)} → ${show(to)}`,
    );
  if (fields.length > LINES_FOR_PAGE) details.push(`and ${fields.length - LINES_FOR_PAGE} more fields`);
  return [`${change?.kind}: ${linkTo(url)}`, ...details.map((line) => `  ${line}`)];
}

function listCounts(counts: Record<string, number | undefined>): string {
  const parts = Object.entries(counts).flatMap(([name, count]) => (count ? `${count} ${name}` : []));
  return parts.join(', ') || 'no pages';
}

function changeLines({ changes, pages = [] }: WebhookEvent['data']): string[] {
  const counts = { changed: changes?.changed, new: changes?.new, gone: changes?.gone };
  const lines = pages.slice(0, PAGES_SHOWN).flatMap(pageLines);
  let length = 0;
  const shown = lines.filter((line) => (length += line.length + 1) <= MAX_PAGES_LENGTH);
  const isCut = shown.length < lines.length || pages.length > PAGES_SHOWN;
  return [`found changes: ${listCounts(counts)}`, ...shown, ...(isCut ? ['…'] : [])];
}

/** `consoleUrl` is where a reader finds the server, if it outlives the job. */
export function summarize({ type, data }: WebhookEvent, consoleUrl: string | null): string {
  const { jobId, name, state, counts, message = '' } = data;
  const { succeeded, failed, skipped } = counts;
  const lines = {
    'job.finished': () => [`is ${state}: ${listCounts({ succeeded, failed, skipped })}`],
    'changes.found': () => changeLines(data),
    'health.alert': () => [`needs a look: ${quote(message)}`],
  }[type]();
  if (consoleUrl) lines.push(`${consoleUrl}/#/jobs/${jobId}`);
  return `Job ${name ? `“${quote(name)}”` : jobId.slice(0, 8)} ${lines.join('\n')}`;
}
