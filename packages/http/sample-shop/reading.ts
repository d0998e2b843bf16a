// The shop's prose: a wiki of help, a page with a broken link, a notice that changes, and a guide with hash routes.
import { html, page, type Department, type Reply } from './site.js';

const HELP = new Map([
  ['', ['Help', 'Read about <a href="/help/delivery">delivery</a> and <a href="/help/returns">returns</a>.']],
  ['delivery', ['Delivery', 'Orders leave the quay within two working days. Those over £50 travel free.']],
  ['returns', ['Returns', 'Send unused goods back within 30 days. We pay for the <a href="delivery">delivery</a>.']],
]);

const KNOTS = {
  '/': ['Knots', 'Two knots do most of the work on deck.'],
  '/bowline': ['Bowline', 'It makes a loop that does not slip, and is easy to undo after a load.'],
  '/clove-hitch': ['Clove hitch', 'It holds a fender to a rail, and can be tied with one hand.'],
};

const KNOTS_APP = `<html lang="en"><meta charset="utf-8"><title>Knots</title><div id="app"></div><script>
const knots = ${JSON.stringify(KNOTS)};
const menu = Object.entries(knots).map(([route, [name]]) => '<a href="#' + route + '">' + name + '</a>').join(' ');
(onhashchange = () => {
  const [name, text] = knots[location.hash.slice(1)] ?? knots['/'];
  app.innerHTML = '<nav>' + menu + '</nav><main><h1>' + name + '</h1><p>' + text + '</p></main>';
})();
</script></html>`;

function helpPage(topic: string, action: string | null): Reply | undefined {
  const [title, text] = HELP.get(topic) ?? [];
  if (!title) return undefined;
  if (action === 'edit') return page(`Editing ${title}`, `<h1>Editing ${title}</h1><textarea>${text}</textarea>`);
  if (action === 'history') return page(`History of ${title}`, `<h1>History of ${title}</h1><p>Written by Ann.</p>`);
  return page(
    title,
    `<nav><a href="?action=history">History</a></nav>
<article><h1>${title} <a href="?action=edit">[edit]</a></h1><p>${text}</p></article>`,
  );
}

/** One line differs on every second visit. As with the offers, no page links here. */
const hoursPage = (closesEarly: boolean): Reply =>
  page(
    'Opening hours',
    `<h1>Opening hours</h1><p>Monday to Friday: 8 to 18</p><p>Saturday: 8 to ${closesEarly ? 12 : 16}</p>
<p>Sunday: closed</p>`,
  );

export const reading: Department = ({ url: { pathname, searchParams }, earlierVisits }) => {
  if (pathname.startsWith('/help/')) return helpPage(pathname.slice('/help/'.length), searchParams.get('action'));
  if (pathname === '/hours') return hoursPage(earlierVisits % 2 === 1);
  if (pathname === '/knots/') return html(KNOTS_APP);
  if (pathname !== '/about/') return undefined;
  return page('About', '<h1>About</h1><p>We fit out small boats. Meet <a href="/crew">the crew</a>.</p>');
};
