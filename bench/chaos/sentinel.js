import { startSentinelGroup } from '../../test/support/redis-servers.js';
import { until } from '../support/product.js';

/** Redis behind a sentinel, with what can befall it. */
export async function startRedisGroup() {
  const { url, primary, replica, sentinel, stop } = await startSentinelGroup();
  let living = [primary, replica, sentinel];
  const asked = (server, ...command) => server.call(...command).then(String, () => '');
  const isPrimary = async ({ port }) =>
    (await asked(sentinel, 'SENTINEL', 'get-master-addr-by-name', 'main')).endsWith(`,${port}`);
  const leader = async () => ((await isPrimary(replica)) ? replica : primary);

  return {
    url,
    stop,
    flush: async () => (await leader()).call('FLUSHALL'),
    killAll: () => Promise.all(living.map((server) => server.kill())),
    /** The sentinel last, or it would promote the replica. */
    async startAgain() {
      for (const server of living) await server.startAgain();
    },
    /** The primary stays dead. Resolves, once it is, with a promise of the promotion. */
    async killPrimary() {
      await until('replica in step', async () =>
        (await asked(sentinel, 'SENTINEL', 'replicas', 'main')).includes('master-link-status,ok'),
      );
      const victim = await leader();
      living = living.filter((server) => server !== victim);
      await victim.kill();
      return { promoted: until('promotion', () => isPrimary(living[0]), 90_000, 200) };
    },
  };
}
