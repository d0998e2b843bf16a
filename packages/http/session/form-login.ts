import type { FormLoginSpec } from '../../contracts/auth-spec.js';
import { decodeBody, type DecodedBody } from '../../web/charsets/decode.js';
import { HttpError } from '../errors.js';
import type { Headers } from '../headers.js';
import { MAX_REDIRECTS, redirectOf, requestUrl, tooManyRedirects } from '../redirects.js';
import { isSuccess, isTransient, statusError } from '../status.js';
import type { Reply } from '../sender.js';
import { unpackBody } from '../../web/content-coding.js';
import { encodeForm, type HtmlForm, readForms } from './html-forms.js';
import type { PageReply, Login, LoginMethod, LoginSend, Proof, SessionVerdict } from './login.js';

/** The last two are what Laravel and IIS answer when a session has run out. */
const LAPSED_STATUSES = [401, 419, 440];
/** Forms further into a page are not looked for. */
const MAX_SEARCHED_BYTES = 2 ** 20;

interface Arrival {
  reply: Reply;
  /** Each URL on the way; the last gave the reply. */
  urls: URL[];
}

const placeOf = ({ origin, pathname }: URL): string => (origin + pathname.replace(/;.*|\/$/, '')).slice(0, 1000);

function pageOf({ body, coding, headers }: Reply): DecodedBody {
  const bytes = unpackBody(body, coding).subarray(0, MAX_SEARCHED_BYTES);
  try {
    return decodeBody(bytes, { kind: 'html', contentType: headers['content-type'] });
  } catch {
    return { text: '', encoding: 'utf-8' };
  }
}

/** Fills in and sends a site's login form, as a person would. The session is then in the cookie jar. */
export class FormLogin implements LoginMethod {
  private readonly loginUrl: URL;
  private readonly trustedOrigins: string[];

  constructor(private readonly spec: FormLoginSpec) {
    this.loginUrl = requestUrl(new URL(spec.loginUrl));
    const { origin } = this.loginUrl;
    this.trustedOrigins = [
      origin,
      origin.replace('http:', 'https:'),
      ...spec.trustOrigins.map((url) => new URL(url).origin),
    ];
  }

  async logIn(send: LoginSend, previous: Login | null): Promise<Proof> {
    const { reply, urls } = await this.travel(send, this.loginUrl, null);
    const formUrl = urls.at(-1) as URL;
    const { text, encoding } = pageOf(reply);
    const { fields } = this.spec;
    const form = this.pickForm(readForms(text, formUrl, fields));
    if (!form?.action) {
      if (!isSuccess(reply.status)) throw statusError(reply);
      // Sites send people who are still logged in away from the form.
      if (previous) return previous;
      throw new HttpError('auth', 'the page at loginUrl has no form with a password or with the given fields');
    }
    const values = [...form.values.filter(([name]) => !Object.hasOwn(fields, name)), ...Object.entries(fields)];
    const headers = {
      'content-type': 'application/x-www-form-urlencoded',
      origin: formUrl.origin,
      referer: formUrl.href,
    };
    const proof = { formPages: [...new Set(urls.map(placeOf))], formAction: placeOf(form.action) };
    const end = await this.travel(send, requestUrl(form.action), { headers, body: encodeForm(values, encoding) });
    const { status } = end.reply;
    // Once the site has sent us on, a fault of the page where we land says nothing about the login.
    if (end.urls.length === 1 ? !isSuccess(status) : LAPSED_STATUSES.includes(status)) throw statusError(end.reply);
    if (this.looksLoggedOut(end.reply, end.urls.at(-1) as URL, proof)) {
      throw new HttpError('auth', 'the site asked for a login again; check the names and values in auth.fields');
    }
    return proof;
  }

  alsoCovers({ origin }: URL): boolean {
    return this.trustedOrigins.includes(origin);
  }

  judge(login: Login, { url, wasRedirected, reply, redirect }: PageReply): SessionVerdict {
    const isFormPage = (page: URL): boolean => login.formPages?.includes(placeOf(page)) ?? false;
    if (LAPSED_STATUSES.includes(reply.status)) return 'lapsed';
    if (reply.status === 403) return 'doubtful';
    if (redirect) {
      if (!isFormPage(redirect.target)) return 'fine';
      // The form may be on a page that is also useful when logged in, such as the home page.
      return redirect.target.origin === url.origin ? 'doubtful' : 'lapsed';
    }
    if (!this.looksLoggedOut(reply, url, login)) return 'fine';
    return isFormPage(url) && !wasRedirected ? 'doubtful' : 'lapsed';
  }

  /** Of a page's search, sign-up and login forms, the one with most of the given fields and least else. */
  private pickForm(forms: HtmlForm[]): HtmlForm | undefined {
    const given = Object.keys(this.spec.fields);
    const fit = ({ names, passwords }: HtmlForm): number =>
      given.filter((name) => names.has(name)).length + Number(passwords === 1);
    return forms.filter((form) => fit(form) > 0).sort((a, b) => fit(b) - fit(a) || a.names.size - b.names.size)[0];
  }

  private looksLoggedOut(reply: Reply, url: URL, { formAction }: Proof): boolean {
    const { loggedOutText, fields } = this.spec;
    const { text } = pageOf(reply);
    if (loggedOutText) return text.includes(loggedOutText);
    if (!/type\s*=\s*["']?password/i.test(text)) return false;
    const given = Object.keys(fields);
    return readForms(text, url, fields).some(({ passwords, names, action }) => {
      // Forms for signing up or changing the password ask for it twice, or have other fields.
      if (passwords !== 1 || !action) return false;
      const isSentToOwnPage = placeOf(action) === placeOf(url);
      return placeOf(action) === formAction || (isSentToOwnPage && given.every((name) => names.has(name)));
    });
  }

  private async travel(send: LoginSend, start: URL, post: { headers: Headers; body: string } | null): Promise<Arrival> {
    const urls: URL[] = [];
    for (let url = start; ;) {
      if (post && !this.trustedOrigins.includes(url.origin)) {
        throw new HttpError('auth', `the form goes to ${url.origin}; to allow that, add it to auth.trustOrigins`);
      }
      const method = post ? 'POST' : 'GET';
      const reply = await send({ url, method, headers: {}, body: null, bodyOf: 'any', ...post });
      if (isTransient(reply.status)) throw statusError(reply);
      urls.push(url);
      const redirect = redirectOf(reply, url, method);
      if (!redirect) return { reply, urls };
      if (urls.length > MAX_REDIRECTS) throw tooManyRedirects(reply.status);
      if (!redirect.keepsMethod) post = null;
      url = redirect.target;
    }
  }
}
