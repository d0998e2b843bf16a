// Finds the job or the schedule that the start of an id, or a name, stands for.
import { InputError } from '../../../packages/contracts/errors.js';
import type { LonglineClient, Schedule } from '../../../packages/sdk/client.js';
import { connect } from './remote.js';

const WHOLE_ID = /^[\da-f]{8}-[\da-f]{4}-[\da-f]{4}-[\da-f]{4}-[\da-f]{12}$/i;
const MAX_LISTED = 20;

interface Named {
  id: string;
  name: string | null;
  state: string;
  createdAt: string;
}

export async function allSchedules(client: LonglineClient): Promise<Schedule[]> {
  const schedules: Schedule[] = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const page = await client.schedules.list({ cursor });
    schedules.push(...page.schedules);
    cursor = page.nextCursor;
  }
  return schedules;
}

const KINDS = {
  job: {
    listedBy: 'longline jobs',
    candidates: async (match: string): Promise<Named[]> =>
      (await connect().list({ match, limit: MAX_LISTED + 1 })).jobs,
  },
  schedule: { listedBy: 'longline schedule list', candidates: (): Promise<Named[]> => allSchedules(connect()) },
};

export async function idOf(kind: keyof typeof KINDS, given: string): Promise<string> {
  if (WHOLE_ID.test(given)) return given;
  if (given.trim() === '') throw InputError.at('', `give the id or the name of a ${kind}`);
  const text = given.toLowerCase();
  const fitting = (await KINDS[kind].candidates(given)).filter(
    ({ id, name }) => id.startsWith(text) || name?.toLowerCase() === text,
  );
  const [first, second] = fitting;
  if (!first)
    throw InputError.at('', `no ${kind} has the id or the name "${given}"; "${KINDS[kind].listedBy}" lists them`);
  if (!second) return first.id;
  const lines = [
    `several ${kind}s fit "${given}"; give the start of one's id${fitting.length > MAX_LISTED ? '. The newest are' : ''}:`,
    ...fitting
      .slice(0, MAX_LISTED)
      .map(({ id, name, state, createdAt }) => `${id}  ${createdAt}  ${state}  ${name ?? ''}`),
  ];
  throw new InputError(lines.map((message) => ({ path: '', message })));
}
