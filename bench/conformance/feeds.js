// The `feed` output against the RSS and Atom cases of mmcdole/gofeed. A value counts when the case expects one, and
// must then be equal character for character.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadOutputs } from '../../dist/packages/extract/outputs/index.js';
import { parseXml } from '../../dist/packages/extract/xml/parse.js';
import { decodeBody } from '../../dist/packages/web/charsets/decode.js';

const TARGET = 0.97;

/** gofeed keeps Atom's links as a list; the page that an entry stands for is the `alternate` one. */
const linkOf = (record) => record.link ?? record.links?.find((link) => link.rel === 'alternate')?.href;

function dateOf(item) {
  const parsed = item.pubDateParsed ?? item.publishedParsed ?? item.updatedParsed;
  return parsed && Date.parse(parsed);
}

/** [what is compared, expected, found] for each value of one case. */
function valuesOf(expected, feed) {
  const values = [
    ['titles', expected.title, feed?.title],
    ['links', linkOf(expected), feed?.link],
  ];
  (expected.items ?? expected.entries ?? []).forEach((item, index) => {
    const found = feed?.items[index];
    values.push(
      ['titles', item.title, found?.title],
      ['links', linkOf(item), found?.link],
      ['ids', item.guid?.value ?? item.id, found?.id],
      ['dates', dateOf(item), Date.parse(found?.published)],
    );
  });
  return values.filter(([, wanted]) => wanted !== undefined);
}

export default async function scoreFeeds(setsDir) {
  const outputsOf = await loadOutputs(['feed']);
  const compared = ['atom', 'rss'].flatMap((format) => {
    const folder = join(setsDir, 'feeds', 'parser', format);
    const files = readdirSync(folder).filter((file) => file.endsWith('.xml'));
    return files.flatMap((file) => {
      const expected = JSON.parse(readFileSync(join(folder, file.replace(/xml$/, 'json')), 'utf8'));
      const { text } = decodeBody(readFileSync(join(folder, file)), { contentType: 'application/xml', kind: 'xml' });
      const page = { kind: 'xml', text, url: '', baseUrl: '', document: parseXml(text), xmlFindings: [], warn() {} };
      const values = valuesOf(expected, outputsOf(page).feed);
      return values.map(([measure, wanted, found]) => ({ measure, file, right: wanted === found }));
    });
  });

  return ['titles', 'links', 'ids', 'dates'].map((measure) => {
    const all = compared.filter((value) => value.measure === measure);
    const wrong = all.filter(({ right }) => !right).map(({ file }) => file);
    const count = `${all.length - wrong.length} of ${all.length}`;
    const detail = wrong.length > 0 ? `${count}; wrong in ${wrong.slice(0, 3).join(', ')}` : count;
    return { name: `feed ${measure}`, score: 1 - wrong.length / all.length, target: TARGET, detail };
  });
}
