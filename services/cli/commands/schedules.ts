import { isDeepStrictEqual } from 'node:util';
import type { JobSpecInput } from '../../../packages/contracts/job-spec.js';
import type { Schedule } from '../../../packages/sdk/client.js';
import { InputError } from '../../../packages/contracts/errors.js';
import { abortOnInterrupt } from '../output/exit.js';
import { applyFlags } from '../input/flag-spec.js';
import type { JobFlags } from '../input/flags.js';
import { readJobSpec } from '../input/job-input.js';
import { standardOutput } from '../output/output.js';
import { describeCounts, describeTally } from '../output/progress.js';
import { allSchedules } from '../input/named.js';
import { connect } from '../input/remote.js';
import { formatFacts } from './status.js';
import { waitForJob } from './submit.js';
import { formatTable, printable, safeJson } from '../output/terminal.js';
import { openUrlsFile } from '../input/urls-file.js';

const RUNS_SHOWN = 10;
const UNITS = [
  [86_400_000, 'd'],
  [3_600_000, 'h'],
  [60_000, 'm'],
  [1000, 's'],
] as const;

const print = (text: string): Promise<unknown> => standardOutput.write([text]);

function describeCadence({ cron, timezone, everyMs }: Schedule): string {
  if (everyMs === null) return `${cron} (${timezone})`;
  const [size, unit] = UNITS.find(([ms]) => everyMs % ms === 0) ?? [1, 'ms'];
  return `every ${everyMs / size}${unit}`;
}

type ScheduleFlags = JobFlags & { every?: number; cron?: string; timezone?: string };

async function withListedUrls(spec: JobSpecInput, flags: JobFlags): Promise<JobSpecInput> {
  const listed = (await (await openUrlsFile(flags, spec))?.readAll()) ?? [];
  // A list's rows have filled the template already.
  return { ...spec, template: spec.rows && spec.template, urls: [...(spec.urls ?? []), ...listed] };
}

export async function addSchedule(
  urls: string[],
  { every: everyMs, cron, timezone, ...flags }: ScheduleFlags,
): Promise<void> {
  if (everyMs === undefined && cron === undefined) throw InputError.at('', 'say when it runs, with --every or --cron');
  const client = connect();
  const job = await withListedUrls(await readJobSpec(urls, flags), flags);
  const { id } = await client.schedules.create({ job, everyMs, cron, timezone });
  await print(`${id}\n`);
}

export async function editSchedule(
  id: string,
  urls: string[],
  { every: everyMs, cron, timezone, ...flags }: ScheduleFlags,
): Promise<void> {
  const client = connect();
  const { job: before } = await client.schedules.get(id);
  const base = urls.length > 0 || flags.urlsFile ? { ...before, urls: [], rows: undefined } : before;
  const spec = flags.spec ? await readJobSpec(urls, flags) : (applyFlags(base, urls, flags) as JobSpecInput);
  if (flags.template && !spec.rows && !flags.urlsFile)
    throw InputError.at('--template', 'give its rows with --urls-file');
  const after: Record<string, unknown> = await withListedUrls(spec, flags);
  const changed = Object.keys({ ...before, ...after }).filter((key) => !isDeepStrictEqual(before[key], after[key]));
  if (changed.length === 0 && (everyMs ?? cron ?? timezone ?? flags.spec) === undefined) {
    throw InputError.at('', 'nothing would change; say what should, as with --every, --field or --spec');
  }
  const job = Object.fromEntries(changed.map((key) => [key, after[key] ?? null]));
  const schedule = await client.schedules.update(id, { job, everyMs, cron, timezone });
  await print(`${schedule.id} edited, and runs ${describeCadence(schedule)}\n`);
}

export async function listSchedules({ json }: { json?: boolean }): Promise<void> {
  const schedules = await allSchedules(connect());
  const rows = schedules.map((schedule) => ({
    schedule: schedule.id,
    name: schedule.name ?? '',
    when: describeCadence(schedule),
    next: schedule.nextRunAt ?? schedule.state,
    'last run': schedule.problem ?? schedule.runs[0] ?? '',
  }));
  await print(json ? `${safeJson({ schedules }, 2)}\n` : rows.length > 0 ? formatTable(rows) : 'No schedules.\n');
}

export async function showSchedule(id: string, { json }: { json?: boolean }): Promise<void> {
  const client = connect();
  const schedule = await client.schedules.get(id);
  if (json) return void (await print(`${safeJson(schedule, 2)}\n`));
  const facts = formatFacts([
    ['Schedule', schedule.id],
    ['Name', schedule.name],
    ['State', schedule.state],
    ['When', describeCadence(schedule)],
    ['Next run', schedule.nextRunAt],
    ['Skipped ticks', schedule.skippedTicks > 0 ? `${schedule.skippedTicks}, while the last run had not ended` : null],
    ['Problem', schedule.problem],
  ]);
  const runs = await Promise.all(schedule.runs.slice(0, RUNS_SHOWN).map((jobId) => client.get(jobId)));
  const rows = runs.map((job) => ({
    run: job.id,
    started: job.createdAt,
    state: job.state,
    pages: describeCounts(job),
    changes: describeTally(job.changes ?? {}),
  }));
  await print(`${facts}\n${rows.length > 0 ? formatTable(rows) : 'No runs yet.\n'}`);
}

export async function runSchedule(id: string, { wait }: { wait?: boolean }): Promise<void> {
  const client = connect();
  const job = await client.schedules.run(id);
  await print(`${job.id}\n`);
  if (wait) await waitForJob(client, job.id, abortOnInterrupt());
}

export async function controlSchedule(action: 'pause' | 'resume' | 'delete', id: string): Promise<void> {
  const schedule = await connect().schedules[action](id);
  await print(`${printable(id)} ${schedule?.state ?? 'deleted'}\n`);
}
