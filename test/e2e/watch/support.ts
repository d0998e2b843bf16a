import { QUICK, pathOf, until, type talkTo } from '../../support/product.js';

/** A schedule that runs only when told to. Each call of `run` gives the run, and its changes by path. */
export async function watch(longline: ReturnType<typeof talkTo>, job: object) {
  const { schedules } = longline.client;
  const { id } = await schedules.create({ job: { ...QUICK, ...job }, cron: '0 0 29 2 *' });
  await schedules.pause(id);
  async function run() {
    const { job, results } = await longline.finish((await schedules.run(id)).id);
    const byPath = Object.fromEntries(results.map((result) => [pathOf(result), result]));
    const kinds = Object.fromEntries(results.map((result) => [pathOf(result), result.change?.kind ?? null]));
    return { job, results, byPath, kinds };
  }
  return { id, run };
}

export const runsOf = ({ client }: ReturnType<typeof talkTo>, id: string, count: number) =>
  until(`${count} runs`, async () => {
    const { runs } = await client.schedules.get(id);
    return runs.length >= count && runs;
  }) as Promise<string[]>;
