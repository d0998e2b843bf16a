import type { Job } from '../../../../packages/contracts/job.js';
import type { Schedule } from '../../../../packages/contracts/schedule.js';
import { ApiError, apiUrl, get, post, send } from '../core/api.js';
import { CadenceSection, readCadence } from '../form/cadence.js';
import { CopyNotices, CrawlForm, isCut } from '../form/crawl-form.js';
import { useDraft } from '../form/draft.js';
import { Loaded } from '../form/job-form.js';
import type { Spec } from '../form/spec.js';
import { Notice, PageHead, type View } from '../parts/widgets.js';
import { FromJob } from './new-job.js';

/** A schedule holds the spec under `job`, and the form knows its paths without that. */
function rethrowAsOfJob(error: unknown): never {
  if (error instanceof ApiError) for (const issue of error.issues) issue.path = issue.path.replace(/^job\b\.?/, '');
  throw error;
}

function NewSchedule({ original }: { original?: Job }): View {
  const draft = useDraft(`schedule ${original?.id ?? ''}`, original?.spec);
  async function submit(job: Spec): Promise<string> {
    const { id } = await post<Schedule>('schedules', { job, ...readCadence(draft) }).catch(rethrowAsOfJob);
    return `#/schedules/${id}`;
  }
  return (
    <>
      <PageHead title="New schedule" about="Each run is compared with the last, field by field." />
      {original && <CopyNotices spec={original.spec} />}
      <CadenceSection draft={draft} />
      <CrawlForm draft={draft} submitLabel="Save the schedule" submit={submit} />
    </>
  );
}

function EditSchedule({ schedule }: { schedule: Schedule }): View {
  const draft = useDraft(`edit ${schedule.id}`, schedule.job);
  async function submit(spec: Spec): Promise<string> {
    const removed = Object.fromEntries(Object.keys(schedule.job).map((key) => [key, null]));
    const json = { job: { ...removed, ...spec }, ...readCadence(draft, schedule) };
    await send('PATCH', apiUrl(`schedules/${schedule.id}`), { json }).catch(rethrowAsOfJob);
    return `#/schedules/${schedule.id}`;
  }
  return (
    <>
      <PageHead title="Edit the schedule" about="Its runs stay, and the next is compared with the last." />
      {isCut(schedule.job) && (
        <Notice tone="warn" lead="Only the start of its list is shown.">
          Left as it is, the whole list stays. Changed, it becomes what is in the box.
        </Notice>
      )}
      {JSON.stringify(schedule.job).includes('***') && (
        <Notice tone="calm" lead="Secrets are hidden.">
          Each *** that you leave keeps its value.
        </Notice>
      )}
      <CadenceSection draft={draft} before={schedule} />
      <CrawlForm draft={draft} submitLabel="Save the schedule" submit={submit} />
    </>
  );
}

export const NewSchedulePage = (): View => <FromJob show={(original) => <NewSchedule original={original} />} />;

export const EditSchedulePage = ({ id }: { id: string }): View => (
  <Loaded load={() => get<Schedule>(`schedules/${id}`)} show={(schedule) => <EditSchedule schedule={schedule} />} />
);
