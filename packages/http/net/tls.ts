import { constants, hash, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import {
  checkServerIdentity,
  type ConnectionOptions,
  createSecureContext,
  type DetailedPeerCertificate,
  rootCertificates,
  type SecureContext,
} from 'node:tls';
import { LRUCache } from 'lru-cache';
import { messageOf } from '../../contracts/errors.js';
import type { TlsSpec } from '../../contracts/request-spec.js';
import { codeOf, HttpError } from '../errors.js';

const DIGEST_LENGTH = 44;
const MAX_CHAIN_LENGTH = 10;
const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_/;

/** Node leaves these out of a context that names any authority. It has warned at start of a file that it cannot read. */
function extraAuthorities(): string[] {
  try {
    return [readFileSync(process.env.NODE_EXTRA_CA_CERTS ?? '', 'utf8')];
  } catch {
    return [];
  }
}

/** A context with its own authorities takes tens of milliseconds to make, and about a megabyte. */
const contexts = new LRUCache<string, SecureContext>({
  max: 16,
  memoMethod: (ca) =>
    createSecureContext({
      ca: ca ? [...rootCertificates, ...extraAuthorities(), ca] : undefined,
      // Browsers still talk to servers that predate secure renegotiation.
      secureOptions: constants.SSL_OP_LEGACY_SERVER_CONNECT,
    }),
});

/** A server can send any certificate along with its own, so the chain ends at the first signature that is not true. */
function chainDigests(leaf: DetailedPeerCertificate): string[] {
  const digests: string[] = [];
  let signed: X509Certificate | undefined;
  for (let link: DetailedPeerCertificate | undefined = leaf; link?.raw; link = link.issuerCertificate) {
    const certificate = new X509Certificate(link.raw);
    if (digests.length === MAX_CHAIN_LENGTH || (signed && !signed.verify(certificate.publicKey))) break;
    digests.push(hash('sha256', certificate.publicKey.export({ type: 'spki', format: 'der' }), 'base64'));
    if (link.issuerCertificate === link) break;
    signed = certificate;
  }
  return digests;
}

/** Whom one job trusts. */
export class Trust {
  /** Equal for jobs that may share connections. */
  readonly key: string;
  private readonly ca: string;
  private readonly pins: Set<string>;

  constructor(spec: TlsSpec | null) {
    this.key = spec ? hash('sha256', JSON.stringify(spec), 'base64') : '';
    this.ca = spec?.ca ?? '';
    this.pins = new Set(spec?.pins.map((pin) => pin.slice(-DIGEST_LENGTH)));
  }

  forProxy(): ConnectionOptions {
    return { secureContext: contexts.memo(this.ca), rejectUnauthorized: true };
  }

  forSite(ALPNProtocols: string[]): ConnectionOptions {
    return {
      ...this.forProxy(),
      ALPNProtocols,
      checkServerIdentity: (host, certificate) =>
        checkServerIdentity(host, certificate) ?? this.checkPins(certificate as DetailedPeerCertificate),
    };
  }

  private checkPins(leaf: DetailedPeerCertificate): Error | undefined {
    if (this.pins.size === 0) return undefined;
    const digests = chainDigests(leaf);
    if (digests.some((digest) => this.pins.has(digest))) return undefined;
    return new HttpError('tls', `no key of the site is in request.tls.pins; its own is sha256/${digests[0]}`);
  }
}

export function tlsError(error: Error): HttpError {
  const code = codeOf(error);
  if (code === 'ERR_SSL_WRONG_VERSION_NUMBER') return new HttpError('tls', 'the port does not speak TLS');
  const reason = (error as { reason?: string }).reason ?? messageOf(error);
  const advice = UNTRUSTED.test(code) ? '; to trust its issuer, put that certificate in request.tls.ca' : '';
  const retryable = code.includes('INTERNAL_ERROR');
  return new HttpError('tls', `TLS failed: ${reason.slice(0, 300)} (${code})${advice}`, { retryable });
}
