import { expect, test } from '@jest/globals';
import { output } from './output.js';

test.each([
  ['headings and paragraphs', '<h1>Tea</h1><p>One\n  two</p><h3>More<br>tea</h3>', '# Tea\n\nOne two\n\n### More tea'],
  [
    'emphasis keeps spaces outside',
    '<p>a<b> bold </b>and <i>it</i> <del>old</del><b></b>',
    'a **bold** and *it* ~~old~~',
  ],
  ['neighbouring emphasis', '<b>a</b><strong>b<b>c</b></strong>', '**abc**'],
  ['line breaks', 'a<br>b<br><br>c<br>', 'a  \nb\n\nc'],
  ['absolute links', '<a href="../a (1)">x</a>', '[x](https://site.test/a%20\\(1\\))'],
  [
    'an image in a link',
    '<a href="/big"><img src="s.png" alt="A [b]"></a>',
    '[![A \\[b\\]](https://site.test/dir/s.png)](https://site.test/big)',
  ],
  ['a lazy image', '<img src="data:image/gif;base64,R0" data-src="/real.png">', '![](https://site.test/real.png)'],
  [
    'a link round blocks',
    '<a href="/p"><h2>Name</h2><p>Blurb</p></a>',
    '## [Name](https://site.test/p)\n\n[Blurb](https://site.test/p)',
  ],
  ['script links are text', '<a href=" Java\nScript:go()">go</a>', 'go'],
  ['an exclamation before a link', 'Wow!<a href="/x">x</a>', 'Wow\\![x](https://site.test/x)'],
  ['nested lists', '<ol start=9><li>a<ul><li>b<li>c</ul><li>d</ol>after', '9. a\n   - b\n   - c\n10. d\n\nafter'],
  ['paragraphs in an item', '<p>x<ul><li><p>a<p>b<li><p>c</ul>', 'x\n\n- a\n\n  b\n\n- c'],
  [
    'task lists',
    '<ul><li><input type=checkbox checked>done<li><input type=checkbox>open</ul>',
    '- [x] done\n- [ ] open',
  ],
  ['quotes', '<p>x<blockquote><p>a<blockquote>b</blockquote></blockquote>c', 'x\n\n> a\n>\n> > b\n\nc'],
  ['two quotes stay apart', '<blockquote><p>a</blockquote><blockquote><p>b</blockquote>', '> a\n\n> b'],
  ['code blocks', '<pre><code class="language-js">if (a &lt; b)\n  *c</code></pre>', '```js\nif (a < b)\n  *c\n```'],
  ['a fence inside code', '<pre>```\nx</pre>', '````\n```\nx\n````'],
  ['code in a list', '<ul><li>run<pre>a\n\nb</pre></ul>', '- run\n\n  ```\n  a\n\n  b\n  ```'],
  ['inline code', 'use <code>a_*b</code> or <code>`c`</code>', 'use `a_*b` or `` `c` ``'],
  [
    'tables',
    '<table><caption>Stock</caption><tr><th>A<th>B<tr><td>x|y<td><b>1</b><br>2<tr><td colspan=2>z</table>',
    'Stock\n\n| A | B |\n| --- | --- |\n| x\\|y | **1** 2 |\n| z |  |',
  ],
  [
    'layout tables',
    '<table><tr><td><h1>T</h1><td><table><tr><td>a<td>b</table></table>',
    '# T\n\n| a | b |\n| --- | --- |',
  ],
  [
    'text stays text',
    '<p>&lt;script> *a* snake_case _b_ &amp;amp;<p># no<p>1. no<p>- no',
    '\\<script> \\*a\\* snake_case \\_b\\_ \\&amp;\n\n\\# no\n\n1\\. no\n\n\\- no',
  ],
  ['a tag split among elements', '<span>&lt;</span>img src=x>', '\\<img src=x>'],
  ['no scripts or styles', '<title>T</title><style>a{}</style><p>a<script>b()</script><hr>', 'a\n\n* * *'],
])('%s', async (_, html, markdown) => {
  expect(await output('markdown', html)).toBe(markdown);
});
