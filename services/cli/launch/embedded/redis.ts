import { isProgram, onPath } from '../../../../packages/runtime/programs.js';
import { keptSecret, newSecret } from './data-dir.js';
import { launch, type EmbeddedServer, type ServerOptions } from './server.js';

/** Starts `redis-server` from PATH, or returns null where there is none. It keeps nothing on disk. */
export async function startRedis({ port, dataDir }: ServerOptions = {}): Promise<EmbeddedServer | null> {
  const file = onPath('redis-server').find(isProgram);
  if (!file) return null;
  const password = dataDir === undefined ? newSecret() : await keptSecret(dataDir, 'redis-password');
  const configuration = (chosenPort: number): string[] => [
    'bind 127.0.0.1',
    `port ${chosenPort}`,
    `requirepass ${JSON.stringify(password)}`,
    'maxmemory-policy noeviction',
    'save ""',
    'appendonly no',
    // Redis loads a dump of this name if it finds one, even with saving off.
    'dbfilename longline-keeps-no-dump.rdb',
  ];
  return launch(
    {
      name: 'Redis',
      readyText: 'Ready to accept connections',
      // It has nothing to save, and would look at any other signal only at its next tick, up to 100 ms later.
      stopSignal: 'SIGKILL',
      // On standard input, the password shows neither in the process list nor in a file of its own.
      command: (chosenPort) => ({ file, args: ['-'], input: `${configuration(chosenPort).join('\n')}\n` }),
      url: (chosenPort) => `redis://:${encodeURIComponent(password)}@127.0.0.1:${chosenPort}`,
    },
    port,
  );
}
