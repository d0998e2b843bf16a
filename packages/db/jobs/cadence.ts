import { InputError, messageOf } from '../../contracts/errors.js';
import type { Cadence } from '../../contracts/schedule.js';

export interface Clock {
  /** Spreads the `H` fields of different schedules, and keeps each one's the same. */
  id: string;
  nowMs: number;
  /** Of the tick that is being served; absent for a schedule that is new or resumed. */
  dueAtMs?: number;
}

async function nextCronMs(cron: string, timezone: string | null, { id, nowMs }: Clock): Promise<number> {
  // The library would take missing fields to mean "every", and run a mistyped schedule each minute.
  if (!cron.startsWith('@') && cron.split(/\s+/).length < 5) {
    throw InputError.at('cron', 'expected five fields: minute, hour, day of the month, month and day of the week');
  }
  const { CronExpressionParser } = await import('cron-parser');
  try {
    return CronExpressionParser.parse(cron, { currentDate: nowMs, tz: timezone ?? 'UTC', hashSeed: id })
      .next()
      .getTime();
  } catch (error) {
    throw InputError.at('cron', messageOf(error));
  }
}

/** The time of the next tick. It is never counted from a missed one, so ticks do not pile up. */
export async function nextTickMs({ cron, timezone, everyMs }: Cadence, clock: Clock): Promise<number> {
  if (everyMs === null) return nextCronMs(cron ?? '', timezone, clock);
  const { nowMs, dueAtMs } = clock;
  if (dueAtMs === undefined) return nowMs;
  // Counting from the due time keeps a daily run from drifting. After downtime it would put two runs close together.
  return (nowMs - dueAtMs < everyMs / 2 ? dueAtMs : nowMs) + everyMs;
}
