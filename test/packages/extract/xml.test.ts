import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import type { ExtractionSpec, XmlSpec } from '../../../packages/contracts/extraction-spec.js';
import { openRecordStream, RecordStream } from '../../../packages/extract/stream.js';
import { field, read, URL_OF_PAGE, XML } from './support.js';

const inXml = (body: string | Uint8Array, selector: string) => field(body, selector, { contentType: XML });
const schema = (content: string) => `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">${content}</xs:schema>`;

describe('parsing', () => {
  test.each([
    ['case', '<r><A>1</A><a>2</a></r>', 'a', '2'],
    ['CDATA', '<r>a<![CDATA[<b>&amp;]]></r>', 'r', 'a<b>&amp;'],
    ['its own entities', '<!DOCTYPE r [<!ENTITY a "x>"><!ENTITY b "&a;&a;">]><r k="&b;"/>', 'r@k', 'x>x>'],
    ["HTML's entities and a bare ampersand", '<r>caf&eacute; & bar</r>', 'r', 'café & bar'],
    ['a missing end tag', '<r><i><t>1<br></t></i><i><t>2</t></i></r>', 'r > i + i > t', '2'],
    ['text before the declaration', 'Warning: x\n<?xml version="1.0"?><r><link>u</link></r>', 'link', 'u'],
    ['a prefix as written', '<r xmlns:dc="urn:dc"><dc:creator>A</dc:creator></r>', 'dc:creator', 'A'],
  ])('%s', async (_, body, selector, value) => {
    expect(await inXml(body, selector)).toBe(value);
  });

  test('a mapped prefix stands for its namespace', async () => {
    const body = '<r xmlns:a="urn:1" xmlns:m="urn:2"><m:p>no</m:p><a:p a:k="v">yes</a:p></r>';
    const spec = { xml: { namespaces: { m: 'urn:1' } } };
    expect([await field(body, 'm|p', spec), await field(body, 'm:p@m:k', spec)]).toEqual(['yes', 'v']);
  });

  test('the declared encoding', async () => {
    const koi8 = Buffer.from('<?xml version="1.0" encoding="KOI8-R"?><r>\xfe\xc1\xca</r>', 'latin1');
    expect(await inXml(koi8, 'r')).toBe('Чай');
    expect(await inXml(Buffer.from('\ufeff<r>Чай</r>', 'utf16le'), 'r')).toBe('Чай');
  });

  test('a document that is cut off gives what it has, and a warning', async () => {
    expect(await read('<r><a>1</a><b>2', { extract: { fields: { b: 'b' } } }, XML)).toMatchObject({
      data: { b: '2' },
      warnings: ['the XML ends inside <b>: it may be cut off'],
    });
  });

  const laughs = Array.from({ length: 10 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join('');

  test.each([
    ['nested entities', `<!DOCTYPE r [<!ENTITY e0 "ha">${laughs}]><r>&e10;</r>`, /entity expansion/],
    [
      'one long entity',
      `<!DOCTYPE r [<!ENTITY e "${'x'.repeat(5e4)}">]><r>${'&e;'.repeat(5e4)}</r>`,
      /entity expansion/,
    ],
    ['an entity in itself', '<!DOCTYPE r [<!ENTITY e "&e;">]><r>&e;</r>', /refers to itself/],
    ['deep elements', '<a>'.repeat(100_000), /nested more than 1000/],
  ])('%s end as an error', async (_, body, reason) => {
    const error = { code: 'parse', message: expect.stringMatching(reason) };
    await expect(read(body, { outputs: ['text', 'audit'] }, XML)).rejects.toMatchObject(error);
  });
});

describe('validation', () => {
  const XSD = schema(`<xs:element name="r"><xs:complexType><xs:sequence>
    <xs:element name="n" type="xs:decimal" maxOccurs="unbounded"/></xs:sequence></xs:complexType></xs:element>`);
  const DTD = '<!ELEMENT r (n+)><!ELEMENT n (#PCDATA)>';
  const audit = async (body: string | Uint8Array, xml: XmlSpec) =>
    (await read(body, { xml, outputs: ['audit'] }, XML)).outputs.audit;

  test('a valid document has no findings, in any encoding', async () => {
    const body = Buffer.from('\ufeff<?xml version="1.0" encoding="UTF-16"?><r><!--é--><n>1</n></r>', 'utf16le');
    expect(await audit(body, { xsd: XSD, dtd: DTD })).toEqual({ valid: true, findings: [] });
  });

  test.each([
    ['xsd', '<r>\n<n>1</n>\n<n>x</n></r>', { xsd: XSD }, 3],
    ['dtd', '<r>\n<n k="1"/></r>', { dtd: DTD }, 2],
    ['dtd', '<r>\n<n k="1"/></r>', { dtd: `<!DOCTYPE r [${DTD}]>` }, 2],
    ['well-formed', '<r>\n<n>a &amp b</n></r>', {}, 2],
  ])('a finding of %s has its line', async (rule, body, xml, line) => {
    expect(await audit(body, xml)).toMatchObject({ valid: false, findings: [{ rule, category: 'structure', line }] });
  });

  test('without the audit, the first finding is a warning', async () => {
    expect((await read('<r><n>x</n></r>', { xml: { xsd: XSD } })).warnings).toEqual([
      expect.stringContaining('xs:decimal'),
    ]);
  });

  test('a bad DTD is refused', async () => {
    await expect(audit('<r/>', { dtd: '<!ELEMENT r (' })).rejects.toMatchObject({ issues: [{ path: 'xml.dtd' }] });
  });
});

test('nothing that a document, schema or stylesheet refers to is read or written', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'longline-xml-'));
  writeFileSync(join(folder, 'other'), schema('<xs:element name="r" type="xs:string" default="SECRET"/>'));
  let requests = 0;
  const server = createServer((_, response) => response.end(`<r>SECRET ${++requests}</r>`));
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  const xslt = (content: string, doctype = '') => ({
    xslt: `${doctype}<r xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">${content}</r>`,
  });
  try {
    const port = (server.address() as AddressInfo).port;
    for (const at of [join(folder, 'other'), `file://${folder}/other`, `http://127.0.0.1:${port}/other`]) {
      const doctype = `<!DOCTYPE r SYSTEM "${at}" [<!ENTITY e SYSTEM "${at}">]>`;
      const body = `${doctype}<r>a&e;<include xmlns="http://www.w3.org/2001/XInclude" href="${at}" parse="text"/></r>`;
      expect((await read(body, { outputs: ['text', 'audit'] }, XML)).outputs.text).toBe('a');

      const include = { xml: { xsd: schema(`<xs:include schemaLocation="${at}"/>`) } };
      await expect(read('<r/>', include, XML)).rejects.toMatchObject({ issues: [{ path: 'xml.xsd' }] });

      const steps = [
        xslt(`<xsl:copy-of select="document('${at}')"/>`),
        xslt('&e;', doctype),
        xslt(`<xsl:document href="${at}.new">x</xsl:document>`),
      ];
      for (const step of steps) {
        const answer = await read('<r/>', { prepare: [step], outputs: ['html'] }, XML).catch(String);
        expect(JSON.stringify(answer)).not.toContain('SECRET');
      }
    }
    expect(requests).toBe(0);
    expect(readdirSync(folder)).toEqual(['other']);
  } finally {
    server.close();
    rmSync(folder, { recursive: true });
  }
});

describe('streaming', () => {
  const BODY = Buffer.from(
    `<?xml version="1.0"?>\r\n<!-- <x> --><!DOCTYPE shop [<!ENTITY co "A > B">]><shop><name>S</name>
    <shelf id="1"><item k="a"><name>Thé\r\n&co;</name><item k="b"><name><![CDATA[<in>]]></name></item></item></shelf>
    <shelf id="2"><item><name>😀 &amp; x</name><tag>t</tag><tag>u</tag></item><item k="c"/></shelf></shop>`,
  );
  const fields = {
    name: 'name',
    k: '@k',
    shelf: 'ancestor::shelf/@id',
    tag: './tag[last()]',
    all: { get: 'html' as const },
  };
  const open = (spec: ExtractionSpec) => openRecordStream(spec, { body: BODY, url: URL_OF_PAGE, contentType: XML });

  test.each(['item', 'shelf > item[k]', '/shop/shelf/item', '//shelf[@id="2"]/item', 'shop'])(
    '%s gives what reading the whole gives, however the bytes are cut',
    async (each) => {
      const { data } = await read(BODY, { extract: { each, fields } }, XML);
      expect(data).not.toEqual([]);
      const property = fc.asyncProperty(fc.integer({ min: 1, max: 120 }), async (size) => {
        const stream = (await open({ extract: { each, fields } })) as RecordStream;
        const records = [];
        for (let at = 0; at < BODY.length; at += size) records.push(...stream.write(BODY.subarray(at, at + size)));
        expect([...records, ...stream.end().records]).toEqual(data);
      });
      await fc.assert(property, { seed: 4, numRuns: 25, examples: [[1]] });
    },
  );

  test.each([
    ['item:last-child', 'name', 'simple path'],
    ['//item[2]', 'name', 'simple path'],
    ['//item[name="x"]', 'name', 'simple path'],
    ['item', '/shop/name', 'looks outside'],
    ['item', '../name', 'looks outside'],
    ['item', '+ item', 'looks outside'],
  ])('%s with %s is not streamed', async (each, value, reason) => {
    expect(await open({ extract: { each, fields: { value } } })).toContain(reason);
  });
});
