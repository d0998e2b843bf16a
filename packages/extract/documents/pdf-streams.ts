import { constants, inflateSync } from 'node:zlib';
import { PageError } from '../../contracts/errors.js';

const MAX_UNPACKED_MB = 256;
const DICTIONARY_BYTES = 512;

/**
 * PDF.js unpacks streams outside the heap, where the parser's memory limit does not see them, so their size is tried
 * first. Pictures are passed over, since reading text never unpacks them.
 */
export function refuseOversizedStreams(bytes: Buffer): void {
  let bytesLeft = MAX_UNPACKED_MB * 2 ** 20;
  for (let at = bytes.indexOf('stream'); at >= 0; at = bytes.indexOf('stream', at + 1)) {
    const before = bytes.toString('latin1', Math.max(0, at - DICTIONARY_BYTES), at);
    if (before.endsWith('end') || /\/Subtype\s*\/Image/.test(before.slice(before.lastIndexOf('obj') + 1))) continue;
    let data = bytes.subarray(at + (bytes[at + 6] === 0x0d && bytes[at + 7] === 0x0a ? 8 : 7));
    try {
      // A stream may be packed several times over. This ends at the first layer that is not.
      for (;;) {
        data = inflateSync(data, { maxOutputLength: Math.max(1, bytesLeft), finishFlush: constants.Z_SYNC_FLUSH });
        bytesLeft -= data.length;
        if (data.length === 0) break;
      }
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') continue;
      throw new PageError('too_large', `the PDF file unpacks to more than ${MAX_UNPACKED_MB} MB`);
    }
  }
}
