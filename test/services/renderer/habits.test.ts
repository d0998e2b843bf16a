// Most of the time here is spent waiting for pages, so the pages of a test run side by side.
import { expect, test } from '@jest/globals';
import { useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { redirect, startSite } from '../../support/web.js';
import { echoWebSockets, renderOne, showing, shownBy } from './support.js';

const ROWS = { extract: { each: 'li' } };
const numbers = (count: number) => Array.from({ length: count }, (_, index) => `${index + 1}`);

describeWith('chromium')('a page with habits', () => {
  const longline = useLongline({ LONGLINE_RENDER_CONCURRENCY: 8 });

  async function rowsOf(page: string, actions: object[], request = {}) {
    const site = await startSite({ '/': `<!doctype html>${page}` });
    return renderOne(longline, site.origin, { render: { actions }, timeoutMs: 50_000, ...request }, ROWS);
  }

  test('gives the whole of a list that grows', async () => {
    const busy = (property: string) => `<ul id=list><li>1</ul><button id=more>More</button><script>
      more.onclick = () => { more.${property} = true; setTimeout(() => {
        list.innerHTML += '<li>' + (list.children.length + 1);
        more.${property} = list.children.length === 3;
      }, 900) }</script>`;
    const lazy = `${'<section style="height: 1200px"></section>'.repeat(3)}<footer style="height: 2000px"></footer><script>
      document.querySelectorAll('section').forEach((section, at) => new IntersectionObserver(([{ isIntersecting }]) => {
        if (isIntersecting) section.innerHTML = '<li>' + (at + 1);
      }).observe(section))</script>`;
    const boxed = `<ul id=list style="height: 300px; overflow: auto"></ul><script>
      const add = () => list.children.length < 3 && (list.innerHTML += '<li style="height: 400px">' + (list.children.length + 1));
      add(); list.onscrollend = () => list.scrollTop + 301 >= list.scrollHeight && setTimeout(add, 400)</script>`;
    const results = await Promise.all([
      rowsOf(busy('hidden'), [{ click: '#more', times: 9, optional: true }]),
      rowsOf(busy('disabled'), [{ click: '#more', times: 2 }]),
      rowsOf(lazy, [{ scroll: 'end' }]),
      rowsOf(boxed, [{ scroll: 'end' }]),
    ]);
    expect(results.map(({ data, error }) => error ?? data)).toEqual(Array(4).fill(numbers(3)));
  });

  test('waits for a button that is busy only in its looks, and for a list that is emptied first', async () => {
    const slow = (atWork: string, atEnd: string) => `<ul id=list><li>1</ul><a id=more href=#>More</a><script>
      let timer, rows = 1;
      more.onclick = () => { clearTimeout(timer); rows += 1; ${atWork}; timer = setTimeout(() => {
        list.innerHTML = '<li>' + rows;
        more.textContent = 'More'; more.style = '';
        if (rows === 3) ${atEnd};
      }, 700) }</script>`;
    const actions = [{ click: '#more', times: 9, optional: true, collect: true }];
    const results = await Promise.all([
      rowsOf(slow(`more.textContent = 'Lädt…'`, 'more.remove()'), actions),
      rowsOf(slow(`more.style.pointerEvents = 'none'`, `more.className = 'disabled'`), actions),
      rowsOf(slow(`list.innerHTML = ''`, 'more.remove()'), actions),
      rowsOf(
        `<li>1<li>2<li>3</li><p style="position: fixed; inset: 0" id=cover></p><a id=more href=#>More</a>
        <script>setTimeout(() => more.remove(), 1500)</script>`,
        [{ click: '#more', optional: true }],
      ),
    ]);
    expect(results).toMatchObject(Array(4).fill({ data: numbers(3) }));
    expect(results.flatMap(({ warnings }) => warnings ?? [])).toEqual([]);
  });

  test('keeps what it has when time runs out in a repeated action, but not before one', async () => {
    const endless = `<ul id=list></ul><button onclick="list.innerHTML += '<li>row'">More</button>`;
    const [cut, never] = await Promise.all([
      rowsOf(endless, [{ click: 'button', times: 1000 }, { wait: 'h1' }], { timeoutMs: 6000 }),
      rowsOf(endless, [{ click: 'a', times: 1000 }], { timeoutMs: 3000 }),
    ]);
    expect(cut).toMatchObject({ outcome: 'succeeded', data: expect.arrayContaining(['row']) });
    expect(cut.warnings).toEqual([expect.stringMatching(/^time ran out .* at actions\.0, click "button"/)]);
    expect(never.error).toMatchObject({ code: 'timeout' });
  });

  test('is collected from a virtual list and from one that is replaced, with its links', async () => {
    const virtual = `<div style="height: 2400px"><ul id=list></ul></div><script>
      (onscroll = () => {
        const first = Math.floor(scrollY / 200);
        list.innerHTML = [0, 1, 2, 3, 4].map((n) => first + n).filter((n) => n < 12)
          .map((n) => '<li style="position: absolute; top: ' + n * 200 + 'px">' + (n + 1)).join('');
      })()</script>`;
    const site = await startSite({
      '/': `<ul id=list></ul><button id=next>Next</button><script>
        const pages = [['Tea', 'Tea', 'Jam'], ['Tea', 'Ink', 'Pen']];
        const show = () => {
          list.innerHTML = pages.shift().map((name) => '<li>' + name + '</li>').join('') + '<a href=/' + pages.length + '></a>';
          if (pages.length === 0) next.remove();
        };
        show(); next.onclick = () => { list.innerHTML = ''; next.disabled = true; setTimeout(show, 500) }</script>`,
      '*': { headers: { 'content-type': 'text/plain' } },
    });
    const render = { actions: [{ click: '#next', times: 5, optional: true, collect: true }] };
    const [scrolled, { job, results }] = await Promise.all([
      rowsOf(virtual, [{ scroll: 'end', collect: true }]),
      longline.run({ urls: [site.origin], request: { render }, follow: {}, keepBody: true, ...ROWS }),
    ]);
    expect(scrolled.data).toEqual(numbers(12));
    expect(results[0].data).toEqual(['Tea', 'Tea', 'Jam', 'Tea', 'Ink', 'Pen']);
    expect(site.paths().sort()).toEqual(['/', '/0', '/1']);
    const again = await longline.finish((await longline.client.reextract(job.id, {})).id);
    expect(again.results[0].data).toEqual(results[0].data);
  });

  test("acts in frames and has their content, across origins too, but types nothing into a stranger's", async () => {
    const other = await startSite({
      '/dir/far': `<input><button onclick="this.outerHTML = '<li><a href=next>far</a>'">Go</button><iframe srcdoc="<li>deep"></iframe>`,
    });
    const site = await startSite({
      '/': `<li>top</li><iframe id=near src=/near></iframe><iframe id=far src="${other.origin}/dir/far"></iframe>`,
      '/near': `<input oninput="out.textContent = value"><li id=out>`,
    });
    const actions = [
      { fill: 'input', value: 'near', frame: '#near' },
      { click: 'button', frame: '#far' },
      { click: 'button', frame: '#none', optional: true },
    ];
    const extract = { fields: { rows: { css: 'li', pick: 'all' }, link: 'a@href' } };
    const [read, refused] = await Promise.all([
      renderOne(longline, site.origin, { render: { actions, frames: true } }, { extract }),
      renderOne(longline, site.origin, { render: { actions: [{ fill: 'input', value: 'x', frame: '#far' }] } }),
    ]);
    expect(read.error ?? read.data).toEqual({ rows: ['top', 'near', 'far', 'deep'], link: `${other.origin}/dir/next` });
    expect(refused.error).toMatchObject({ code: 'auth' });
  });

  test('gives the answers that it asked for, in order and within maxBytes', async () => {
    const site = await startSite({
      '/': showing(`for (const path of ['/api/old', '/other', '/api/note', '/api/big']) await fetch(path); show('')`),
      '/api/old': redirect('/v2/stock'),
      '/v2/stock': { headers: { 'content-type': 'application/json' }, body: '{"stock":3}' },
      '/api/note': { status: 404, body: 'no città' },
      '/api/big': 'x'.repeat(1000),
    });
    const result = await renderOne(longline, site.origin, { render: { capture: ['/api/**'] }, maxBytes: 1000 });
    expect(result.outputs.responses).toEqual([
      { url: `${site.origin}/v2/stock`, status: 200, json: { stock: 3 } },
      { url: `${site.origin}/api/note`, status: 404, text: 'no città' },
    ]);
    expect(result.warnings).toEqual([expect.stringContaining('past 1000 bytes')]);
  });

  test("keeps a cookie's attributes and bytes on the way to the browser and back", async () => {
    const [site, other] = [await startSite(), await startSite()];
    const cookies = ['far=citt\xc3\xa0; SameSite=None; Secure', 'near=\xe9; SameSite=Strict'];
    other.routes['/frame'] = showing(
      `await fetch('${site.origin}/far', { mode: 'no-cors', credentials: 'include' }); top.postMessage('', '*')`,
    );
    site.routes['/'] = {
      headers: { 'set-cookie': cookies as unknown as string },
      body: showing(
        `await new Promise((resolve) => (onmessage = resolve)); await fetch('/near'); show('done')`,
        `<iframe src="${other.origin}/frame"></iframe>`,
      ),
    };
    expect(shownBy(await renderOne(longline, site.origin))).toBe('done');
    const sent = (path: string) => site.requests.find((hit) => hit.path === path)!.headers.cookie;
    expect([sent('/far'), sent('/near')]).toEqual(['far=citt\xc3\xa0', 'far=citt\xc3\xa0; near=\xe9']);
  });

  test('sees the subprotocol that the server chose', async () => {
    const site = await startSite({
      '/': showing(`const socket = new WebSocket('ws://' + location.host, ['one', 'two']);
        socket.onopen = () => socket.send(socket.protocol);
        socket.onmessage = ({ data }) => show(data);`),
    });
    echoWebSockets(site.server, 'two');
    expect(shownBy(await renderOne(longline, site.origin))).toBe('two');
  });
});
