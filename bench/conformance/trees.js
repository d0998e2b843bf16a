// Our HTML parser against stock parse5: every node, attribute and pointer must be the same.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import * as parser from '../../dist/packages/extract/html/parse.js';
import { differenceFromStock } from '../../test/packages/extract/html/compare.js';
import { tally } from './support/tally.js';

const filesIn = (folder, ending) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(ending))
    .map((name) => [name, readFileSync(join(folder, name))]);

const compare = (id, text, context) => ({ id, passed: differenceFromStock(parser, text, context) === null });

function compareCases([name, bytes]) {
  const [, ...cases] = bytes.toString().split(/^#data\n/m);
  return cases.map((written, index) => {
    const [text] = written.split(/\n?^#errors$/m);
    return compare(`${name} #${index + 1}`, text, /^#document-fragment\n(.*)/m.exec(written)?.[1]);
  });
}

export default async function (setsDir) {
  const cases = filesIn(join(setsDir, 'html5lib', 'tree-construction'), '.dat').flatMap(compareCases);
  const pages = filesIn(join(setsDir, 'articles', 'html'), '.gz').map(([name, bytes]) =>
    compare(name, gunzipSync(bytes).toString()),
  );
  return [tally('trees as parse5: html5lib cases', cases), tally('trees as parse5: saved news pages', pages)];
}
