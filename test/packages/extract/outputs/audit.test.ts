import { expect, test } from '@jest/globals';
import { output, outputWithWarnings } from './output.js';

const HEAD = '<head><title>Tea</title><meta name="description" content="Hot"></head>';
/** A sound page, with `body` starting on line 3. */
const page = (body) => `<!doctype html><html lang="en">${HEAD}\n<body><h1>Tea</h1>\n${body}</body></html>`;
const found = async (html) => (await output('audit', html)).findings.map(({ rule, line }) => `${rule}@${line}`);

test('a sound page has no findings', async () => {
  const body = `<p>a<p>b<ul><li>c<li><a href="/"><div>d</div></a></ul><h2>e</h2><h3>f</h3><h2>g</h2><img src="a" alt="">
    <form action="/s"><label>Q <input name="q"></label><label for="r">R</label><textarea id="r" name="r"></textarea>
    <select name="s" aria-label="S"><option>1<option>2</select><input type="hidden" name="t"><input type="submit"></form>
    <table><tr><td rowspan="2">1<td>2<tr><td>3<tr><td colspan="2">4</table><script>"</div>"</script>
    <svg><clipPath><path d=""/></clipPath><title>Icon</title></svg><template><li>t</li></template><dl><dt>a<dd>b</dl>`;
  expect(await output('audit', page(body))).toEqual({ valid: true, findings: [] });
});

test.each([
  ['<p a=1 a=2>', ['parse-error@3']],
  ['</div>', ['parse-error@3']],
  ['<section>\nopen', ['parse-error@3']],
  ['<i id=a></i>\n<i id=a></i>', ['duplicate-id@4']],
  ['<b id=a><i>x</b>\n</i>', ['bad-nesting@3']],
  ['<p><div>x</div></p>', ['bad-nesting@3']],
  ['<span>\n<div>x</div></span>', ['bad-nesting@4']],
  ['<ul><div>x</div></ul>', ['bad-nesting@3']],
  ['<li>x</li>', ['bad-nesting@3']],
  ['<a href=a>\n<a href=b>x</a></a>', ['bad-nesting@4']],
  ['<form action=a>\n<form action=b></form></form>', ['bad-nesting@4']],
  ['<table><div>x</div></table>', ['bad-nesting@3']],
  ['<span/>x', ['parse-error@3']],
  ['<form></form>', ['form-without-action@3']],
  ['<input aria-label=Q>', ['input-without-name@3']],
  ['<input name=q placeholder=Q>', ['input-without-label@3']],
  ['<table><tr><td>1<td>2\n<tr><td>3</table>', ['ragged-table@4']],
  ['<img src=a>\n<input type=image src=b>', ['missing-alt@3', 'missing-alt@4']],
  ['<h3>x</h3>', ['skipped-heading-level@3']],
  ['<h1>x</h1>', ['multiple-h1@3']],
])('%j', async (body, findings) => {
  expect(await found(page(body))).toEqual(findings);
});

test('what the parser would supply is missing from the source all the same', async () => {
  expect(await found('<!-- <head><body> --><p>x')).toEqual([
    'missing-head@null',
    'missing-body@null',
    'missing-title@null',
    'missing-h1@null',
    'missing-language@null',
    'missing-description@null',
    'missing-doctype@1',
  ]);
});

test('a title may have 60 characters, and advice leaves a page valid', async () => {
  const titled = (length) => page('').replace('Tea', '🍵'.repeat(length));
  expect(await found(titled(60))).toEqual([]);
  expect(await output('audit', titled(61))).toEqual({
    valid: true,
    findings: [
      { rule: 'title-too-long', category: 'seo', message: 'The title has 61 characters, more than 60', line: 1 },
    ],
  });
});

test('XML findings make a document invalid', async () => {
  const finding = { rule: 'xsd', message: 'price is not a number', line: 2 };
  expect(await output('audit', '<a/>', { kind: 'xml', xmlFindings: [finding] })).toEqual({
    valid: false,
    findings: [{ ...finding, category: 'structure' }],
  });
});

test('a rule lists 100 findings and says how many there were', async () => {
  const { value, warnings } = await outputWithWarnings('audit', page('<img src=a>'.repeat(150)));
  expect(value.findings).toHaveLength(100);
  expect(warnings).toEqual(['audit: 100 of 150 missing-alt findings are listed']);
});

test('a table too large to lay out does not cost the other findings', async () => {
  const table = `<table><tr>${'<td colspan=1000 rowspan=0>'.repeat(100)}${'<tr>'.repeat(100)}</table>`;
  const { value, warnings } = await outputWithWarnings('audit', page(`${table}<img src=a>`));
  expect(value.findings).toMatchObject([{ rule: 'missing-alt' }]);
  expect(warnings).toEqual([expect.stringContaining('not every table was checked')]);
});
