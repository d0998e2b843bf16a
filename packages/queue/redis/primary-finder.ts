import { Redis } from 'ioredis';
import { messageOf } from '../../contracts/errors.js';
import { Refusal } from '../../runtime/refusal.js';
import { explain } from './errors.js';
import { tlsOptions } from './tls.js';
import type { Node, RedisAddress } from './url.js';

const ANSWER_TIMEOUT_MS = 2_000;
const RELEARN_EVERY_MS = 10_000;

export const isSameNode = (a: Node, b: Node | undefined): boolean => a.host === b?.host && a.port === b.port;

/** A cluster leaves out the host when it is the one that was asked. */
function readEndpoint(text: string, asked: Node): Node {
  const colon = text.lastIndexOf(':');
  return { host: text.slice(0, colon) || asked.host, port: Number(text.slice(colon + 1)) };
}

/** How to ask one kind of node. */
interface Questions {
  primary(client: Redis, asked: Node): Promise<Node>;
  /** The other nodes that could be asked. */
  peers(client: Redis, asked: Node): Promise<Node[]>;
}

function clusterQuestions(key: string): Questions {
  return {
    // Only the key's primary answers. Every other node names it.
    primary: (client, asked) =>
      client.exists(key).then(
        () => asked,
        (error: Error) => {
          const [, endpoint] = /^MOVED \d+ (\S+)/.exec(error.message) ?? [];
          if (endpoint) return readEndpoint(endpoint, asked);
          // The slot is being moved, and is this node's until that is done.
          return error.message.startsWith('ASK') ? asked : Promise.reject(error);
        },
      ),
    async peers(client, asked) {
      const lines = String(await client.cluster('NODES')).matchAll(/^\w+ (\S*:[1-9]\d*)@/gm);
      return [...lines].map(([, endpoint = '']) => readEndpoint(endpoint, asked));
    },
  };
}

function sentinelQuestions({ primaryName, sentinelLogin: { username, password } }: RedisAddress): Questions {
  return {
    async primary(client) {
      const ask = (): Promise<unknown> => client.call('SENTINEL', 'get-master-addr-by-name', primaryName);
      // Sentinels often have no password where the servers do, and would refuse a login.
      const answer = await ask().catch(async (error: Error) => {
        if (!password || !/^NO(?:AUTH|PERM)/.test(error.message)) throw error;
        await client.call('AUTH', ...(username ? [username] : []), password).catch((refused: Error) => {
          if (!refused.message.startsWith('WRONGPASS')) throw refused;
          throw new Refusal('REDIS_URL', 'the sentinel refused the password', 'add ?sentinelPassword=PASSWORD');
        });
        return ask();
      });
      if (Array.isArray(answer)) return { host: String(answer[0]), port: Number(answer[1]) };
      const remedy = 'end the URL with a name that SENTINEL MASTERS lists';
      throw new Refusal('REDIS_URL', `the sentinel knows no primary named "${primaryName}"`, remedy);
    },
    async peers(client) {
      const peers = (await client.call('SENTINEL', 'sentinels', primaryName)) as string[][];
      const field = (peer: string[], name: string): string => peer[peer.indexOf(name) + 1] ?? '';
      return peers.map((peer) => ({ host: field(peer, 'ip'), port: Number(field(peer, 'port')) }));
    },
  };
}

/** Asks a cluster's nodes, or the sentinels, which server is the primary for our keys. */
export class PrimaryFinder {
  private readonly questions: Questions;
  private learned: Node[] = [];
  private learnedAt = -Infinity;
  private turn = 0;
  private informant: { node: Node; client: Redis; lastError?: Error } | undefined;
  private closed = false;

  constructor(
    private readonly address: RedisAddress,
    key: string,
  ) {
    this.questions = address.topology === 'cluster' ? clusterQuestions(key) : sentinelQuestions(address);
  }

  /** Tries each node in turn. Rejects with a `Refusal` only if one refused and none answered. */
  async find(): Promise<Node> {
    let failure: Error | undefined;
    for (let left = this.nodes().length; left > 0 && !this.closed; left -= 1) {
      const informant = (this.informant ??= this.connect());
      try {
        const primary = await this.questions.primary(informant.client, informant.node);
        if (performance.now() - this.learnedAt >= RELEARN_EVERY_MS) await this.learnPeers(informant);
        return primary;
      } catch (error) {
        const cause = /Connection is closed/.test(messageOf(error)) ? (informant.lastError ?? error) : error;
        if (!(failure instanceof Refusal)) failure = explain(cause, "Redis's primary cannot be found");
        this.askAnother();
      }
    }
    throw failure ?? new Error('The queue is closed');
  }

  /** For when the last answer led nowhere: its node may be cut off from the others. */
  askAnother(): void {
    this.informant?.client.disconnect();
    this.informant = undefined;
    this.turn += 1;
  }

  close(): void {
    this.closed = true;
    this.askAnother();
  }

  private nodes(): Node[] {
    const { nodes } = this.address;
    return [...nodes, ...this.learned.filter((peer) => !nodes.some((node) => isSameNode(node, peer)))];
  }

  /** So that the nodes in the URL can all be lost. A user who may not ask has only those. */
  private async learnPeers({ client, node }: { client: Redis; node: Node }): Promise<void> {
    this.learnedAt = performance.now();
    const peers = await this.questions.peers(client, node).catch(() => []);
    if (peers.length > 0) this.learned = [node, ...peers.filter((peer) => !isSameNode(peer, node))];
  }

  private connect(): NonNullable<PrimaryFinder['informant']> {
    const nodes = this.nodes();
    const node = nodes[this.turn % nodes.length] as Node;
    const client = new Redis({
      ...node,
      ...(this.address.topology === 'cluster' && this.address.login),
      tls: tlsOptions(this.address, node),
      protocol: 2,
      enableReadyCheck: false,
      retryStrategy: null,
      connectTimeout: ANSWER_TIMEOUT_MS,
      commandTimeout: ANSWER_TIMEOUT_MS,
      disconnectTimeout: 200,
    });
    const informant: PrimaryFinder['informant'] = { node, client };
    client.on('error', (error: Error) => (informant.lastError ??= error));
    return informant;
  }
}
