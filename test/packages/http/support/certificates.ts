import { execFileSync } from 'node:child_process';
import { hash, X509Certificate } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

/** A new key and certificate: an authority's, or with `names` a server's. Self-signed without an `issuer`. */
export function makeCertificate(subject, { issuer = null, names = '' } = {}) {
  const cwd = mkdtempSync(path.join(tmpdir(), 'longline-tls-'));
  const write = (name, text) => writeFileSync(path.join(cwd, name), text);
  const openssl = (command) => execFileSync('openssl', command.split(' '), { cwd, stdio: 'pipe' }).toString();
  try {
    write('extensions', names ? `subjectAltName=${names}` : 'basicConstraints=critical,CA:TRUE');
    openssl('ecparam -name prime256v1 -genkey -noout -out key');
    openssl(`req -new -key key -subj /CN=${subject} -out request`);
    if (issuer) write('issuer', issuer.cert + issuer.key);
    const signer = issuer ? '-CA issuer -CAkey issuer -set_serial 1' : '-signkey key';
    const cert = openssl(`x509 -req -sha256 -in request -days 2 -extfile extensions ${signer}`);
    const publicKey = new X509Certificate(cert).publicKey.export({ type: 'spki', format: 'der' });
    return {
      cert,
      key: readFileSync(path.join(cwd, 'key'), 'utf8'),
      pin: `sha256/${hash('sha256', publicKey, 'base64')}`,
    };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export const LOOPBACK_NAMES = 'IP:127.0.0.1,DNS:shop.localhost';
