import { expect, test } from '@jest/globals';
import { output } from './output.js';

const lines = (markup: (line: string, number: number) => string, glue = ''): string =>
  ['if a:', '  b = 2'].map((line, at) => markup(line, at + 1)).join(glue);
const SOURCE = 'if a:\n  b = 2';

test.each([
  ['a div for each line', `<pre><code>${lines((line) => `<div>${line}</div>`)}</code></pre>`],
  ['divs and line feeds', `<pre>${lines((line) => `<div>${line}</div>`, '\n')}</pre>`],
  ['divs that end in a break', `<pre>${lines((line) => `<div>${line}<br></div>`)}</pre>`],
  ['a span for each line', `<pre>${lines((line) => `<span class="line">${line}</span>`)}</pre>`],
  ['spans and line feeds', `<pre>${lines((line) => `<span class="line">${line}</span>`, '\n')}</pre>`],
  ['numbers in the lines', `<pre>${lines((line, n) => `<span class="linenos">${n}</span>${line}\n`)}</pre>`],
  [
    'numbers that cannot be selected',
    `<pre>${lines((line, n) => `<i style="user-select:none">${n}</i>${line}\n`)}</pre>`,
  ],
  ['a class that asks for numbers', `<pre class="line-numbers"><code class="line-numbers">${SOURCE}</code></pre>`],
  ['numbers in a cell', `<table><tr><td><pre>1\n2</pre><td><pre>${SOURCE}</pre></table>`],
  ['a table in the block', `<pre><table><tr><td class="gutter"><pre>1\n2</pre><td><pre>${SOURCE}</pre></table></pre>`],
  [
    'a row for each line',
    `<table class="highlight">${lines((line, n) => `<tr> <td class="blob-num">${n}</td> <td>${line}</td>`)}</table>`,
  ],
  ['a toolbar beside it', `<div><pre>${SOURCE}</pre><div class="toolbar"><i>py</i><button>Copy</button></div></div>`],
  ['no pre, and breaks', `<div><code>${lines((line) => line, '<br>')}</code></div>`],
  ['no pre and no code', `<div class="fragment">${lines((line) => `<div class="line">${line}</div>`, '\n')}</div>`],
  ['a button and a style', `<pre><style>b{}</style><button>Copy</button><code>${SOURCE}</code></pre>`],
  ['a button beside it', `<div><button class="copy">Copy code</button><pre>${SOURCE}</pre></div>`],
])('code with %s', async (_, html) => {
  expect(await output('markdown', html)).toBe(`\`\`\`\n${SOURCE}\n\`\`\``);
  expect(await output('text', html)).toBe(SOURCE);
});

test('code keeps its empty lines and its own numbers', async () => {
  const html = '<pre><div>1</div><div></div><div><br></div><div><span class="number">2</span></div></pre>';
  expect(await output('text', html)).toBe('1\n\n\n2');
});

test.each([
  ['<div class="highlight-python3"><div class="highlight"><pre>x</pre></div></div>', 'python3'],
  ['<div class="highlight-default"><pre>x</pre></div>', ''],
  ['<pre data-language="rust">x</pre>', 'rust'],
  ['<pre class="brush: js">x</pre>', 'js'],
  ['<pre class="sourceCode haskell">x</pre>', 'haskell'],
  ['<pre><button>Copy</button><code class="hljs language-c++">x</code></pre>', 'c++'],
  ['<body class="lang-de"><pre>x</pre>', ''],
  ['<pre data-lang="a`b">x</pre>', ''],
])('the language of %s', async (html, language) => {
  expect(await output('markdown', html)).toBe(`\`\`\`${language}\nx\n\`\`\``);
});

test.each([
  ['10<sup>6</sup> cells', '10^6 cells'],
  ['10<sup>−3</sup>, 2<sup>n+1</sup>, e<sup>x<sup>2</sup></sup>', '10^−3, 2^(n+1), e^(x^2)'],
  ['H<sub>2</sub>O', 'H₂O'],
  ['the 21<sup>st</sup> Tea<sup>®</sup>', 'the 21st Tea®'],
  ['$19<sup>99</sup> or <sup>$</sup>5', '$19.99 or $5'],
  ['<ruby>子<rp>(</rp><rt>こ</rt><rp>)</rp></ruby>ども', '子ども'],
])('%s reads %s', async (html, text) => {
  expect(await output('text', html)).toBe(text);
  expect(await output('markdown', html)).toBe(text);
});

test("a note's mark is set apart from the number before it", async () => {
  const html = '412<sup><a href="#n">3</a></sup>';
  expect(await output('text', html)).toBe('412[3]');
  expect(await output('markdown', html)).toBe('412[\\[3\\]](https://site.test/dir/page#n)');
});

const MATHML = '<msup><mi>r</mi><mn>2</mn></msup>';
test.each([
  ['MathML', `<math>${MATHML}</math>`],
  [
    'KaTeX',
    `<span class="katex"><math><semantics>${MATHML}<annotation encoding="application/x-tex">r^2</annotation></semantics></math><span aria-hidden="true">r2</span></span>`,
  ],
  [
    'MathJax 2',
    '<span class="MathJax_Preview">r2</span><span class="MathJax">r2</span><script type="math/tex">r^2</script>',
  ],
  ['MathJax 3', `<mjx-container><mjx-math>r2</mjx-math><math>${MATHML}</math></mjx-container>`],
  [
    'MediaWiki',
    '<span class="mwe-math-element"><span style="display:none"><math alttext="{\\displaystyle r^2}"></math></span><img src="r.svg" alt="r^2"></span>',
  ],
  ['Sphinx', '<span class="math">\\(r^2\\)</span>'],
])('a formula of %s is written once', async (_, formula) => {
  const html = `<p>So ${formula} grows.</p>`;
  expect(await output('markdown', html)).toBe('So $r^2$ grows.');
  expect(await output('text', html)).toBe('So r^2 grows.');
  expect(await output('article', html)).toMatchObject({ markdown: 'So $r^2$ grows.' });
});

test('a displayed formula stands alone, and none carries markup', async () => {
  const fraction = 'So<math display="block"><mfrac><mn>1</mn><mi>n</mi></mfrac></math>holds';
  expect(await output('markdown', fraction)).toBe('So\n\n$$\\frac{1}{n}$$\n\nholds');
  expect(await output('markdown', '<math alttext="$<b>[a](b)"></math>')).toBe('$\\$< b>[a] (b)$');
});

test.each([
  '<img src="data:image/gif;base64,R0" data-lazy-src="/boat.jpg">',
  '<img src="/thumb.jpg" data-original="/boat.jpg">',
  '<img srcset="/small.jpg 400w, /boat.jpg 800w,/mid.jpg 600w">',
  '<img src="/img/blank.gif" srcset="/small.jpg, /boat.jpg 2x">',
  '<img src="/boat.jpg" srcset="/other.jpg 2x" data-lazy="true">',
  '<picture><source data-srcset="/boat.jpg"><img></picture>',
  '<img data-src="/boat.jpg"><noscript><img src="/boat.jpg"></noscript>',
  '<p><noscript><img src="/boat.jpg"></noscript><img data-src="/boat.jpg">',
  '<img src="/spacer.gif"><noscript><img src="/boat.jpg"></noscript>',
])('%s gives the real address once', async (html) => {
  expect(await output('markdown', html)).toBe('![](https://site.test/boat.jpg)');
});

test('an address in srcset may hold commas', async () => {
  expect(await output('markdown', '<img srcset="/w_1,h_1/a.jpg 1x, /w_2,h_2/a.jpg 2x">')).toContain('/w_2,h_2/a.jpg');
});

test.each([
  ['<ul><li>Tea</li><ul><li>Green</li></ul><li>Milk</li></ul>', '- Tea\n  - Green\n- Milk'],
  [
    '<ol><li>Tea</li><ol><li>Green</li><ul><li>Hot</ul></ol><li>Milk</li></ol>',
    '1. Tea\n   1. Green\n      - Hot\n2. Milk',
  ],
  ['<ul><ul><li>Green</li></ul></ul>', '- Green'],
])('a list directly inside a list: %s', async (html, markdown) => {
  expect(await output('markdown', html)).toBe(markdown);
});

test.each([
  '<h2>Tides<a class="headerlink" href="#t">¶</a></h2>',
  '<h2><a href="#t">#</a> Tides</h2>',
  '<h2><a href="#t">Tides</a></h2>',
  '<h2>Tides<span>[<a href="/e">edit</a>]</span></h2>',
  '<div><h2>Tides</h2><span class="mw-editsection">[<a href="/e">sửa</a>]</span></div>',
  '<div><h2>Tides</h2><a class="anchor-link" href="#t">Section titled “Tides”</a></div>',
])('%s is a plain heading', async (html) => {
  expect(await output('markdown', html)).toBe('## Tides');
});

test('a heading may be called "Edit"', async () => {
  expect(await output('markdown', '<h2><a class="anchor" href="#e">Edit</a></h2>')).toBe('## Edit');
});

test.each([
  ['<div class="mw-highlight mw-highlight-lang-c"><pre>a</pre></div>', '```c\na\n```'],
  ['<div class="highlight highlight-text-html-basic"><pre>a</pre></div>', '```html\na\n```'],
  ['<pre>a<br><span style="display:inline-block">\n</span><br>b</pre>', '```\na\n\nb\n```'],
  ['<div class="arithmatex">\\[y_1\\]</div>', '$$y_1$$'],
  ['<span class="math-container">$a * b$</span>', '$a * b$'],
  ['1<sup>1</sup>/<sub>2</sub> of 10<span style="vertical-align:super">6</span>', '1 1/2 of 10^6'],
  ['<h2>Tides <button>Copy link</button></h2>', '## Tides'],
  ['<img data-src="https://a.test/{width}.jpg" data-widths="[180, 360]">', '![](https://a.test/360.jpg)'],
])('%j is written as %j', async (html, markdown) => {
  expect(await output('markdown', html)).toBe(markdown);
});
