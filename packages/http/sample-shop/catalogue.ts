// The goods as HTML: paged lists, a page for each, a search form, and offers that change.
import { pageOf, pounds, PRODUCTS, type Product } from './goods.js';
import { escaped, page, type Department, type Reply } from './site.js';

const PAGE_SIZE = 8;

const card = ({ id, name, pence }: Product): string =>
  `<li class="product"><a href="/products/${id}">${escaped(name)}</a> <span class="price">${pounds(pence)}</span>`;

const cards = (products: Product[]): string => `<ul>${products.map(card).join('\n')}</ul>`;

function listPage(number: number): Reply | undefined {
  const { shown, hasMore } = pageOf(number, PAGE_SIZE);
  if (shown.length === 0) return undefined;
  const next = hasMore ? `<a class="next" href="/page/${number + 1}">Next</a>` : '';
  return page(`Page ${number}`, `<h1>All goods</h1>${cards(shown)}${next}`);
}

function productPage({ name, make, sku, pence, stock }: Product): Reply {
  const availability = `https://schema.org/${stock > 0 ? 'InStock' : 'OutOfStock'}`;
  const offers = { '@type': 'Offer', price: pence / 100, priceCurrency: 'GBP', availability };
  const markup = { '@context': 'https://schema.org', '@type': 'Product', name, sku, brand: make, offers };
  return page(
    name,
    `<h1>${escaped(name)}</h1><p class="price">${pounds(pence)}</p><p class="stock">${stock} in stock</p>
<p>Code: <span class="sku">${sku}</span></p><script type="application/ld+json">${JSON.stringify(markup)}</script>`,
  );
}

function searchPage(form: URLSearchParams | null): Reply {
  const wanted = form?.get('q')?.trim().toLowerCase();
  const found = PRODUCTS.filter(({ name, sku }) => wanted && `${name} ${sku}`.toLowerCase().includes(wanted));
  const box = '<form method="post"><label>Name or code <input name="q"></label> <button>Search</button></form>';
  return page('Search', `<h1>Search</h1>${box}${cards(found)}`);
}

/** One price drops on every second visit. No page links here, so that a crawl does not take a watch's turn. */
function offersPage(isSale: boolean): Reply {
  const offers = PRODUCTS.slice(0, 3).map((each) => (isSale && each.id === 2 ? { ...each, pence: 1495 } : each));
  return page('Offers', `<h1>Offers</h1>${cards(offers)}`);
}

export const catalogue: Department = ({ url: { pathname }, form, earlierVisits }) => {
  if (pathname === '/') return listPage(1);
  if (pathname === '/search/') return searchPage(form);
  if (pathname === '/offers') return offersPage(earlierVisits % 2 === 1);
  const [, kind, number] = /^\/(page|products)\/([1-9]\d*)$/.exec(pathname) ?? [];
  if (kind === 'page') return listPage(Number(number));
  const product = PRODUCTS[Number(number) - 1];
  return product && productPage(product);
};
