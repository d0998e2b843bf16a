import { InputError } from '../../contracts/errors.js';

export interface Node {
  host: string;
  port: number;
}

export interface Login {
  username?: string;
  password?: string;
}

export interface RedisAddress {
  topology: 'single' | 'cluster' | 'sentinel';
  tls: boolean;
  /** The server; or some nodes of the cluster; or some sentinels. */
  nodes: [Node, ...Node[]];
  /** For ioredis, which reads the login, the database's number and its own options from it. */
  url: string;
  login: Login;
  /** What the sentinels call the primary. */
  primaryName: string;
  sentinelLogin: Login;
}

const URL_PARTS = /^redis(s?)(?:\+(cluster|sentinel))?:\/\/(?:([^/?#]*)@|)([^/?#]*)([^?#]*)(\?[^#]*|)$/;
const REDIS_PORT = 6379;
const SENTINEL_PORT = 26379;
const FORMS = 'redis://HOST:PORT, redis+cluster://HOST:PORT,… or redis+sentinel://HOST:PORT,…/NAME';

function parse(url: string): RedisAddress | undefined {
  const parts = URL_PARTS.exec(url.trim());
  if (!parts) return undefined;
  const [, secure, kind = 'single', user = '', hosts = '', path = '', query = ''] = parts;
  const topology = kind as RedisAddress['topology'];
  const segments = path.split('/').filter(Boolean);
  const primaryName = topology === 'sentinel' ? decodeURIComponent(segments.shift() ?? '') : '';
  const [db = '0', ...surplus] = segments;
  const [first, ...others] = hosts.split(',').map((host) => new URL(`redis://${user}@${host.trim() || 'localhost'}`));
  if (!first || surplus.length > 0 || !/^\d+$/.test(db)) return undefined;
  if (topology === 'single' ? others.length > 0 : !hosts || (topology === 'sentinel' && !primaryName)) return undefined;

  const toNode = ({ hostname, port }: URL): Node => ({
    host: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port) || (topology === 'sentinel' ? SENTINEL_PORT : REDIS_PORT),
  });
  const options = new URLSearchParams(query);
  const login = {
    username: decodeURIComponent(first.username) || options.get('username') || undefined,
    password: decodeURIComponent(first.password) || options.get('password') || undefined,
  };
  const sentinelPassword = options.get('sentinelPassword');
  return {
    topology,
    tls: Boolean(secure),
    nodes: [toNode(first), ...others.map(toNode)],
    url: `${first.href}/${segments.join('')}${query}`,
    login,
    primaryName,
    sentinelLogin: sentinelPassword
      ? { username: options.get('sentinelUsername') ?? undefined, password: sentinelPassword }
      : login,
  };
}

/** The error never quotes the URL, which may hold a password. */
export function readRedisUrl(url: string): RedisAddress {
  try {
    const address = parse(url);
    if (address) return address;
  } catch {
    // A host, a port or a percent sign is malformed.
  }
  throw InputError.at('REDIS_URL', `must look like ${FORMS}, with any of / ? # % in the password percent-encoded`);
}
