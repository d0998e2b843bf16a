import { deflateSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { extract } from '../../../packages/extract/index.js';
import { drawn, pdfOf, zipOf } from '../../support/files.js';

async function read(body: Buffer) {
  const outputs = ['text' as const, 'markdown' as const, 'metadata' as const, 'article' as const];
  const found = await extract(body, { outputs }, { contentType: 'text/html' });
  return { ...found.outputs, warnings: found.warnings } as Record<string, unknown>;
}

test('a PDF gives headings, paragraphs, lists and what it says of itself', async () => {
  const first = [
    drawn('Tide <tables>', 72, 60, 20),
    drawn('High water comes at noon, and the harbour master ex-', 72, 100),
    drawn('pects the well-known ferry to berth soon afterwards.', 72, 112),
    drawn('\x95 Bring boots', 72, 140),
    drawn('\x95 Bring rope', 72, 152),
    drawn('Low water comes at six, when the sands are', 72, 180),
  ];
  const trailer = '/Info << /Title (Tides) /Author (Ann Lee) /CreationDate (D:20240305101500Z) >>';
  const found = await read(pdfOf([first.join(''), drawn('dry enough to cross.', 72, 60), ''], { trailer }));
  const markdown = [
    '# Tide \\<tables>',
    'High water comes at noon, and the harbour master expects the well-known ferry to berth soon afterwards.',
    '- Bring boots\n- Bring rope',
    'Low water comes at six, when the sands are dry enough to cross.',
  ].join('\n\n');
  expect(found).toMatchObject({
    markdown,
    metadata: { title: 'Tides', author: 'Ann Lee' },
    article: { title: 'Tides', byline: 'Ann Lee', published: '2024-03-05T10:15:00.000Z', markdown, text: found.text },
    warnings: [expect.stringMatching(/no text on page 3/)],
  });
});

const LINES = [0, 1, 2].map((row) => ['left', 'right'].map((side) => `the ${side} column has line number ${row}`));
const CELLS = LINES.map((pair, row) => pair.map((text, side) => drawn(text, 72 + side * 240, 100 + row * 12)));

test.each([
  ['column by column', [0, 1].flatMap((side) => CELLS.map((pair) => pair[side]))],
  ['row by row', CELLS.flat()],
  ['backwards', CELLS.flat().reverse()],
])('two columns drawn %s are read down and then across', async (_, cells) => {
  const title = drawn('A title that is wide enough to stand over both of the columns', 72, 70, 14);
  const { text } = await read(pdfOf([cells.join('') + title]));
  const [heading, ...rest] = `${text}`.split(/\n+/);
  expect(heading).toMatch(/^A title/);
  expect(rest.join(' ')).toBe([0, 1].flatMap((side) => LINES.map((pair) => pair[side])).join(' '));
});

test("a table's rows are read across, and stay apart", async () => {
  const rows = ['Town People', 'Ash 412', 'Elm 9'];
  const cells = rows.flatMap((row, at) =>
    row.split(' ').map((cell, side) => drawn(cell, 72 + side * 99, 99 + at * 12)),
  );
  expect((await read(pdfOf([cells.join('')]))).text).toBe(rows.join('\n'));
});

const WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"';
const paragraph = (text: string, style = '') => `<w:p><w:pPr>${style}</w:pPr><w:r><w:t>${text}</w:t></w:r></w:p>`;
const docxOf = (body: string, parts = {}) =>
  zipOf({ 'word/document.xml': `<w:document ${WORD}><w:body>${body}</w:body></w:document>`, ...parts });

test('a DOCX file gives its headings, lists and tables', async () => {
  const item = '<w:numPr><w:ilvl w:val="0"/><w:numId w:val="1"/></w:numPr>';
  const row = (...cells: string[]) => `<w:tr>${cells.map((cell) => `<w:tc>${paragraph(cell)}</w:tc>`).join('')}</w:tr>`;
  const body = [
    paragraph('Tides', '<w:pStyle w:val="Heading1"/>'),
    paragraph('Café &amp; quay'),
    paragraph('Boots', item) + paragraph('Rope', item),
    `<w:tbl>${row('Town', 'People')}${row('Ash', '412')}</w:tbl>`,
  ];
  const file = await docxOf(body.join(''), {
    'word/numbering.xml': `<w:numbering ${WORD}><w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:numFmt w:val="decimal"/></w:lvl></w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>`,
    'docProps/core.xml': '<cp:coreProperties><dc:creator>Ann Lee</dc:creator></cp:coreProperties>',
  });
  expect(await read(file)).toMatchObject({
    markdown: '# Tides\n\nCafé & quay\n\n1. Boots\n2. Rope\n\n| Town | People |\n| --- | --- |\n| Ash | 412 |',
    article: { title: 'Tides', byline: 'Ann Lee', published: null },
  });
});

test("a DOCX template's own heading styles give headings", async () => {
  const styles = {
    berschrift1: '<w:name w:val="heading 1"/>',
    Chapter: `<w:name w:val="Ann's chapter"/><w:basedOn w:val="berschrift1"/>`,
    Clause: '<w:name w:val="Clause"/><w:pPr><w:outlineLvl w:val="1"/></w:pPr>',
    Plain: '<w:name w:val="Plain"/><w:basedOn w:val="Chapter"/><w:pPr><w:outlineLvl w:val="9"/></w:pPr>',
    Loop: '<w:name w:val="Loop"/><w:basedOn w:val="Loop"/>',
  };
  const listed = Object.entries(styles).map(
    ([id, xml]) => `<w:style w:type="paragraph" w:styleId="${id}">${xml}</w:style>`,
  );
  const body = ['Chapter', 'Clause', 'Plain', 'Loop'].map((id) => paragraph(id, `<w:pStyle w:val="${id}"/>`));
  const file = await docxOf(body.join(''), { 'word/styles.xml': `<w:styles ${WORD}>${listed.join('')}</w:styles>` });
  expect(await read(file)).toMatchObject({ markdown: '# Chapter\n\n## Clause\n\nPlain\n\nLoop' });
});

const LOCK = `/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <${'ab'.repeat(32)}> /U <${'cd'.repeat(32)}> >> /ID [<00> <00>]`;
const CONTAINER = Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.from('EncryptedPackage', 'utf16le')]);
const bomb = () => deflateSync(deflateSync(Buffer.alloc(257 * 2 ** 20), { level: 1 })).toString('latin1');

async function docxClaiming(unpackedBytes: number) {
  const file = await docxOf(paragraph('x'.repeat(5000)));
  file.writeUInt32LE(unpackedBytes, file.lastIndexOf('PK\x01\x02') + 24);
  return file;
}

test.each<[string, () => Buffer | Promise<Buffer>, string, RegExp]>([
  ['a scan', () => pdfOf(['q 99 0 0 99 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q']), 'unsupported_type', /scan/],
  ['a locked PDF', () => pdfOf([drawn('x', 9, 9)], { trailer: LOCK }), 'unsupported_type', /password/],
  ['a locked DOCX', () => CONTAINER, 'unsupported_type', /password/],
  ['half a PDF', () => pdfOf([drawn('x', 9, 9)]).subarray(0, 90), 'parse', /PDF file is broken/],
  ['half a DOCX', async () => (await docxOf(paragraph('x'))).subarray(0, 90), 'parse', /DOCX file is broken/],
  ['a huge PDF', () => pdfOf([bomb()], { filter: '/Filter [/FlateDecode /FlateDecode]' }), 'too_large', /256 MB/],
  ['a huge DOCX', () => docxClaiming(2 ** 30), 'too_large', /128 MB/],
  ['a DOCX that understates its size', () => docxClaiming(100), 'parse', /broken/],
  ['another zip', () => zipOf({ 'password/a.txt': 'x' }), 'unsupported_type', /binary file/],
])('%s says what it is', async (_, make, code, message) => {
  await expect(read(await make())).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});
