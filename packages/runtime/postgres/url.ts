import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import type { ClientConfig } from 'pg';
import { parseIntoClientConfig } from 'pg-connection-string';
import { InputError, messageOf } from '../../contracts/errors.js';

export type Encryption = ConnectionOptions | false;

export interface PostgresAddress {
  config: ClientConfig;
  /** The ways to connect that `sslmode` allows, in the order in which to try them. */
  encryptions: Encryption[];
}

const TLS_PARAMETERS = ['ssl', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey', 'sslpassword', 'uselibpqcompat'];
/** What pg's own `ssl` parameter stands for. */
const MODE_OF_SSL: Record<string, string> = { true: 'verify-full', 1: 'verify-full', 0: 'disable', false: 'disable' };

/** As libpq reads them, where pg would take every mode but `disable` for `verify-full`. */
function readEncryptions(query: URLSearchParams, environment: NodeJS.ProcessEnv): Encryption[] {
  const given = (name: string): string | undefined =>
    query.get(name) || environment[`PG${name.toUpperCase()}`] || undefined;
  const file = (name: string): Buffer | undefined => {
    const path = given(name);
    return path === undefined ? undefined : readFileSync(path);
  };
  const ssl = query.get('ssl');
  const trustsSystem = given('sslrootcert') === 'system';
  // A root certificate or a direct handshake with no mode asks for a check, and does not get less.
  const impliesCheck = query.has('sslrootcert') || trustsSystem || given('sslnegotiation') === 'direct';
  const mode =
    query.get('sslmode') ||
    (ssl && (MODE_OF_SSL[ssl] ?? ssl)) ||
    given('sslmode') ||
    (impliesCheck ? 'verify-full' : 'prefer');
  if (mode === 'disable') return [false];

  const ca = trustsSystem ? undefined : file('sslrootcert');
  const full = { ca, cert: file('sslcert'), key: file('sslkey'), passphrase: given('sslpassword') };
  const anyName = { ...full, checkServerIdentity: () => undefined };
  const unchecked = { ...full, rejectUnauthorized: false };
  // Anyone can get a certificate from a public authority, so without a private one the name has to count.
  const byAuthority = ca ? anyName : full;
  const encrypted = ca || trustsSystem ? byAuthority : unchecked;
  const modes = new Map<string, Encryption[]>([
    ['allow', [false, encrypted]],
    ['prefer', [encrypted, false]],
    ['require', [encrypted]],
    ['no-verify', [unchecked]],
    ['verify-ca', [byAuthority]],
    ['verify-full', [full]],
  ]);
  const encryptions = modes.get(mode);
  if (!encryptions) throw new Error('sslmode must be disable, allow, prefer, require, verify-ca or verify-full');
  return encryptions;
}

export function readPostgresUrl(url: string, environment: NodeJS.ProcessEnv = process.env): PostgresAddress {
  try {
    const [base = '', ...rest] = url.split('?');
    const query = new URLSearchParams(rest.join('?'));
    const encryptions = readEncryptions(query, environment);
    for (const name of TLS_PARAMETERS) query.delete(name);
    const config = parseIntoClientConfig(`${base}?${query}`);
    // libpq never encrypts a Unix socket.
    return { config, encryptions: config.host?.startsWith('/') ? [false] : encryptions };
  } catch (error) {
    const isMalformed = error instanceof URIError || (error as NodeJS.ErrnoException).code === 'ERR_INVALID_URL';
    throw InputError.at(
      'DATABASE_URL',
      isMalformed ? 'is not a URL: percent-encode any of / ? # % in the password' : messageOf(error),
    );
  }
}
