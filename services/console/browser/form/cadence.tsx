// When a schedule runs. That is no part of the job's spec, so it is held in the draft's notes.
import type { Cadence } from '../../../../packages/contracts/schedule.js';
import { Card, type View } from '../parts/widgets.js';
import { NoteControl, Pair, SelectControl, type Entries, type Form } from './controls.js';
import type { Draft } from './draft.js';
import type { Spec } from './spec.js';

const HOUR_MS = 3_600_000;

const UNITS: Entries = [
  ['60000', 'minutes'],
  [`${HOUR_MS}`, 'hours'],
  [`${24 * HOUR_MS}`, 'days'],
];
const KINDS: Entries = [
  ['interval', 'At an interval'],
  ['cron', 'By a cron line'],
];

type Texts = Record<'kind' | 'everyMs' | 'unit' | 'cron' | 'timezone', string>;

function textsOf({ notes }: Draft, before: Cadence | undefined): Texts {
  const everyMs = before?.everyMs ?? HOUR_MS;
  const [unit = '60000'] = UNITS.findLast(([size]) => everyMs % Number(size) === 0) ?? [];
  return {
    kind: notes.kind ?? (before?.cron ? 'cron' : 'interval'),
    everyMs: notes.everyMs ?? String(everyMs / Number(unit)),
    unit: notes.unit ?? unit,
    cron: notes.cron ?? before?.cron ?? '',
    timezone: notes.timezone ?? before?.timezone ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
  };
}

export function readCadence(draft: Draft, before?: Cadence): Spec {
  const { kind, everyMs, unit, cron, timezone } = textsOf(draft, before);
  if (kind === 'cron') return { cron, timezone: timezone.trim() || 'UTC' };
  return { everyMs: Math.round(Number(everyMs.replace(',', '.')) * Number(unit)) };
}

export function CadenceSection({ draft, before }: Form & { before?: Cadence }): View {
  const texts = textsOf(draft, before);
  const box = (path: keyof Texts) => ({ key: path, draft, path, initial: texts[path] });
  const select = (path: keyof Texts) => ({
    draft,
    path,
    value: texts[path],
    choose: (value: string) => draft.note({ [path]: value }),
  });
  return (
    <Card title="When">
      <Pair>
        <SelectControl {...select('kind')} label="Runs" entries={KINDS} />
        {texts.kind === 'cron' ? (
          <>
            <NoteControl
              {...box('cron')}
              label="Cron line"
              placeholder="0 6 * * 1-5"
              hint="Minute, hour, day, month, weekday."
            />
            <NoteControl {...box('timezone')} label="Time zone" />
          </>
        ) : (
          <>
            <NoteControl
              {...box('everyMs')}
              label="Every"
              hint={before ? undefined : 'The first run starts at once.'}
            />
            <SelectControl {...select('unit')} label="Unit" entries={UNITS} />
          </>
        )}
      </Pair>
    </Card>
  );
}
