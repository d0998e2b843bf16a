import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../support/product.js';

/** How long a server or service stays away before its supervisor would have started it again. */
const AWAY_MS = 1000;

/** Each fault resolves once it has struck, with a promise of its being undone, and any check to make on recovery. */
export function faultsFor(fleet, { random, leaseMs, roles, redis, sites, outageMs, neighbour }) {
  /** A worker that holds no work would make too easy a victim. */
  async function victim(role) {
    const choices = await until(`a ${role} at work`, async () => {
      const busy = await fleet.sql('SELECT worker_id FROM leases WHERE fetching');
      const fits = ({ workerId }) =>
        !['fetcher', 'renderer'].includes(role) || busy.some((lease) => lease.worker_id === workerId);
      const members = [...fleet.members].filter((member) => member.role === role && fits(member));
      return members.length > 0 && members;
    });
    return choices[Math.floor(random() * choices.length)];
  }

  const kill = (role) => async () => {
    await (await victim(role)).stop('SIGKILL');
    return { undone: sleep(AWAY_MS).then(() => fleet.serve(role)) };
  };
  const restart = (name, signal) => async () => {
    const server = fleet.servers[name];
    if (signal) process.kill(server.pid, signal);
    await (signal ? server.exited : server.stop());
    return { undone: sleep(AWAY_MS).then(() => fleet.startAgain(name)) };
  };

  return {
    ...Object.fromEntries(
      [...new Set(roles)].map((role) => [`SIGKILL a ${role}`.replace('a api', 'the api'), kill(role)]),
    ),
    async 'freeze a fetcher'() {
      const { child } = await victim('fetcher');
      child.kill('SIGSTOP');
      return { undone: sleep(1.5 * leaseMs).then(() => child.kill('SIGCONT')) };
    },
    async 'flush Redis'() {
      await redis.flush();
      return {};
    },
    async 'SIGKILL and restart Redis'() {
      await redis.killAll();
      return { undone: sleep(AWAY_MS).then(redis.startAgain) };
    },
    'a Sentinel failover': async () => ({ undone: (await redis.killPrimary()).promoted }),
    /** Its recovery is counted from its end. */
    async 'an outage of every site'() {
      sites.setDown(true);
      await sleep(outageMs);
      sites.setDown(false);
      return {};
    },
    async 'a neighbour with a runaway regex'() {
      await neighbour.start();
      return { onRecovery: neighbour.checkStillRunning };
    },
    'restart PostgreSQL': restart('postgres'),
    'SIGKILL and restart PostgreSQL': restart('postgres', 'SIGKILL'),
  };
}
