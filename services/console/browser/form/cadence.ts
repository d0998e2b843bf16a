import { h, type Child } from '../core/dom.js';
import { card } from '../parts/widgets.js';
import { AS_CODE, labelled, options } from './controls.js';
import type { Draft, Spec } from './draft.js';

const HOUR_MS = 3_600_000;

const UNITS: [string, string][] = [
  ['60000', 'minutes'],
  [`${HOUR_MS}`, 'hours'],
  [`${24 * HOUR_MS}`, 'days'],
];

const KINDS: [string, string][] = [
  ['interval', 'At an interval'],
  ['cron', 'By a cron line'],
];

/** When a schedule runs. That is no part of the job's spec, so the draft only routes its issues. */
export function cadenceSection(draft: Draft): { element: Child; read(): Spec } {
  const kind = h('select', {}, options(KINDS));
  const amount = h('input', { inputmode: 'decimal', value: 1 });
  const unit = h('select', {}, options(UNITS));
  const cron = h('input', AS_CODE);
  const timezone = h('input', { ...AS_CODE, value: Intl.DateTimeFormat().resolvedOptions().timeZone });
  unit.value = `${HOUR_MS}`;

  const control = (path: string, ...parts: Parameters<typeof labelled>): Child => {
    const { element, slot } = labelled(...parts);
    draft.addSlot(() => path, slot);
    return element;
  };
  const byInterval = h(
    'div',
    { class: 'pair' },
    control('everyMs', amount, { label: 'Every', hint: 'The first run starts at once.' }),
    labelled(unit, { label: 'Unit' }).element,
  );
  const byCron = h(
    'div',
    { class: 'pair', hidden: true },
    control('cron', cron, {
      label: 'Cron line',
      placeholder: '0 6 * * 1-5',
      hint: 'Minute, hour, day, month, weekday.',
    }),
    control('timezone', timezone, { label: 'Time zone' }),
  );
  kind.addEventListener('input', () => {
    byInterval.hidden = kind.value === 'cron';
    byCron.hidden = !byInterval.hidden;
  });
  return {
    element: card('When', null, labelled(kind, { label: 'Repeat' }).element, byInterval, byCron),
    read: () =>
      kind.value === 'cron'
        ? { cron: cron.value, timezone: timezone.value.trim() || undefined }
        : { everyMs: Math.round(Number(amount.value.replace(',', '.')) * Number(unit.value)) },
  };
}
