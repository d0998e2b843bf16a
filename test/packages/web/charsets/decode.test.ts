import { expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { canonicalEncoding, decodeBody } from '../../../../packages/web/charsets/decode.js';

const bytes = (text) => Buffer.from(text, 'latin1');
const html = (text, options = {}) => decodeBody(bytes(text), { kind: 'html', ...options });
const PADDING = `<!-- ${'-x'.repeat(2000)} -->`;

test.each([
  [' Latin1 ', 'windows-1252'],
  ['us-ascii', 'windows-1252'],
  ['UTF8', 'utf-8'],
  ['gb2312', 'gbk'],
  ['ks_c_5601-1987', 'euc-kr'],
  ['utf-7', null],
  ['constructor', null],
  ['', null],
])('the label %j means %s', (label, encoding) => {
  expect(canonicalEncoding(label)).toBe(encoding);
});

test.each([
  ['iso-8859-1', '\x93\x80\x81\x94', '“€\u0081”'],
  ['iso-8859-16', '\xAA', 'Ș'],
  ['shift_jis', '\x93\xFA\x87\x40\x5C', '日①\\'],
  ['euc-jp', '\xC6\xFC', '日'],
  ['iso-2022-jp', '\x1B$BF|\x1B(Ba', '日a'],
  ['gb2312', '\xD6\xD0\x80\x94\x39\xFC\x36', '中€😀'],
  ['big5', '\xA4\xA4\x88\x62', '中\u00CA\u0304'],
  ['euc-kr', '\xC7\xD1\x8C\x63', '한똠'],
  ['utf-16', 'a\0\xE5\x65', 'a日'],
  ['x-user-defined', 'a\x80', 'a\uF780'],
  ['utf-8', 'a\xFFb', 'a\uFFFDb'],
])('decodes %s', (label, body, text) => {
  expect(html(body, { contentType: `text/html; charset=${label}` }).text).toBe(text);
});

test('the mark beats the override, which beats the header, which beats the document', () => {
  const page = '<meta charset=koi8-r>';
  const contentType = 'text/html; charset=big5';
  expect(html(`\xEF\xBB\xBF${page}`, { contentType, override: 'gbk' })).toEqual({ text: page, encoding: 'utf-8' });
  expect(html(page, { contentType, override: 'gbk' }).encoding).toBe('gbk');
  expect(html(page, { contentType }).encoding).toBe('big5');
  expect(html(page, { contentType: 'text/html; charset=none' }).encoding).toBe('koi8-r');
});

test.each([
  'text/html;CHARSET="KOI8-R"',
  "text/html; charset = 'koi8-r';",
  'text/html; note="; charset=big5"; charset=koi8-r',
  'text/html, text/html; charset=koi8-r, text/html',
])('reads the header %s', (contentType) => {
  expect(html('', { contentType }).encoding).toBe('koi8-r');
});

test.each([
  ['a pragma', '<META content="text/html; charset=koi8-r" HTTP-EQUIV=content-type>', 'koi8-r'],
  ['content without a pragma', '<meta content="text/html; charset=koi8-r">', 'windows-1252'],
  ['an unknown label first', '<meta charset=nope><meta/charset=koi8-r>', 'koi8-r'],
  ['a meta in a comment', '<!-- <meta charset=big5> --><meta charset=koi8-r>', 'koi8-r'],
  ['a meta in an attribute', '<p title="><meta charset=big5>"><meta charset=koi8-r>', 'koi8-r'],
  ["a script's charset", '<script charset=big5></script>', 'windows-1252'],
  ['a claim of UTF-16', '<meta charset=utf-16>', 'utf-8'],
  ['a claim of x-user-defined', '<meta charset=x-user-defined>', 'windows-1252'],
  ['a late meta', `${PADDING}<meta charset=koi8-r>`, 'koi8-r'],
  ['a late meta in a script', `${PADDING}<script>"<meta charset=big5>"</script><meta charset=koi8-r>`, 'koi8-r'],
  ['an XML declaration', '<?xml version="1.0" encoding="koi8-r"?><html>', 'koi8-r'],
  ['an XML declaration and a meta', '<?xml version="1.0" encoding="big5"?><meta charset=koi8-r>', 'koi8-r'],
])('a page with %s', (_, page, encoding) => {
  expect(html(page).encoding).toBe(encoding);
});

test('XML follows its declaration, and plain text follows none', () => {
  const body = bytes('\n<?xml version="1.0" encoding="windows-1251"?><meta charset="big5"/>\xD6');
  expect(decodeBody(body, { kind: 'xml' }).text.at(-1)).toBe('Ц');
  expect(decodeBody(body, { kind: 'text' }).text.at(-1)).toBe('Ö');
});

test('JSON is UTF-8 unless its bytes cannot be', () => {
  const options = { kind: 'json', contentType: 'application/json; charset=iso-8859-1' } as const;
  expect(decodeBody(Buffer.from('"é"'), options).text).toBe('"é"');
  expect(decodeBody(bytes('"é"'), options).text).toBe('"é"');
});

const RUSSIAN = 'В нашем магазине вы можете купить чай и кофе по низкой цене, а также заказать доставку на дом.';
const JAPANESE = 'このお店では、おいしいお茶とコーヒーを安く買うことができます。ご自宅までお届けします。';
test.each([
  ['utf-8', 'Grün'],
  ['utf-16le', 'Grün'],
  ['utf-16be', 'Grün'],
  ['windows-1252', '“Grün” – 5 €'],
  ['windows-1252', 'Größe, coração, été à Noël. '.repeat(20)],
  ['windows-1251', RUSSIAN],
  ['koi8-r', RUSSIAN],
  ['shift_jis', JAPANESE],
  ['euc-jp', JAPANESE],
  ['gb18030', '我们的商店有很多好喝的茶和咖啡，价格不高，可以在网上购买，也可以送到你的家里。'],
  ['euc-kr', '우리 가게에서는 맛있는 차와 커피를 싸게 살 수 있습니다. 집으로 배달도 해 드립니다.'],
])('undeclared %s is detected', (encoding, words) => {
  const text = `<p>${words}</p>`;
  expect(decodeBody(iconv.encode(text, encoding), { kind: 'html' })).toEqual({ text, encoding });
});

test('one stray byte does not turn undeclared UTF-8 into mojibake', () => {
  const body = Buffer.concat([Buffer.from('Größe für '), bytes('\xA9')]);
  expect(decodeBody(body, { kind: 'html' }).text).toBe('Größe für \uFFFD');
});

test('UTF-8 loses one mark and no more, whether or not it is valid', () => {
  const marks = '\xEF\xBB\xBF'.repeat(2);
  expect(html(`${marks}\xF0\x9F\x8D\xB5`).text).toBe('\uFEFF🍵');
  expect(html(`${marks}\xF0\x9F`).text).toBe('\uFEFF\uFFFD');
  expect(html('\xEF\xBB\xBF').text).toBe('');
});

test('reads only its own part of a shared buffer', () => {
  expect(decodeBody(Uint8Array.from(bytes('abcd')).subarray(1, 3), { kind: 'text' }).text).toBe('bc');
});

test('a charset that browsers refuse is a named error', () => {
  expect(() => html('<meta charset=iso-2022-kr>')).toThrow(expect.objectContaining({ code: 'parse' }));
});
