import { isIP } from 'node:net';
import { checkServerIdentity, type ConnectionOptions } from 'node:tls';
import type { Node, RedisAddress } from './url.js';

/**
 * ioredis sends no server name, by which hosted servers pick their certificate or their customer. A node that was
 * announced by its IP address is asked for by the name in the URL, and its certificate may have either.
 */
export function tlsOptions({ tls, nodes }: RedisAddress, { host }: Node): ConnectionOptions | undefined {
  if (!tls) return undefined;
  const servername = [host, ...nodes.map((node) => node.host)].find((name) => !isIP(name));
  return {
    servername,
    checkServerIdentity: (name, certificate) =>
      checkServerIdentity(host, certificate) && checkServerIdentity(name, certificate),
  };
}
