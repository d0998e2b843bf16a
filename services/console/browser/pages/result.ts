import type { Job, Result } from '../../../../packages/contracts/job.js';
import { apiUrl, getBlob } from '../core/api.js';
import { openDialog } from '../core/dialogs.js';
import { h, show, type Child } from '../core/dom.js';
import { saveFetched } from '../core/download.js';
import { bytes, count, dateTime, duration, messageOf } from '../core/format.js';
import { changeBadge, changeRowsOf, DIFFERENCE_COLUMNS } from '../parts/changes.js';
import { outcomeBadge, remarksOn, rowsTable } from '../parts/rows.js';
import { jsonBlock, linkOrText } from '../parts/values.js';
import { button, notice } from '../parts/widgets.js';

const DIFFERENCES_SHOWN = 200;

/** The site does not choose the file's name or ending. */
const bodyName = ({ contentType }: Result): string =>
  `body.${/html|json|xml|csv|pdf/.exec(contentType ?? '')?.[0] ?? 'txt'}`;

function facts(result: Result): Child {
  const entries: [string, Child][] = [
    ['URL', linkOrText(result.url)],
    ['Redirected to', result.finalUrl !== result.url && linkOrText(result.finalUrl)],
    ['Outcome', [outcomeBadge(result), ` ${result.outcome}`]],
    ['Change', changeBadge(result.change)],
    ['Fetched', result.fetchedAt && `${dateTime(result.fetchedAt)}, in ${duration(result.durationMs)}`],
    ['Body', result.bytes > 0 && `${bytes(result.bytes)} of ${result.contentType ?? 'no stated type'}`],
    ['Attempts', String(result.attempts)],
    ['Depth', String(result.depth)],
    ['Worker', result.worker],
  ];
  return h(
    'dl',
    { class: 'facts' },
    entries.map(([name, value]) => value && [h('dt', {}, name), h('dd', {}, value)]),
  );
}

function differences(result: Result): Child {
  if (Object.keys(result.change?.fields ?? {}).length === 0) return null;
  const rows = changeRowsOf(result);
  const cut = rows.length > DIFFERENCES_SHOWN && `: the first ${DIFFERENCES_SHOWN} of ${count(rows.length)}`;
  return [h('h3', {}, 'Changes', cut), rowsTable('Changes', rows.slice(0, DIFFERENCES_SHOWN), DIFFERENCE_COLUMNS)];
}

/** All that is known of one page. */
export function openResult(job: Job, result: Result): void {
  const { url, data, status } = result;
  const { screenshot, ...outputs } = result.outputs;
  // The dialog covers the place where a failure is otherwise reported.
  const failure = h('div', { class: 'stack', role: 'alert' });
  const fail = (error: unknown): void => show(failure, notice('bad', 'That did not work:', messageOf(error)));
  const keptUrl = (part: string): string => apiUrl(`jobs/${job.id}/${part}`, { url });
  const saver = (part: string, name: string): Child =>
    button(`Download ${part}`, () => saveFetched(keptUrl(part), name).catch(fail));
  const picture = h('img', { alt: 'Screenshot of the page' });
  const hasBody = job.spec.keepBody === true && status !== null && result.error?.code !== 'http_status';
  const content = [
    facts(result),
    remarksOn(result),
    differences(result),
    data !== null && [h('h3', {}, 'Data'), jsonBlock('Data', data)],
    Object.keys(outputs).length > 0 && [h('h3', {}, 'Outputs'), jsonBlock('Outputs', outputs)],
    Boolean(screenshot) && [h('h3', {}, 'Screenshot'), picture],
    failure,
    h(
      'div',
      { class: 'actions' },
      hasBody && saver('body', bodyName(result)),
      Boolean(screenshot) && saver('screenshot', 'screenshot.png'),
      h('button', { class: 'button primary' }, 'Done'),
    ),
  ];
  const showPicture = (blob: Blob): void => void (picture.src = URL.createObjectURL(blob));
  const loaded = Boolean(screenshot) && getBlob(keptUrl('screenshot')).then(showPicture, fail);
  void Promise.all([openDialog('Page details', content, { wide: true }), loaded]).then(() =>
    URL.revokeObjectURL(picture.src),
  );
}
