// Edits to a query or a form that leave the rest of it spelled as it was.
import { unescape } from 'node:querystring';
import picomatch from 'picomatch';

const TRACKING_AND_SESSION =
  `utm_* gclid gclsrc gbraid wbraid dclid gad_source gad_campaignid srsltid fbclid msclkid yclid twclid
  ttclid igshid igsh li_fat_id mc_cid mc_eid _ga _gl _hsenc _hsmi __hs* hsctatracking mkt_tok vero_id oly_anon_id oly_enc_id
  pk_campaign pk_kwd mtm_* s_kwcid jsessionid phpsessid aspsessionid* sessionid sessid oscsid zenid cfid cftoken`.split(
    /\s+/,
  );

const decode = (text: string): string => unescape(text.replaceAll('+', ' '));
const nameOf = (pair: string): string => decode(pair.split('=', 1)[0] ?? '');

export function readParam(pairs: string, name: string): string | undefined {
  return new URLSearchParams(pairs).get(name) ?? undefined;
}

export function withParam(pairs: string, name: string, value: string): string {
  const all = pairs.split('&').filter(Boolean);
  const index = all.findIndex((pair) => nameOf(pair) === name);
  const spelledName = all[index]?.split('=', 1)[0] ?? encodeURIComponent(name);
  const pair = `${spelledName}=${encodeURIComponent(Buffer.from(value).toString())}`;
  return (index < 0 ? [...all, pair] : all.with(index, pair)).join('&');
}

/** Gives the function that cuts the parameters with these names from a URL, those after a `;` in its path too. */
export function paramCutter(names: boolean | string[] = false): (url: string) => string {
  const globs = names === true ? TRACKING_AND_SESSION : names || [];
  if (globs.length === 0) return (url) => url;
  const isIgnored = picomatch(globs, { dot: true, nocase: true, windows: false });
  const isKept = (pair: string): boolean => !isIgnored(nameOf(pair) || '=');
  return (url) => {
    const [, base = '', query = '', fragment = ''] = /^([^?#]*)\??([^#]*)(.*)/.exec(url) ?? [];
    const path = base.replace(/;([^;/=]+=[^;/]*)/g, (whole, pair: string) => (isKept(pair) ? whole : ''));
    const kept = query.split('&').filter(isKept).join('&');
    return path + (kept && `?${kept}`) + fragment;
  };
}
