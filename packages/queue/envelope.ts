import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';

/** A message as `jsonb` can hold it: JSON text spells NUL and lone surrogates as plain ASCII escapes. */
type Envelope = { json: string } | { nonce: string; tag: string; sealed: string };

export interface EnvelopeCodec {
  encode(message: unknown): unknown;
  decode(data: unknown): unknown;
}

const CIPHER = 'aes-256-gcm';
const CIPHER_OPTIONS = { authTagLength: 16 };
const NONCE_BYTES = 12;

export function createEnvelopeCodec(secretKey: string | undefined): EnvelopeCodec {
  const key = secretKey ? Buffer.from(hkdfSync('sha256', secretKey, '', 'longline queue', 32)) : null;
  return {
    encode(message): Envelope {
      const json = JSON.stringify(message);
      if (!key) return { json };
      const nonce = randomBytes(NONCE_BYTES);
      const cipher = createCipheriv(CIPHER, key, nonce, CIPHER_OPTIONS);
      const sealed = cipher.update(json, 'utf8').toString('base64');
      // GCM is a stream mode: finishing yields the tag and no more bytes.
      cipher.final();
      return { nonce: nonce.toString('base64'), tag: cipher.getAuthTag().toString('base64'), sealed };
    },

    decode(data): unknown {
      const envelope = data as Envelope;
      if ('json' in envelope) return JSON.parse(envelope.json);
      if (!key) throw new Error('A queue message is encrypted, but LONGLINE_SECRET_KEY is not set');
      const decipher = createDecipheriv(CIPHER, key, Buffer.from(envelope.nonce, 'base64'), CIPHER_OPTIONS);
      decipher.setAuthTag(Buffer.from(envelope.tag, 'base64'));
      const json = decipher.update(envelope.sealed, 'base64');
      try {
        decipher.final();
      } catch (cause) {
        throw new Error('A queue message is damaged, or was encrypted with another LONGLINE_SECRET_KEY', { cause });
      }
      return JSON.parse(json.toString());
    },
  };
}
