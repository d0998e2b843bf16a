import { z } from 'zod';
import { nextCursorSchema, pagingShape } from '../../../packages/contracts/answers.js';
import { jobSpecSchema } from '../../../packages/contracts/job-spec.js';
import { JOB_STATES, jobSchema, type Job } from '../../../packages/contracts/job.js';
import { cancelJob, closeJob, deleteJob, pauseJob, resumeJob, retryJob } from '../../../packages/db/jobs/controls.js';
import { listJobs, viewJob } from '../../../packages/db/jobs/views.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { checkJob } from '../check-job.js';
import { IDEMPOTENCY_HEADER, requireJob, showJob, submitJob } from '../job-access.js';
import { route, type Route } from '../route.js';

const CONTROLS = {
  close: { act: closeJob, summary: 'Let an open job finish: it takes no more URLs.' },
  pause: { act: pauseJob, summary: 'Stop fetching for a job until it is resumed.' },
  resume: { act: resumeJob, summary: 'Go on with a paused job.' },
  cancel: { act: cancelJob, summary: 'End a job early, keeping its results.' },
  retry: { act: retryJob, summary: "Queue a job's failed URLs again." },
};

const THE_JOB = { description: 'The job.', schema: jobSchema };

export function jobRoutes(context: StatefulContext): Route[] {
  const { db, settings, log } = context;
  const controls = Object.entries(CONTROLS).map(([action, { act, summary }]) =>
    route({
      method: 'post',
      path: `/api/jobs/:id/${action}`,
      name: `${action}Job`,
      summary,
      answers: { 200: THE_JOB },
      async handle({ id }) {
        const job = await requireJob(db, id);
        await act(db, job.id);
        log.info({ jobId: job.id, action }, 'job changed');
        return showJob(context, id);
      },
    }),
  );
  return [
    route({
      method: 'post',
      path: '/api/jobs',
      name: 'createJob',
      summary: 'Make a job.',
      body: jobSpecSchema,
      headers: IDEMPOTENCY_HEADER,
      answers: { 202: { ...THE_JOB, description: 'The job, which is now durable.' } },
      async handle({ body, request, response }) {
        const id = await submitJob(context, await checkJob(body), request);
        response.location(`/api/jobs/${id}`);
        return showJob(context, id);
      },
    }),
    route({
      method: 'get',
      path: '/api/jobs',
      name: 'listJobs',
      summary: 'List jobs, newest first.',
      query: z.object({
        ...pagingShape,
        state: z.enum(JOB_STATES).optional(),
        match: z
          .string()
          .max(200)
          .regex(/^[^\0]*$/)
          .optional()
          .describe('The start of an id, or a whole name in any letter case.'),
      }),
      answers: {
        200: { description: 'One page.', schema: z.object({ jobs: z.array(jobSchema), nextCursor: nextCursorSchema }) },
      },
      async handle({ query: { limit, cursor, ...filter } }) {
        const beforeNo = cursor ? Number(cursor) : Number.MAX_SAFE_INTEGER;
        const records = await listJobs(db, { beforeNo, limit: limit + 1, ...filter });
        const jobs: Job[] = [];
        for (const record of records.slice(0, limit)) jobs.push(await viewJob(db, record, settings));
        return { jobs, nextCursor: records.length > limit ? String(records[limit - 1]?.no) : null };
      },
    }),
    route({
      method: 'get',
      path: '/api/jobs/:id',
      name: 'getJob',
      summary: 'Read a job.',
      answers: { 200: THE_JOB },
      handle: ({ id }) => showJob(context, id),
    }),
    route({
      method: 'delete',
      path: '/api/jobs/:id',
      name: 'deleteJob',
      summary: 'Stop a job and remove it with its results.',
      answers: { 204: { description: 'It is gone.' } },
      async handle({ id }) {
        const job = await requireJob(db, id);
        await deleteJob(db, job.id);
        log.info({ jobId: job.id }, 'job deleted');
      },
    }),
    ...controls,
  ];
}
