import { expect, test } from '@jest/globals';
import { useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { never, redirect, startSite } from '../../support/web.js';
import { rendering, renderOne, script, showing, shownBy } from './support.js';

describeWith('chromium')('a rendered page', () => {
  const longline = useLongline();

  test('is read once its scripts have their data, and the links that they made are followed', async () => {
    const site = await startSite({
      '/': showing(`show(await (await fetch('/api', { method: 'POST', body: new Uint8Array([104, 105]) })).text());
        document.body.append(Object.assign(document.createElement('a'), { href: '/second' }));`),
      '/api': ({ method, body }) => ({ status: 422, body: `${method} ${body}` }),
      '/second': '<script type="module" src="/latest.js"></script>',
      '/latest.js': redirect('/v2/main.js'),
      '/v2/main.js': script(`import text from './text.js'; document.body.innerHTML = '<output>' + text`),
      '/v2/text.js': script(`export default 'from a module'`),
    });
    const { results } = await longline.run(rendering(`${site.origin}/`, { render: true }, { follow: {} }));
    expect(results.map(shownBy)).toEqual(['POST hi', 'from a module']);
    expect(site.hits('/')).toBe(1);
  });

  test('can run code from blob: and data: URLs', async () => {
    const site = await startSite({
      '/': showing(`const { default: word } = await import('data:text/javascript,export default "data"');
        const code = new Blob([\`fetch('\${origin}/api').then((answer) => answer.text()).then(postMessage)\`]);
        new Worker(URL.createObjectURL(code)).onmessage = ({ data }) => show(word + ' ' + data);`),
      '/api': 'blob',
    });
    expect(shownBy(await renderOne(longline, site.origin))).toBe('data blob');
  });

  test('takes every kind of action, then waits for its element', async () => {
    const site = await startSite({
      '/': showing(
        `const log = [];
        more.onclick = () => log.push('click') === 3 && more.remove();
        q.onkeydown = ({ key }) => key === 'Enter' && log.push(q.value, size.value);
        onscroll = () => scrollY > 4000 && setTimeout(() => show(log.join()), 900);`,
        `<button id=more>More</button><input id=q><select id=size><option>S<option value=l>Large</select>
        <div style="height: 5000px"></div>`,
      ),
    });
    const actions = [
      { click: '#consent', optional: true },
      { click: 'button:has-text("More")', times: 9, optional: true },
      { wait: '#q' },
      { fill: '#size', value: 'Large' },
      { fill: '#q', value: 'tea' },
      { press: 'Enter' },
      { wait: 10 },
      { scroll: 100 },
      { scroll: 'bottom' },
    ];
    const result = await renderOne(longline, site.origin, { render: { actions, waitFor: 'output' } });
    expect(shownBy(result)).toBe('click,click,click,tea,l');
  });

  test('scrolls a list that has its own scroll bar, as often as asked', async () => {
    const site = await startSite({
      '/': showing(
        `list.onscroll = () => list.append(list.firstChild.cloneNode())`,
        '<div id=list style="height: 100px; overflow: auto"><p style="height: 500px"></p></div>',
      ),
    });
    const render = { actions: [{ scroll: '#list', times: 2 }], waitFor: 'p:nth-child(3)' };
    const extract = { fields: { rows: { css: 'p', get: 'count' } } };
    expect((await renderOne(longline, site.origin, { render }, { extract })).data).toEqual({ rows: 3 });
  });

  test('has its open shadow roots in place, with their slots filled', async () => {
    const site = await startSite({
      '/': showing(
        `const define = (name, mode, html) => customElements.define(name, class extends HTMLElement {
          constructor() { super(); this.attachShadow({ mode }).innerHTML = html; }
        });
        define('x-price', 'open', '<b class=price>9 <slot>EUR</slot></b>');
        define('x-card', 'open', '<h2>Buy <slot name=title>nothing</slot></h2><x-price></x-price>');
        define('x-shut', 'closed', '<i>hidden</i>');
        show('');
        Object.defineProperty(Node.prototype, 'childNodes', { get: () => [] });`,
        '<x-card><span slot=title>Tea</span></x-card><x-shut></x-shut><noscript><i>No scripts</i></noscript>',
      ),
    });
    const fields = { title: 'x-card > h2', price: 'x-card .price', others: { css: 'i', get: 'count' } };
    const { data } = await renderOne(longline, site.origin, {}, { extract: { fields } });
    expect(data).toEqual({ title: 'Buy Tea', price: '9 EUR', others: 0 });
  });

  test.each([
    ['its meta', 'windows-1251', null],
    ['request.encoding', 'koi8-r', 'windows-1251'],
  ])('is decoded by %s, and handed on as UTF-8', async (_, charset, encoding) => {
    const body = Buffer.from(`<meta charset=${charset}>${showing(`show('\xf7\xe0\xe9 \\u8336')`)}`, 'latin1');
    const site = await startSite({ '/': { headers: { 'content-type': 'text/html' }, body } });
    expect(shownBy(await renderOne(longline, site.origin, { encoding }))).toBe('чай 茶');
  });

  test('that is not HTML gives its plain body, and an error status is an error', async () => {
    const site = await startSite({
      '/a.json': { headers: { 'content-type': 'application/json' }, body: '{"name":"<tea>"}' },
      '/b.pdf': { headers: { 'content-type': 'application/pdf' }, body: '%PDF-1.4 x' },
      '/c': `<script>location = '/a.json'</script>`,
    });
    const urls = ['/a.json', '/b.pdf', '/c', '/d'].map((path) => site.origin + path);
    const extract = [{ match: '/*.json', fields: { name: { json: '$.name' } } }];
    expect((await longline.run(rendering(urls, {}, { extract }))).results).toMatchObject([
      { data: { name: '<tea>' }, contentType: 'application/json' },
      { outcome: 'succeeded', contentType: 'application/pdf', bytes: 10 },
      { data: { name: '<tea>' }, finalUrl: urls[0] },
      { status: 404, error: { code: 'http_status' } },
    ]);
  });

  test.each([
    [{}, []],
    [{ load: ['media'] }, ['/a.mp3']],
    [{ screenshot: true }, ['/a.png', '/a.woff']],
  ])('with %j loads %j', async (render, heavy) => {
    const site = await startSite({
      '/': showing(
        `await Promise.allSettled([new FontFace('a', 'url(/a.woff)').load(), picture.decode(),
          new Promise((resolve) => (new Audio('/a.mp3').onerror = resolve))]);
        show('');`,
        '<link rel=stylesheet href=/a.css><img id=picture src=/a.png>',
      ),
    });
    await renderOne(longline, site.origin, { render: { ...render, waitFor: 'output' } });
    expect(site.paths().sort()).toEqual(['/', '/a.css', ...heavy]);
  });

  test.each([
    [true, 3000],
    ['viewport', 400],
  ])('with screenshot %j has a PNG that the API serves', async (screenshot, height) => {
    const site = await startSite({ '/': '<!doctype html><body style="margin: 0; height: 3000px"><output>tall' });
    const render = { screenshot, viewport: { width: 600, height: 400 } };
    const result = await renderOne(longline, site.origin, { render });
    const { headers, bytes } = await longline.call('GET', result.outputs.screenshot as string);
    expect([headers.get('content-type'), bytes.toString('latin1', 1, 4)]).toEqual(['image/png', 'PNG']);
    expect([bytes.readUInt32BE(16), bytes.readUInt32BE(20)]).toEqual([600, height]);
  });

  test('shares with the next a script that may be cached', async () => {
    const site = await startSite({
      '*': '<script src=/kept.js></script><script src=/fresh.js></script>',
      '/kept.js': script('document.write("<output>ran")', { 'cache-control': 'max-age=600' }),
      '/fresh.js': script(''),
    });
    const politeness = { delayMs: 0, concurrency: 1 };
    const { results } = await longline.run(rendering(`${site.origin}/{1..2}`, {}, { politeness }));
    expect(results.map(shownBy)).toEqual(['ran', 'ran']);
    expect([site.hits('/kept.js'), site.hits('/fresh.js')]).toEqual([1, 2]);
  });

  test('is not held up by dialogs, pop-ups, downloads or a request that is never answered', async () => {
    const site = await startSite({
      '/': showing(
        `onbeforeunload = (event) => event.preventDefault();
        fetch('/poll');
        alert('hello');
        show([confirm('sure?'), prompt('name?'), open('/popup')].join());`,
        '<a id=tab target=_blank href=/popup>tab</a> <a id=file href=/file>file</a>',
      ),
      '/poll': never,
      '/file': { headers: { 'content-disposition': 'attachment', 'content-type': 'text/csv' }, body: 'a,b' },
    });
    const render = { actions: [{ click: '#tab' }, { click: '#file' }] };
    site.routes['/quiet'] = (site.routes['/'] as string).replace("fetch('/poll');", '');
    const results = await Promise.all([
      renderOne(longline, site.origin, { render: true }),
      renderOne(longline, `${site.origin}/quiet`, { render }),
    ]);
    expect(results.map(shownBy)).toEqual(['true,,', 'true,,']);
    expect(site.hits('/popup')).toBe(0);
  });

  test('ends at the timeout when it hangs, says what it waited for, and leaves the browser usable', async () => {
    const site = await startSite({
      '/endless': '<script>for (;;);</script>',
      '/stalled': '<script src=/never.js></script><output>',
      '/never.js': never,
      '/without': '<p>',
      '/fine': showing(`show('fine')`),
    });
    const urls = ['/endless', '/stalled', '/without'].map((path) => site.origin + path);
    const politeness = { delayMs: 0, concurrency: 3 };
    const { results } = await longline.run(rendering(urls, { timeoutMs: 4000 }, { politeness }));
    expect(results.map(({ error }) => error?.code)).toEqual(['timeout', 'timeout', 'timeout']);
    expect(results[2].error!.message).toMatch(/within 4000 ms: still (waiting for "output"|loading the page)/);
    expect(shownBy(await renderOne(longline, `${site.origin}/fine`))).toBe('fine');
  });

  test('is held to maxBytes, and so is what it loads', async () => {
    const site = await startSite({
      '/grows': showing(`show('é'.repeat(3000))`),
      '/loads': showing(`await fetch('/big')`),
      '/big': 'x'.repeat(5001),
    });
    const { results } = await longline.run(
      rendering([`${site.origin}/grows`, `${site.origin}/loads`], { maxBytes: 5000 }),
    );
    expect(results.map(shownBy)).toMatchObject([{ code: 'too_large' }, 'TypeError: Failed to fetch']);
  });

  test('is not tried again for a step that cannot work, and the error leaves out the text', async () => {
    const site = await startSite({ '/': '<h1>Title</h1>' });
    const render = { actions: [{ fill: 'h1', value: 'hunter2' }] };
    const result = await renderOne(longline, site.origin, { render, retries: 2 });
    expect(result).toMatchObject({ attempts: 1, error: { code: 'render' } });
    expect(result.error!.message).toMatch(/actions\.0, fill "h1".*not an <input>/);
    expect(JSON.stringify(result)).not.toContain('hunter2');
  });
});
