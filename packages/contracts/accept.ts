// What a job's selectors say of the kind of page that it wants.
import type { RuleSpec, SourceSpec } from './extraction-spec.js';
import type { JobSettings } from './job-spec.js';
import { renderModeOf } from './render-spec.js';
import type { RequestSpec } from './request-spec.js';

const JSON_FIRST = 'application/json,*/*;q=0.8';

type Language = 'json' | 'markup' | 'either';

function languageOfSource(source: string | SourceSpec): Language {
  if (typeof source === 'object')
    return source.json ? 'json' : (source.css ?? source.xpath) || 'table' in source ? 'markup' : 'either';
  if (/^\s*\$/.test(source)) return 'json';
  // A bare name is a tag or a key.
  return /^[\p{L}_][\p{L}\p{N}_.-]*$/u.test(source) ? 'either' : 'markup';
}

/** Fields under `each` read what it matched, so they say something of the page only if it does not. */
function languagesOfRule({ each, fields = {}, detail }: Pick<RuleSpec, 'each' | 'fields' | 'detail'>): Language[] {
  const ofEach = each ? languageOfSource(each) : 'either';
  const own = ofEach === 'either' ? Object.values(fields).map(languageOfSource) : [ofEach];
  return [...own, ...(detail ? languagesOfRule(detail) : [])];
}

/** The job's `request`, asking for JSON first if all its selectors are JSONPath and it sets no `Accept`. */
export function withAccept({ request, extract = [], follow }: JobSettings): RequestSpec {
  const links = [follow?.selector, follow?.next].flatMap((source) => (source ? languageOfSource(source) : []));
  const languages = [...[extract].flat().flatMap(languagesOfRule), ...links];
  const setsOwn = Object.keys(request.headers).some((name) => name.toLowerCase() === 'accept');
  if (
    setsOwn ||
    renderModeOf(request.render) === 'always' ||
    !languages.includes('json') ||
    languages.includes('markup')
  )
    return request;
  return { ...request, headers: { ...request.headers, accept: JSON_FIRST } };
}
