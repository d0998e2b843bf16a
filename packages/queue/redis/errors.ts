import { messageOf } from '../../contracts/errors.js';
import { isUntrustedCertificate, Refusal } from '../../runtime/refusal.js';

const RIGHTS = 'give the user +@all -@dangerous on the keys that start with the namespace, or {namespace} in a cluster';

/** Faults that waiting cannot cure. */
const REMEDIES: [RegExp, string][] = [
  [/^(?:WRONGPASS|NOAUTH)|invalid password/, 'check the user and the password, as in redis://USER:PASSWORD@HOST'],
  [/^NOPERM|user executing the script|ACL failure/, RIGHTS],
  [/^DENIED/, 'give the server a password, or turn its protected-mode off'],
  [/^CROSSSLOT/, 'this is a cluster, so use redis+cluster://'],
  [/DB index is out of range|SELECT is not allowed/, "take the database's number out of the URL"],
  [/unknown command/, 'name a Redis 6.2 or later, or a sentinel as redis+sentinel://HOST:PORT/NAME'],
  [/wrong version number|packet length too long/, 'this port does not speak TLS, so use redis://'],
  [/certificate required/, 'Longline has no client certificate, so set tls-auth-clients to no'],
];

/** Faults that may pass. */
const HINTS: [RegExp, string][] = [
  [/^OOM/, 'Redis is full: raise its maxmemory, or remove the data of other programs'],
  [/^READONLY/, 'Redis is read-only: REDIS_URL leads to a replica'],
];

/** Always a new error, because ioredis attaches the failed command, which for a login holds the password. */
export function explain(error: unknown, failure: string): Error {
  if (error instanceof Refusal) return error;
  // What follows is a script's hash, or the start of the command's arguments.
  const cause = messageOf(error).replace(/\.? script: \w+, on @.*|, with args beginning.*/s, '');
  if (isUntrustedCertificate(error)) {
    const remedy = "use the name that it has, and give its authority's certificate with NODE_EXTRA_CA_CERTS=FILE";
    return new Refusal('REDIS_URL', `Redis's certificate is not trusted (${cause})`, remedy);
  }
  const remedy = REMEDIES.find(([pattern]) => pattern.test(cause))?.[1];
  if (remedy) return new Refusal('REDIS_URL', `Redis refused (${cause.trim()})`, remedy);
  return new Error(HINTS.find(([pattern]) => pattern.test(cause))?.[1] ?? `${failure}: ${cause}`);
}
