import { Readable } from 'node:stream';
import { expect, test } from '@jest/globals';
import { readUrlList } from '../../../../packages/web/lists/index.js';
import { describeWithReaders, python, zipOf } from '../../../support/files.js';

/** The workbook that openpyxl saves after `script`, in which `sheet` is its first sheet. */
function workbook(script: string) {
  const start = 'import base64, datetime, openpyxl\nbook = openpyxl.Workbook()\nsheet = book.active';
  const end = "book.save(path)\nanswer = base64.b64encode(open(path, 'rb').read()).decode()";
  return Buffer.from(python([start, script, end].join('\n')), 'base64');
}

async function read(bytes: Buffer, hints = {}) {
  const chunks = await Readable.from(
    readUrlList(Readable.from([bytes.subarray(0, 2), bytes.subarray(2)]), hints),
  ).toArray();
  return { requests: chunks.flatMap(({ requests }) => requests), rejected: chunks.flatMap(({ rejected }) => rejected) };
}

describeWithReaders('a list in a spreadsheet', () => {
  test('gives its other columns as they are shown, from the first sheet with URLs', async () => {
    const file = workbook(`sheet.append(['Read me first'])
list = book.create_sheet('Shops')
for row in [['Shops, 2024'], [], ['Name', 'Website', 'Code', 'Since', 'Open'],
    ['Ash; "the\\nold"', 'https://a.example/x,y', 42, datetime.date(2024, 2, 29), True],
    ['Elm', 'mailto:elm@b.example'], [None, 'b.example', 0.1 + 0.2]]: list.append(row)
list['C4'].number_format = '0000'
book.create_sheet('More').append(['https://c.example/'])`);
    expect(await read(file)).toMatchObject({
      requests: [
        {
          url: 'https://a.example/x,y',
          meta: { Name: 'Ash; "the\nold"', Code: '0042', Since: '2024-02-29', Open: 'TRUE' },
        },
        { url: 'https://b.example/', meta: { Code: '0.3' } },
      ],
      rejected: [{ line: 5 }, { reason: expect.stringContaining('"More"') }],
    });
  });

  test('takes both typed URLs and links from one column', async () => {
    const file =
      workbook(`for row in [['url', 'shop'], ['Home page', 'A'], ['https://b.example/', 'B']]: sheet.append(row)
sheet['A2'].hyperlink = 'https://a.example/'
sheet['B3'].hyperlink = 'https://other.example/'`);
    expect((await read(file)).requests).toMatchObject([
      { url: 'https://a.example/', meta: { shop: 'A' } },
      { url: 'https://b.example/', meta: { shop: 'B' } },
    ]);
  });

  test("takes the links behind cells' text, and fills a template", async () => {
    const file =
      workbook(`for row in [['term'], ['tea, green'], ['=HYPERLINK("https://b.example/","B")']]: sheet.append(row)
sheet['A2'].hyperlink = 'https://a.example/'`);
    expect((await read(file)).requests.map(({ url }) => url)).toEqual(['https://a.example/', 'https://b.example/']);
    const { requests } = await read(file, { template: { url: 'https://s.example/?q={{term}}' } });
    expect(requests.map(({ meta }) => meta)).toEqual([{ term: 'tea, green' }]);
  });
});

test('a zip that is broken, or no spreadsheet, is refused', async () => {
  const zip = await zipOf({ 'a.txt': 'https://a.example/' });
  await expect(read(zip)).rejects.toThrow(/no \.xlsx spreadsheet/);
  await expect(read(zip.subarray(0, 40))).rejects.toThrow(/cannot be read/);
});
