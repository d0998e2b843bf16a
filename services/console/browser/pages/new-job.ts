import type { Job } from '../../../../packages/contracts/job.js';
import { ApiError, post } from '../core/api.js';
import type { Child } from '../core/dom.js';
import type { Screen } from '../core/screen.js';
import { cadenceSection } from '../form/cadence.js';
import { Draft, type Spec } from '../form/draft.js';
import { formPage, jobForm, type JobForm } from '../form/job-form.js';
import { dataSection, fetchingSection, followSection, pagesSection, webhookSection } from '../form/sections.js';
import { tryOnPage } from '../form/trial.js';
import { notice, pageHead } from '../parts/widgets.js';

/** A job shows no more of its URLs than this. */
const URLS_LISTED = 100;

/** What was typed outlives a look at another page. It is not stored, since it may hold a password. */
let unsent: Spec = {};

function copyNotices({ spec }: Job): Child {
  const isCut = Array.isArray(spec.urls) && spec.urls.length >= URLS_LISTED;
  const isMasked = JSON.stringify([spec.request, spec.webhook]).includes('***');
  return [
    isCut && notice('warn', 'Check the URLs.', `Only the first ${URLS_LISTED} of a job are copied.`),
    isMasked && notice('warn', 'Secrets are not copied.', 'Replace each *** in the JSON.'),
  ];
}

function crawlForm(draft: Draft, timing?: Child): Omit<JobForm, 'submit' | 'submitLabel'> {
  return {
    draft,
    sections: (fields) => [
      pagesSection(draft),
      timing,
      dataSection(draft, fields),
      followSection(draft),
      fetchingSection(draft),
      webhookSection(draft),
    ],
    firstUrl: () => String([draft.get('urls')].flat()[0] ?? '').replace(/\{(\d+)\.\.[\d.-]+\}/g, '$1'),
    tryOn: (url, signal, onWait) => tryOnPage(draft.spec, url, { signal, onWait }),
  };
}

export function newJobPage(screen: Screen): void {
  formPage(screen, screen.query.get('from'), (original) => {
    const draft = new Draft(original?.spec ?? unsent);
    // A press after a lost answer finds the job that the first one made. Another spec is another job.
    let idempotencyKey = '';
    draft.watch(screen, () => {
      if (!original) unsent = draft.spec;
      idempotencyKey = crypto.getRandomValues(new Uint32Array(4)).join('-');
    });
    async function submit(spec: Spec): Promise<string> {
      const { id } = await post<Job>('jobs', spec, { 'idempotency-key': idempotencyKey });
      if (!original) unsent = {};
      return `#/jobs/${id}`;
    }
    return [
      pageHead('New job', 'Say where to start and what to take from each page.'),
      original && copyNotices(original),
      jobForm(screen, { ...crawlForm(draft), submitLabel: 'Start the job', submit }),
    ];
  });
}

/** A schedule holds the spec under `job`, and the form knows its paths without that. */
function rethrowAsOfJob(error: unknown): never {
  if (error instanceof ApiError) for (const issue of error.issues) issue.path = issue.path.replace(/^job\b\.?/, '');
  throw error;
}

export function newSchedulePage(screen: Screen): void {
  formPage(screen, screen.query.get('from'), (original) => {
    const draft = new Draft(original?.spec ?? {});
    const cadence = cadenceSection(draft);
    async function submit(job: Spec): Promise<string> {
      const { id } = await post<{ id: string }>('schedules', { job, ...cadence.read() }).catch(rethrowAsOfJob);
      return `#/schedules/${id}`;
    }
    return [
      pageHead('New schedule', 'Each run is compared with the last, field by field.'),
      original && copyNotices(original),
      jobForm(screen, { ...crawlForm(draft, cadence.element), submitLabel: 'Save the schedule', submit }),
    ];
  });
}
