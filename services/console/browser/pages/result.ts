import type { Result } from '../../../../packages/contracts/job.js';
import { openDialog } from '../core/dialogs.js';
import { h, type Child } from '../core/dom.js';
import { bytes, dateTime, duration } from '../core/format.js';
import { outcomeBadge } from '../parts/rows.js';
import { jsonBlock, linkOrText } from '../parts/values.js';
import { notice } from '../parts/widgets.js';

function facts(result: Result): Child {
  const entries: [string, Child][] = [
    ['URL', linkOrText(result.url)],
    ['Redirected to', result.finalUrl !== result.url && linkOrText(result.finalUrl)],
    ['Outcome', [outcomeBadge(result), ` ${result.outcome}`]],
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

export function remarksOn({ error, warnings }: Result): Child {
  return [
    error && notice('bad', `${error.code}:`, error.message),
    warnings.map((warning) => notice('warn', 'Warning:', warning)),
  ];
}

/** All that is known of one page. */
export async function openResult(result: Result): Promise<void> {
  const { data, outputs } = result;
  const content = [
    facts(result),
    remarksOn(result),
    data !== null && [h('h3', {}, 'Data'), jsonBlock('Data', data)],
    Object.keys(outputs).length > 0 && [h('h3', {}, 'Outputs'), jsonBlock('Outputs', outputs)],
    h('div', { class: 'actions' }, h('button', { class: 'button primary' }, 'Done')),
  ];
  await openDialog('Page details', content, { wide: true });
}
