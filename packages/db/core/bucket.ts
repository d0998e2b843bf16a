// The S3 bucket that LONGLINE_BLOB_URL names.
import { InputError, messageOf } from '../../contracts/errors.js';
import { Semaphore } from '../../runtime/semaphore.js';
import type { Settings } from '../../runtime/settings.js';

/** The bucket cannot be reached, or refuses us. The same call may work later. */
export class BucketAway extends Error {
  override readonly name = 'BucketAway';

  constructor(cause: string) {
    super(`the S3 store (LONGLINE_BLOB_URL) is unavailable: ${cause}`);
  }
}

const REQUESTS_AT_ONCE = 16;
/** With the time for the bytes, at the slowest pace that is waited for. */
const TIMEOUT_MS = 10_000;
const SLOWEST_BYTES_PER_MS = 500;

export class Bucket {
  /** Empty, or ends with a slash. */
  readonly prefix: string;
  private readonly baseUrl: string;
  private readonly signing: { accessKeyId: string; secretAccessKey: string; sessionToken?: string; region: string };
  private readonly turns = new Semaphore(REQUESTS_AT_ONCE);

  constructor(url: string, settings: Settings) {
    const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = settings;
    if (!accessKeyId || !secretAccessKey) {
      throw InputError.at('LONGLINE_BLOB_URL', 'needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY');
    }
    const region = settings.AWS_REGION ?? settings.AWS_DEFAULT_REGION ?? 'us-east-1';
    this.signing = { accessKeyId, secretAccessKey, sessionToken: settings.AWS_SESSION_TOKEN, region };
    const [name = '', ...folders] = url.slice('s3://'.length).split('/').filter(Boolean);
    this.prefix = folders.map((folder) => `${folder}/`).join('');
    const endpoint = (settings.AWS_ENDPOINT_URL_S3 ?? settings.AWS_ENDPOINT_URL)?.replace(/\/$/, '');
    if (endpoint !== undefined && !(/^https?:\/\/[^@]+$/.test(endpoint) && URL.canParse(endpoint))) {
      throw InputError.at('AWS_ENDPOINT_URL', 'must look like https://host:9000');
    }
    // Amazon's certificate does not cover a bucket's own host if its name has a dot.
    const isInPath = endpoint !== undefined || name.includes('.');
    const amazon = `s3.${region}.amazonaws.com`;
    this.baseUrl = isInPath ? `${endpoint ?? `https://${amazon}`}/${name}` : `https://${name}.${amazon}`;
  }

  async put(key: string, bytes: Buffer): Promise<void> {
    await this.send('PUT', key, bytes.length, bytes);
  }

  /** Null if there is no such object. */
  get(key: string, expectedBytes: number): Promise<Buffer | null> {
    return this.send('GET', key, expectedBytes);
  }

  async remove(key: string): Promise<void> {
    await this.send('DELETE', key, 0);
  }

  private async send(method: string, key: string, bytes: number, body?: Buffer): Promise<Buffer | null> {
    const { AwsV4Signer } = await import('aws4fetch');
    const url = `${this.baseUrl}/${key.split('/').map(encodeURIComponent).join('/')}`;
    await this.turns.acquire();
    try {
      const { headers } = await new AwsV4Signer({ ...this.signing, service: 's3', method, url }).sign();
      const signal = AbortSignal.timeout(TIMEOUT_MS + Math.ceil(bytes / SLOWEST_BYTES_PER_MS));
      const response = await fetch(url, { method, headers, body, signal, redirect: 'error' });
      const answer = Buffer.from(await response.arrayBuffer());
      if (response.ok) return answer;
      // The rest of an error can repeat the request's credentials.
      const code = /<Code>(\w{1,60})</.exec(answer.toString('latin1', 0, 1000))?.[1] ?? '';
      if (code === 'NoSuchKey' && method !== 'PUT') return null;
      throw new Error(`it answered ${response.status} ${code}`.trim());
    } catch (error) {
      throw new BucketAway(messageOf((error as Error).cause ?? error));
    } finally {
      this.turns.release();
    }
  }
}
