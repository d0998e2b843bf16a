import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { FileNames } from '../../../packages/export/file-names.js';

test.each([
  ['/', 'index.md', 'index.html'],
  ['/a.html', 'a.md', 'a.html'],
  ['/docs/v1.2', 'docs/v1.2.md', 'docs/v1.2'],
  ['/2024/Q1%20caf%C3%A9.pdf', '2024/Q1 café.md', '2024/Q1 café.pdf'],
  ['/index.php?title=Help:Tides', 'index@title=Help_Tides.md', 'index@title=Help_Tides.php'],
  ['/..%2F..%2Fetc/.git/nul.txt', '_.._.._etc/_.git/_nul.md', '_.._.._etc/_.git/_nul.txt'],
])('%s is %s as Markdown and %s as it came', (path, page, body) => {
  const names = [{ replace: '.md' }, { fallback: '.html' }].map((extension) =>
    new FileNames('index.csv').claim(`http://site.test:81${path}`, extension),
  );
  expect(names).toEqual([`site.test_81/${page}`, `site.test_81/${body}`]);
});

test('any URLs get names that are apart and valid on every system', () => {
  const piece = fc.constantFrom(
    ...['a', 'A', '/', '/', '.', '%2e%2e', '%2F', '%5C', '%00', '%20', '%ff', '?', ':', '*', 'CON', 'aux.', '.md', '_'],
    ...['é', 'e\u0301', 'ß', 'SS', 'index', '語'.repeat(90), 'x'.repeat(300)],
  );
  const url = fc.array(piece, { maxLength: 8 }).map((pieces) => new URL(`http://site.test/${pieces.join('')}`).href);
  const property = fc.property(fc.array(url, { minLength: 40 }), fc.boolean(), (urls, isPage) => {
    const names = new FileNames('index.csv');
    const paths = urls.map((each) => names.claim(each, isPage ? { replace: '.md' } : { fallback: '' }));
    const folded = paths.map((path) => path.normalize('NFD').toUpperCase());
    expect(new Set(folded).size).toBe(urls.length);
    expect(folded.filter((file) => folded.some((other) => other.startsWith(`${file}/`)))).toEqual([]);
    expect(paths.filter((path) => Buffer.byteLength(path) > 220)).toEqual([]);
    const invalid = /^$|^\.|[. ]$|[<>:"\\|?*\p{Cc}]|^(?:con|aux)(?:\.|$)/iu;
    expect(paths.flatMap((path) => path.split('/')).filter((part) => invalid.test(part))).toEqual([]);
  });
  fc.assert(property, { seed: 16, numRuns: 100 });
});
