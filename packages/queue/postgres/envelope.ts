import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import type { Driver } from '../driver.js';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const PLAIN = 'p';
const SEALED = 's';

function seal(message: Buffer, key: Buffer): Buffer {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, key, nonce, { authTagLength: TAG_BYTES });
  return Buffer.concat([nonce, cipher.update(message), cipher.final(), cipher.getAuthTag()]);
}

function unseal(sealed: Buffer, key: Buffer | null): Buffer {
  if (!key) throw new Error('A queue message is encrypted, but LONGLINE_SECRET_KEY is not set');
  try {
    const decipher = createDecipheriv(CIPHER, key, sealed.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES });
    decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
    const bytes = decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES));
    // GCM is a stream mode: finishing checks the tag and yields no more bytes.
    decipher.final();
    return bytes;
  } catch (cause) {
    throw new Error('A queue message is damaged, or was encrypted with another LONGLINE_SECRET_KEY', { cause });
  }
}

/** `jsonb` refuses NUL and lone surrogates, so a message is stored as one JSON string: a letter, then base64. */
export function createEnvelope(secretKey: string | undefined): Pick<Driver, 'wrap' | 'unwrap'> {
  const key = secretKey ? Buffer.from(hkdfSync('sha256', secretKey, '', 'longline queue', 32)) : null;
  return {
    wrap: (message) => `"${key ? SEALED : PLAIN}${(key ? seal(message, key) : message).toString('base64')}"`,
    unwrap(stored) {
      const text = stored.toString();
      const bytes = Buffer.from(text.slice(2, -1), 'base64');
      return text[1] === SEALED ? unseal(bytes, key) : bytes;
    },
  };
}
