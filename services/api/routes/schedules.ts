import { z } from 'zod';
import { nextCursorSchema, pagingShape } from '../../../packages/contracts/answers.js';
import { InputError } from '../../../packages/contracts/errors.js';
import { jobSchema } from '../../../packages/contracts/job.js';
import {
  scheduleChangesSchema,
  scheduleSchema,
  scheduleSpecSchema,
  type Schedule,
} from '../../../packages/contracts/schedule.js';
import { runNow } from '../../../packages/db/jobs/runs.js';
import {
  createSchedule,
  deleteSchedule,
  editSchedule,
  findSchedule,
  listSchedules,
  pauseSchedule,
  resumeSchedule,
} from '../../../packages/db/jobs/schedules.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { checkJob } from '../check-job.js';
import { notFound } from '../errors.js';
import { showJob } from '../job-access.js';
import { reviseSchedule } from '../revise-schedule.js';
import { route, type Route } from '../route.js';

const CONTROLS = {
  pause: { act: pauseSchedule, summary: 'Make no runs until the schedule is resumed.' },
  resume: { act: resumeSchedule, summary: 'Go on with a paused schedule.' },
};

const THE_SCHEDULE = { description: 'The schedule.', schema: scheduleSchema };

function rethrowUnderJob(error: unknown): never {
  if (!(error instanceof InputError)) throw error;
  throw new InputError(error.issues.map(({ path, message }) => ({ path: `job.${path}`, message })));
}

export function scheduleRoutes(context: StatefulContext): Route[] {
  const { db, log } = context;
  async function requireSchedule(id: string): Promise<Schedule> {
    const schedule = await findSchedule(db, id);
    if (!schedule) throw notFound('schedule');
    return schedule;
  }
  const controls = Object.entries(CONTROLS).map(([action, { act, summary }]) =>
    route({
      method: 'post',
      path: `/api/schedules/:id/${action}`,
      name: `${action}Schedule`,
      summary,
      answers: { 200: THE_SCHEDULE },
      async handle({ id }) {
        await act(db, await requireSchedule(id));
        log.info({ scheduleId: id, action }, 'schedule changed');
        return requireSchedule(id);
      },
    }),
  );
  return [
    route({
      method: 'post',
      path: '/api/schedules',
      name: 'createSchedule',
      summary: 'Run a job again and again, comparing each run with the last.',
      body: scheduleSpecSchema,
      answers: { 201: THE_SCHEDULE },
      async handle({ body, response }) {
        await checkJob(body.job).catch(rethrowUnderJob);
        const id = await createSchedule(db, body);
        log.info({ scheduleId: id }, 'schedule made');
        response.location(`/api/schedules/${id}`);
        return requireSchedule(id);
      },
    }),
    route({
      method: 'get',
      path: '/api/schedules',
      name: 'listSchedules',
      summary: 'List schedules, newest first.',
      query: z.object(pagingShape),
      answers: {
        200: {
          description: 'One page.',
          schema: z.object({ schedules: z.array(scheduleSchema), nextCursor: nextCursorSchema }),
        },
      },
      handle: ({ query: { limit, cursor } }) =>
        listSchedules(db, { beforeNo: cursor ? Number(cursor) : Number.MAX_SAFE_INTEGER, limit }),
    }),
    route({
      method: 'get',
      path: '/api/schedules/:id',
      name: 'getSchedule',
      summary: 'Read a schedule.',
      answers: { 200: THE_SCHEDULE },
      handle: ({ id }) => requireSchedule(id),
    }),
    route({
      method: 'patch',
      path: '/api/schedules/:id',
      name: 'updateSchedule',
      summary: 'Change when a schedule runs, or its job. Its runs stay, and the next is compared with the last.',
      body: scheduleChangesSchema,
      answers: { 200: THE_SCHEDULE },
      async handle({ id, body }) {
        await editSchedule(db, (await requireSchedule(id)).id, async (before, job) => {
          const revised = reviseSchedule(before, job, body);
          await checkJob(revised.job).catch(rethrowUnderJob);
          return revised;
        });
        log.info({ scheduleId: id }, 'schedule edited');
        return requireSchedule(id);
      },
    }),
    route({
      method: 'delete',
      path: '/api/schedules/:id',
      name: 'deleteSchedule',
      summary: 'Remove a schedule. Its runs stay.',
      answers: { 204: { description: 'It is gone.' } },
      async handle({ id }) {
        await deleteSchedule(db, await requireSchedule(id));
        log.info({ scheduleId: id }, 'schedule deleted');
      },
    }),
    route({
      method: 'post',
      path: '/api/schedules/:id/run',
      name: 'runSchedule',
      summary: 'Make a run now, unless the last has not ended.',
      answers: { 202: { description: 'The run.', schema: jobSchema } },
      async handle({ id, response }) {
        const jobId = await runNow(db, (await requireSchedule(id)).id);
        if (!jobId) throw notFound('schedule');
        response.location(`/api/jobs/${jobId}`);
        return showJob(context, jobId);
      },
    }),
    ...controls,
  ];
}
