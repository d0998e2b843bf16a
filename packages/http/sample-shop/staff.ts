// A login form, and a paged table behind it. It guards nothing: the form's page gives the password.
import { pageOf, pounds } from './goods.js';
import { escaped, page, type Department, type Reply } from './site.js';

const [USER, PASSWORD, FORM_TOKEN, SESSION] = ['ann', 'halyard', 'f0rm-t0ken', 'staff=aboard'];
const PAGE_SIZE = 20;

const redirect = (location: string, headers = {}): Reply => ({ status: 303, headers: { location, ...headers } });

function loginPage(form: URLSearchParams | null): Reply {
  if (form?.get('user') === USER && form.get('password') === PASSWORD && form.get('token') === FORM_TOKEN) {
    return redirect('/staff/', { 'set-cookie': `${SESSION}; Path=/; HttpOnly` });
  }
  return page(
    'Log in',
    `<h1>Log in</h1><p>${form ? 'That was wrong. ' : ''}The user is ${USER}, and the password is ${PASSWORD}.</p>
<form method="post" action="/login"><input type="hidden" name="token" value="${FORM_TOKEN}">
<label>User <input name="user"></label> <label>Password <input type="password" name="password"></label>
<button>Log in</button></form>`,
  );
}

function stockPage(number: number): Reply {
  const { shown, hasMore } = pageOf(number, PAGE_SIZE);
  const rows = shown.map(
    ({ sku, name, pence, stock }) => `<tr><td>${sku}<td>${escaped(name)}<td>${pounds(pence)}<td>${stock}`,
  );
  const next = hasMore ? `<a class="next" href="?page=${number + 1}">Next</a>` : '';
  const table = `<table id="stock"><tr><th>Code<th>Name<th>Price<th>Stock${rows.join('\n')}</table>`;
  return page('Stock', `<h1>Stock</h1>${table}${next}`);
}

export const staff: Department = ({ url: { pathname, searchParams }, form, cookie }) => {
  if (pathname === '/login') return loginPage(form);
  if (pathname !== '/staff/' && pathname !== '/staff/stock') return undefined;
  if (!cookie.split('; ').includes(SESSION)) return redirect('/login');
  if (pathname === '/staff/stock') return stockPage(Number(searchParams.get('page') ?? 1));
  return page('Staff', '<h1>Welcome aboard, Ann</h1><a href="/staff/stock">Stock</a>');
};
