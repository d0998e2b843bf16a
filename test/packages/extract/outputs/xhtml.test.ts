import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { compileValidation } from '../../../../packages/extract/xml/validate.js';
import { read } from '../support.js';

const xhtmlOf = async (body: string) => (await read(body, { outputs: ['xhtml'] }, 'text/html')).outputs.xhtml as string;

test('closes, quotes and escapes, and declares each namespace', async () => {
  const body =
    '<p @click=a>1 &lt; 2&nbsp;<br><input checked><fb:like></fb:like><svg><use xlink:href=#a /></svg><script>a&&b</script>';
  expect(await xhtmlOf(body)).toBe(
    '<!DOCTYPE html>\n<html xmlns="http://www.w3.org/1999/xhtml" xmlns:fb="urn:prefix:fb" xmlns:xlink="http://www.w3.org/1999/xlink">' +
      '<head></head><body><p _click="a">1 &lt; 2\u00a0<br /><input checked="" /><fb:like></fb:like>' +
      '<svg xmlns="http://www.w3.org/2000/svg"><use xlink:href="#a"></use></svg><script>a&amp;&amp;b</script></p></body></html>',
  );
});

test('libxml2 finds any page well-formed', async () => {
  const validate = compileValidation({});
  const pieces = [
    ...[
      '<p',
      '<svg',
      '<math',
      '<a:b',
      '<xmlns:c',
      '<a"b',
      '<tr',
      '<template',
      '<script',
      '</p',
      '<html',
      '<foreignObject',
    ],
    ...[
      ' a:b=1',
      ' 1=2',
      ' :c',
      ' @c',
      ' xmlns=x',
      ' xmlns:a=""',
      ' xmlns:xlink=y',
      ' xlink:href',
      ' xml:lang=a',
      ' a:b:c',
    ],
    ...[
      '>',
      '>',
      '>',
      '>',
      '/>',
      '<!--',
      '-',
      '-->',
      ']]>',
      '<?x',
      '&',
      '&nbsp;',
      '&#1;',
      '\f',
      '\ud800',
      '\uffff',
      'é',
    ],
  ];
  const page = fc
    .array(fc.constantFrom(...pieces), { maxLength: 40, size: 'max' })
    .map((parts) => `<b>${parts.join('')}`);
  const property = fc.asyncProperty(page, async (body) => expect(validate(await xhtmlOf(body))).toEqual([]));
  await fc.assert(property, { seed: 4, numRuns: 400 });
  expect(validate(await xhtmlOf('<tr><td>a<tr><td>b'))).toEqual([]);
});
