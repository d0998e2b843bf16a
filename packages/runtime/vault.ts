import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';

const SEALED = 'v1:';
const PLAIN = 'plain:';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Encrypts text for storage with AES-256-GCM. With no key it only marks the text as plain. */
export class Vault {
  private readonly key: Buffer | null;

  constructor(secretKey: string | undefined) {
    this.key = secretKey ? Buffer.from(hkdfSync('sha256', secretKey, '', 'longline at rest', 32)) : null;
  }

  get hasKey(): boolean {
    return this.key !== null;
  }

  /** For comparing texts that hold secrets, without letting a reader of the database test guesses at them. */
  digest(text: string): string {
    return createHmac('sha256', this.key ?? '')
      .update(text)
      .digest('hex');
  }

  seal(text: string): string {
    if (!this.key) return PLAIN + Buffer.from(text).toString('base64');
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.key, nonce);
    return SEALED + Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]).toString('base64');
  }

  /** Null when the text was sealed with another key. */
  open(sealed: string): string | null {
    if (sealed.startsWith(PLAIN)) return Buffer.from(sealed.slice(PLAIN.length), 'base64').toString();
    if (!this.key) return null;
    const bytes = Buffer.from(sealed.slice(SEALED.length), 'base64');
    try {
      const decipher = createDecipheriv('aes-256-gcm', this.key, bytes.subarray(0, NONCE_BYTES));
      decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
      return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]).toString();
    } catch {
      return null;
    }
  }
}
