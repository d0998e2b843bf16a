import { describe, expect, test } from '@jest/globals';
import type { PrepareStep } from '../../../packages/contracts/prepare-spec.js';
import { field, read, XML } from './support.js';

const bodyAfter = (body: string, ...prepare: PrepareStep[]) => field(body, { css: 'body', get: 'html' }, { prepare });

const stylesheet = (templates: string) =>
  `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">${templates}</xsl:stylesheet>`;
const atRoot = (content: string, before = '') =>
  stylesheet(`${before}<xsl:template match="/">${content}</xsl:template>`);

describe('steps', () => {
  test.each<[PrepareStep, string]>([
    [{ remove: 'b' }, '<p id="x">a</p>'],
    [{ remove: '//b/text()' }, '<p id="x">a<b></b></p>'],
    [{ unwrap: 'p, b' }, 'ab'],
    [{ wrap: 'p, b', with: '<div><u></u></div>' }, '<div><u><p id="x">a<div><u><b>b</b></u></div></p></u></div>'],
    [{ setAttr: 'p', name: 'ID', value: '"' }, '<p id="&quot;">a<b>b</b></p>'],
    [{ removeAttr: 'p', name: 'id' }, '<p>a<b>b</b></p>'],
    [{ addClass: 'b', name: 'on' }, '<p id="x">a<b class="on">b</b></p>'],
    [{ setText: 'p', value: '<i>' }, '<p id="x">&lt;i&gt;</p>'],
    [{ setHtml: 'p', value: '<i>1</i>2' }, '<p id="x"><i>1</i>2</p>'],
    [{ append: 'p, b', html: '<i>1</i>2' }, '<p id="x">a<b>b<i>1</i>2</b><i>1</i>2</p>'],
    [{ prepend: 'b', html: '<i>1</i>2' }, '<p id="x">a<b><i>1</i>2b</b></p>'],
    [{ replaceText: 'p, b', pattern: '(\\w)', with: '$1$1' }, '<p id="x">aa<b>bb</b></p>'],
  ])('%j', async (step, html) => {
    expect(await bodyAfter('<p id=x>a<b>b</b></p>', step)).toBe(html);
  });

  test('each step sees what the one before left', async () => {
    const steps = [{ remove: 'li:nth-child(1)' }, { remove: 'li:nth-child(1)' }, { unwrap: 'ul, li, b' }];
    const join = { replaceText: 'body', pattern: '34', with: 'x' };
    expect(await bodyAfter('<ul><li>1<li>2<li>3<b>4</b></ul>', ...steps, join)).toBe('x');
  });

  test('unwrap opens nested elements, with or without others between them', async () => {
    expect(await bodyAfter('<u>1<u>2<b><u>3</u></b></u>4</u>', { unwrap: 'u' })).toBe('12<b>3</b>4');
  });

  test('new markup is parsed for its place', async () => {
    const prepare = [{ append: 'tr', html: '<td>2' }];
    expect(await field('<table><td>1</table>', { css: 'td', pick: 'all' }, { prepare })).toEqual(['1', '2']);
    const inXml = { contentType: XML, prepare: [{ append: 'R', html: '<Link>u</Link>' }] };
    expect(await field('<R/>', { css: 'R', get: 'outerHtml' }, inXml)).toBe('<R><Link>u</Link></R>');
  });

  test('absoluteUrls follows the base, and leaves what is no URL', async () => {
    const body = '<base href="/b/"><a href="x"></a><a href="http://[">-</a><img srcset="a,1.png 1x, b.png, c.png 3x">';
    const base = 'http://site.test/b';
    expect(await bodyAfter(body, { absoluteUrls: true })).toBe(
      `<a href="${base}/x"></a><a href="http://[">-</a><img srcset="${base}/a,1.png 1x, ${base}/b.png, ${base}/c.png 3x">`,
    );
  });

  test('outputs see the changed page, and the audit the served one', async () => {
    const { outputs } = await read('<p>a<img src=x></p><p class=ad>b', {
      prepare: [{ remove: '.ad, img' }],
      outputs: ['text', 'audit'],
    });
    expect(outputs.text).toBe('a');
    expect(JSON.stringify(outputs.audit)).toContain('alt');
  });
});

describe('xslt', () => {
  const STOCK = '<stock><item n="2">Thé</item><item n="10">Cake</item></stock>';
  const run = (xslt: string, body = STOCK, contentType = XML) =>
    read(body, { prepare: [{ xslt }], outputs: ['html'] }, contentType).then(({ outputs }) => outputs.html as string);

  test('makes XML for the fields to read', async () => {
    const xslt = atRoot(
      `<Rows><xsl:for-each select="//item"><xsl:sort select="@n" data-type="number" order="descending"/>
        <Row n="{format-number(@n, '0.0')}"><xsl:value-of select="."/></Row></xsl:for-each></Rows>`,
      '<xsl:output encoding="ISO-8859-1"/>',
    );
    const extract = { each: 'Row', fields: { name: {}, n: '@n' } };
    expect((await read(STOCK, { prepare: [{ xslt }], extract }, XML)).data).toEqual([
      { name: 'Cake', n: '10.0' },
      { name: 'Thé', n: '2.0' },
    ]);
  });

  test('makes HTML, or JSON as text', async () => {
    const html = atRoot('<html><p><xsl:value-of select="//item"/><br/>x</p></html>');
    expect(await field(STOCK, 'body > p', { prepare: [{ xslt: html }] })).toBe('Thé x');
    const json = atRoot('{"sum": <xsl:value-of select="sum(//@n)"/>}', '<xsl:output method="text"/>');
    expect(await field(STOCK, '$.sum', { prepare: [{ xslt: json }] })).toBe(12);
  });

  test('takes HTML that is not XML', async () => {
    const body =
      '<!doctype html><html xmlns="http://www.w3.org/1999/xhtml"><!-- a -- b --><p @click=x>a&nbsp;b<br><o:p>c';
    expect(await run(atRoot('<r><xsl:value-of select="//p"/></r>'), body, 'text/html')).toContain('<r>a\u00a0bc</r>');
  });

  test('recurses a thousand times', async () => {
    const count = `<xsl:template name="t"><xsl:param name="n" select="1000"/><xsl:if test="$n">x<xsl:call-template name="t">
      <xsl:with-param name="n" select="$n - 1"/></xsl:call-template></xsl:if></xsl:template>`;
    expect(await run(atRoot('<r><xsl:call-template name="t"/></r>', count))).toContain(`<r>${'x'.repeat(1000)}</r>`);
  });

  test.each([
    ['not XML', 'Start tag expected'],
    ['<a/>', 'not a stylesheet'],
    [atRoot('<xsl:value-of select="//["/>'), 'could not compile'],
    [stylesheet('<xsl:include href="other.xsl"/>'), 'other.xsl'],
  ])('refuses %s', async (xslt, reason) => {
    const issues = [{ path: 'prepare.0.xslt', message: expect.stringContaining(reason) }];
    await expect(run(xslt)).rejects.toMatchObject({ issues });
  });

  test.each([
    ['<xsl:apply-templates select="/"/>', /recurs/],
    ['<xsl:message terminate="yes">no stock</xsl:message>', /no stock/],
  ])('%s fails its page and not the next', async (content, reason) => {
    await expect(run(atRoot(content))).rejects.toMatchObject({ code: 'parse', message: expect.stringMatching(reason) });
    expect(await run(atRoot('<ok/>'))).toContain('<ok/>');
  });
});
