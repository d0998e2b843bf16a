import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { isAllowed, parseRobots } from '../../../../packages/web/robots/index.js';

const allows = (rules, path) =>
  isAllowed(parseRobots(Buffer.from(`User-agent: *\n${rules}`), 'MyBot'), new URL(`http://site.test${path}`));

test.each([
  ['Disallow: /a', '/ab', false],
  ['Disallow: /a', '/A', true],
  ['Disallow: /', '/robots.txt', true],
  ['Disallow: /\nAllow: /a', '/a/b', true],
  ['Disallow: /a/b\nAllow: /a', '/a/b', false],
  ['Disallow: /a\nAllow: /a', '/a', true],
  ['Allow: /a\nDisallow: /a', '/a', true],
  ['Disallow: /*.pdf$', '/x/y.pdf', false],
  ['Disallow: /*.pdf$', '/x/y.pdf?v=1', true],
  ['Disallow: /*?', '/x?', false],
  ['Disallow: /*?', '/x#?', true],
  ['Disallow: /ツ', '/ツ', false],
  ['Disallow: /%e3%83%84', '/ツ', false],
  ['Disallow: /ツ', '/%e3%83%84', false],
  ['Disallow: /%7Ejo', '/~jo', false],
  ['Disallow: /~jo', '/%7ejo', false],
  ['Disallow: /staff', '/%73taff', false],
  ['Disallow: /%73taff', '/staff', false],
  ['Disallow: /a%2Fb', '/a/b', true],
  ['Disallow: /a b', '/a b', false],
  ["Disallow: /*?q=it's", "/?q=it's", false],
  ['Disallow: /a%2A', '/a*', false],
  ['Disallow: /a%2A', '/ab', true],
  ['Disallow: /a$b', '/a$b', false],
])('%j lets %s through: %s', (rules, path, allowed) => {
  expect(allows(rules, path)).toBe(allowed);
});

test('wildcards match as a regular expression would', () => {
  const word = (...letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 8 });
  const agrees = (glob, anchor, path) =>
    allows(`Disallow: /${glob}${anchor}`, `/${path}`) !==
    new RegExp(`^/${glob.replaceAll('*', '.*')}${anchor}`).test(`/${path}`);
  fc.assert(fc.property(word('a', 'b', '*'), fc.constantFrom('', '$'), word('a', 'b'), agrees), {
    seed: 9309,
    numRuns: 2000,
  });
});

test('a rule with very many wildcards still gets its answer', () => {
  expect(allows(`Disallow: /${'*a'.repeat(500)}*b$`, `/${'a'.repeat(5000)}`)).toBe(true);
});
