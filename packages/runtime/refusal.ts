import { InputError } from '../contracts/errors.js';

/** A server's no, which waiting cannot cure. Its message names the setting, the cause and the remedy. */
export class Refusal extends InputError {
  constructor(setting: string, cause: string, remedy: string) {
    super([{ path: setting, message: `${cause}: ${remedy}` }]);
  }
}

/** Whether a TLS handshake failed because we do not trust the server's certificate, or it has another name. */
export function isUntrustedCertificate(error: unknown): boolean {
  const { code = '' } = error as NodeJS.ErrnoException;
  return /^(?:CERT_|UNABLE_TO_(?:GET_ISSUER|VERIFY)|INVALID_(?:CA|PURPOSE)|ERR_TLS_CERT_ALTNAME)|SELF_SIGNED/.test(
    code,
  );
}
