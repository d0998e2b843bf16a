import { z } from 'zod';
import { bearerTokenSchema, type OAuth2Spec } from '../../contracts/auth-spec.js';
import { HttpError } from '../errors.js';
import { basicAuthorization, type Headers } from '../headers.js';
import { MAX_REDIRECTS, redirectOf, requestUrl, tooManyRedirects } from '../redirects.js';
import { isSuccess, isTransient, statusError } from '../status.js';
import type { Reply } from '../sender.js';
import { unpackBody } from '../../web/content-coding.js';
import { readJson } from './json.js';
import type { PageReply, Login, LoginMethod, LoginSend, Proof, SessionVerdict } from './login.js';

const MAX_EARLY_RENEWAL_MS = 30_000;

const tokenSchema = z.object({ access_token: bearerTokenSchema, expires_in: z.coerce.number().catch(0) });
/** Only the codes of RFC 6749 are shown: other text from the server may quote the secret. */
const refusalSchema = z.object({
  error: z.string().regex(/^(?:invalid|unauthorized|unsupported|access)_[a-z_]{1,20}$/),
});

const textOf = ({ body, coding }: Reply): string => unpackBody(body, coding).toString().trimStart();

/** Follows the redirects that keep the body, as long as they keep the secret at its origin. */
async function post(send: LoginSend, tokenUrl: URL, headers: Headers, body: string): Promise<Reply> {
  for (let url = tokenUrl, hops = 0; ; hops += 1) {
    const reply = await send({ url, method: 'POST', headers, body, bodyOf: 'any' });
    const redirect = isSuccess(reply.status) ? null : redirectOf(reply, url, 'POST');
    if (!redirect) return reply;
    url = redirect.target;
    if (!redirect.keepsMethod || url.origin !== tokenUrl.origin) {
      const answer = `the token endpoint answered ${reply.status} and points to ${url.origin}`;
      throw new HttpError('auth', `${answer}; give its final address as auth.tokenUrl`);
    }
    if (hops === MAX_REDIRECTS) throw tooManyRedirects(reply.status);
  }
}

/** The client credentials grant (RFC 6749, section 4.4). A token is refreshed by asking again. */
export class OAuth2Login implements LoginMethod {
  private placements: ('basic' | 'body')[];

  constructor(private readonly spec: OAuth2Spec) {
    this.placements = spec.clientAuth === 'auto' ? ['basic', 'body'] : [spec.clientAuth];
  }

  async logIn(send: LoginSend): Promise<Proof> {
    let refusal = '';
    for (const placement of this.placements) {
      const reply = await this.ask(send, placement);
      if (isTransient(reply.status)) throw statusError(reply);
      const granted = isSuccess(reply.status) ? readJson(tokenSchema, textOf(reply)) : null;
      if (granted) {
        this.placements = [placement];
        const lifeMs = granted.expires_in * 1000;
        const renewAtMs = lifeMs > 0 ? Date.now() + lifeMs - Math.min(lifeMs / 10, MAX_EARLY_RENEWAL_MS) : undefined;
        return { token: granted.access_token, renewAtMs };
      }
      refusal ||= `${reply.status} ${readJson(refusalSchema, textOf(reply))?.error ?? 'without an access_token'}`;
    }
    throw new HttpError('auth', `the token endpoint answered ${refusal}`);
  }

  alsoCovers(): boolean {
    return false;
  }

  judge(_login: Login, { reply }: PageReply): SessionVerdict {
    return reply.status === 401 ? 'lapsed' : 'fine';
  }

  private ask(send: LoginSend, placement: 'basic' | 'body'): Promise<Reply> {
    const { tokenUrl, clientId, clientSecret, scope, params } = this.spec;
    const form = new URLSearchParams({ grant_type: 'client_credentials', ...(scope && { scope }), ...params });
    const headers: Headers = { accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded' };
    if (placement === 'basic') {
      const escape = (text: string): string => new URLSearchParams({ '': text }).toString().slice(1);
      headers.authorization = basicAuthorization({ username: escape(clientId), password: escape(clientSecret) });
    } else {
      form.set('client_id', clientId);
      form.set('client_secret', clientSecret);
    }
    return post(send, requestUrl(new URL(tokenUrl)), headers, form.toString());
  }
}
