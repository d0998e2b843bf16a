import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { findJsonValues } from '../../../../packages/extract/outputs/loose-json.js';
import { output, outputWithWarnings } from './output.js';

const script = (json) => `<script type="application/ld+json">${json}</script>`;

test.each([
  ['a semicolon after it', '{"name":"A"};', [{ name: 'A' }]],
  ['trailing commas', '{"name":"A,}","tags":[1,2,],}', [{ name: 'A,}', tags: [1, 2] }]],
  ['an HTML comment round it', '<!-- {"name":"A"} -->', [{ name: 'A' }]],
  ['CDATA round it', '//<![CDATA[\n{"name":"A"}\n//]]>', [{ name: 'A' }]],
  ['script comments', '{/* it\'s } */"url":"http://a.test/", // note\n"n":1}', [{ url: 'http://a.test/', n: 1 }]],
  ['a line break in a string', '{"name":"A\n\tB"}', [{ name: 'A\n\tB' }]],
  ['unknown escapes', String.raw`{"name":"it\'s C:\dir"}`, [{ name: String.raw`it's C:\dir` }]],
  ['single quotes and bare keys', `{name:'a "b"', @type:'T'}`, [{ name: 'a "b"', '@type': 'T' }]],
  ['HTML escapes throughout', '{&quot;name&quot;:&quot;A&quot;}', [{ name: 'A' }]],
  ['several values', '{"n":1},{"n":2} [{"n":3}]', [{ n: 1 }, { n: 2 }, { n: 3 }]],
  ['a graph', '{"@context":"https://schema.org","@graph":[{"n":1},{"n":2}]}', [{ n: 1 }, { n: 2 }]],
])('JSON-LD with %s', async (_, json, value) => {
  expect(await outputWithWarnings('jsonld', script(json))).toEqual({ value, warnings: [] });
});

test.each(['{"name":', '{"n":[1 2]}', 'undefined', `${'['.repeat(50_000)}${']'.repeat(50_000)}`])(
  'broken block %# is reported and spares the rest',
  async (json) => {
    expect(await outputWithWarnings('jsonld', script('{"n":1}') + script(json) + script('{"n":3}'))).toEqual({
      value: [{ n: 1 }, { n: 3 }],
      warnings: ['jsonld: block 2 is not valid JSON'],
    });
  },
);

test('a JSON-LD body is read too', async () => {
  const item = { '@context': 'https://schema.org', name: 'A' };
  expect(await output('jsonld', JSON.stringify(item), { kind: 'json' })).toEqual([item]);
});

test('leniency never changes strict JSON', () => {
  const property = fc.property(fc.array(fc.jsonValue({ stringUnit: 'binary' })), fc.nat(2), (value, indent) => {
    const json = JSON.stringify(value, null, indent);
    expect(JSON.stringify(findJsonValues(json).values[0], null, indent)).toBe(json);
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});
