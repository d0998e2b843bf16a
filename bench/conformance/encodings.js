import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { canonicalEncoding, decodeBody } from '../../dist/packages/web/charsets/decode.js';
import { tally } from './support/tally.js';

const sniff = (bytes) => decodeBody(bytes, { kind: 'html' }).encoding;

export default async function (setsDir) {
  const folder = join(setsDir, 'html5lib', 'encoding');
  const outcomes = [];
  for (const file of (await readdir(folder)).filter((name) => name.endsWith('.dat'))) {
    const cases = (await readFile(join(folder, file), 'latin1')).split(/^#data\n/m).slice(1);
    for (const [index, text] of cases.entries()) {
      const [data, label] = text.split('\n#encoding\n');
      const passed = sniff(Buffer.from(data, 'latin1')) === canonicalEncoding(label.trim());
      outcomes.push({ id: `${file} #${index + 1}`, passed });
    }
  }
  const big5 = await readFile(join(folder, 'chardet', 'test_big5.txt'));
  return [
    tally('charsets: html5lib encoding cases', outcomes),
    tally('charsets: undeclared Big5 text', [{ id: 'test_big5.txt', passed: sniff(big5) === 'big5' }]),
  ];
}
