import pg from 'pg';
import { messageOf } from '../../contracts/errors.js';
import { isUntrustedCertificate, Refusal } from '../refusal.js';
import { TimedOut, within } from '../time.js';
import { readPostgresUrl, type Encryption } from './url.js';

const CONNECT_TIMEOUT_MS = 3000;
const FIRST_ANSWER_TIMEOUT_MS = 5000;
const STATEMENT_TIMEOUT_MS = 60_000;
/** The server's own timeout comes first, since only that ends the statement. Ours is for a server that is gone. */
const CLIENT_TIMEOUT_MARGIN_MS = 5000;

const NO_FIRST_ANSWER =
  'timeout: the connection was accepted, but nothing answers on it. If a pooler is in between, it has no server ' +
  'connection free: raise its pool size, or lower LONGLINE_DATABASE_POOL_SIZE';

/** Ends a statement whose client has died. Servers before version 14, and those on Windows, refuse the setting. */
const NOTICE_DEAD_CLIENT = `DO $$ BEGIN SET client_connection_check_interval = '2s';
  EXCEPTION WHEN OTHERS THEN NULL; END $$`;

const LACKS_TLS = /does not support SSL/;
const NO_HBA_ENTRY = /pg_hba\.conf|SSL required|SSL\/TLS|insecure/i;

/** PgBouncer gives all of its refusals one code, so the words decide. */
const REMEDIES: [RegExp, string][] = [
  [LACKS_TLS, 'turn TLS on at the server, or set sslmode=prefer'],
  [/client certificate|certificate (?:required|authentication)/, 'name yours with sslcert and sslkey'],
  [NO_HBA_ENTRY, "check sslmode, and have the server's pg_hba.conf admit this user from this address"],
  [/authentication failed|password must be|no such user|^role .* does not exist/i, 'check the user and the password'],
  [/not permitted to log in/, 'give the role LOGIN'],
  [/no such database|^database .* does not exist/, 'create the database, or correct its name'],
  [/permission denied for database/, 'grant the user CONNECT on it'],
  [/unsupported startup parameter/, 'take it out of the URL'],
];

function refusalOf(error: unknown): Refusal | undefined {
  const cause = messageOf(error);
  if (isUntrustedCertificate(error)) {
    const remedy = "use the name that it has, and give its authority's certificate with sslrootcert=FILE";
    return new Refusal('DATABASE_URL', `PostgreSQL's certificate is not trusted (${cause})`, remedy);
  }
  const isLoginError = error instanceof pg.DatabaseError && /^(?:28|3D|42501)/.test(error.code ?? '');
  const remedy = REMEDIES.find(([pattern]) => pattern.test(cause))?.[1] ?? (isLoginError && 'check the URL');
  return remedy ? new Refusal('DATABASE_URL', `PostgreSQL refused the connection (${cause})`, remedy) : undefined;
}

const mayWorkOtherwise = (error: unknown): boolean =>
  LACKS_TLS.test(messageOf(error)) || NO_HBA_ENTRY.test(messageOf(error)) || isUntrustedCertificate(error);

/** Closes at once, without waiting for a server that may be silent. */
export function hangUp(client: pg.Client): void {
  client.end().catch(() => {});
  client.connection.stream.destroy();
}

/** Opens connections to one PostgreSQL, each with the session settings that all our code relies on. */
export class PostgresServer {
  private readonly config: pg.ClientConfig;
  private readonly encryptions: Encryption[];
  private readonly sessionSetup: string;

  constructor(url: string, defaults: Pick<pg.ClientConfig, 'application_name' | 'types'>) {
    const { config, encryptions } = readPostgresUrl(url);
    const statementTimeoutMs = Number(config.statement_timeout) || STATEMENT_TIMEOUT_MS;
    this.encryptions = encryptions;
    this.config = {
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      query_timeout: statementTimeoutMs + CLIENT_TIMEOUT_MARGIN_MS,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
      ...defaults,
      ...config,
      // A pooler refuses it as a parameter of the login.
      statement_timeout: undefined,
    };
    this.sessionSetup = [
      `SET statement_timeout = ${statementTimeoutMs}`,
      // A statement that follows a lock must see what the lock's last holder wrote.
      "SET default_transaction_isolation = 'read committed'",
      NOTICE_DEAD_CLIENT,
    ].join(';');
  }

  /** Gives a connection on which `setup` has run. Rejects with a `Refusal` when waiting would not help. */
  async connect(setup: string): Promise<pg.Client> {
    const client = await this.logIn();
    try {
      await within(FIRST_ANSWER_TIMEOUT_MS, client.query(`${this.sessionSetup};${setup}`));
      return client;
    } catch (error) {
      hangUp(client);
      throw error instanceof TimedOut ? new Error(NO_FIRST_ANSWER) : (refusalOf(error) ?? error);
    }
  }

  private async logIn(): Promise<pg.Client> {
    let failure: unknown;
    for (const ssl of this.encryptions) {
      const client = new pg.Client({ ...this.config, ssl });
      // A connection that breaks between two statements reports it here, and again to the next statement.
      client.on('error', () => {});
      try {
        await client.connect();
        return client;
      } catch (error) {
        hangUp(client);
        // That the server lacks TLS says less than why it refused a plain connection.
        if (!failure || !LACKS_TLS.test(messageOf(error))) failure = error;
        if (!mayWorkOtherwise(error)) break;
      }
    }
    throw refusalOf(failure) ?? failure;
  }
}
