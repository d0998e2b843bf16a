import type { FollowSpec } from '../../contracts/follow-spec.js';
import type { Signs } from '../../contracts/work.js';
import { compileUrlPatterns } from '../../extract/crawl/url-patterns.js';
import { matchesAnyGlob, type UrlTest } from '../../web/urls/globs.js';
import { crawlableUrl } from '../../web/urls/key.js';
import { paramCutter } from '../../web/urls/params.js';

/** Gives a link as the job will request it, or the key of `follow` that leaves it out. */
export type LinkRule = (
  link: string,
) => { url: string } | { droppedBy: 'include' | 'exclude' | 'includeRegex' | 'excludeRegex' | null };

export interface LinkRules {
  link: LinkRule;
  /** Pagination is asked for by name, so `include` does not apply to it. */
  next: LinkRule;
  /** Neither glob applies to a record's own page. */
  detail: LinkRule;
  /** Whether a URL matches `download`. */
  isFile: UrlTest;
}

export function linkRulesOf(follow: FollowSpec | undefined, keepsRoutes = false, download: string[] = []): LinkRules {
  const cut = paramCutter(follow?.ignoreParams);
  const ruleOf = (include: string[] = [], exclude: string[] = []): LinkRule => {
    const [isIncluded, isExcluded] = [matchesAnyGlob(include), matchesAnyGlob(exclude)];
    return (link) => {
      const whole = crawlableUrl(link, { keepsRoutes });
      if (whole === null) return { droppedBy: null };
      const url = cut(whole);
      if (isExcluded(url) || (url !== whole && isExcluded(whole))) return { droppedBy: 'exclude' };
      return include.length === 0 || isIncluded(url) ? { url } : { droppedBy: 'include' };
    };
  };
  const withPatterns = (rule: LinkRule, key: 'includeRegex' | 'excludeRegex'): LinkRule => {
    const matches = compileUrlPatterns(follow, key);
    if (!matches) return rule;
    return (link) => {
      const judged = rule(link);
      return 'url' in judged && matches(judged.url) !== (key === 'includeRegex') ? { droppedBy: key } : judged;
    };
  };
  return {
    link: withPatterns(withPatterns(ruleOf(follow?.include, follow?.exclude), 'excludeRegex'), 'includeRegex'),
    next: withPatterns(ruleOf([], follow?.exclude), 'excludeRegex'),
    detail: ruleOf(),
    isFile: matchesAnyGlob(download, { anyCase: true }),
  };
}

/** A site's pages share most of their links. Only the latest rule's verdicts are kept, and only for short links. */
const recent = { rule: null as LinkRule | null, verdicts: new Map<string, ReturnType<LinkRule>>() };
const MAX_RECENT_LINKS = 5000;
const MAX_RECENT_LINK_LENGTH = 256;

function judge(link: string, rule: LinkRule): ReturnType<LinkRule> {
  if (recent.rule !== rule || recent.verdicts.size >= MAX_RECENT_LINKS) recent.verdicts.clear();
  recent.rule = rule;
  const judged = recent.verdicts.get(link) ?? rule(link);
  if (link.length <= MAX_RECENT_LINK_LENGTH) recent.verdicts.set(link, judged);
  return judged;
}

/** Numbers the distinct links of some pages, judging each once. */
export class LinkTable {
  readonly urls: string[] = [];
  private readonly verdicts = new Map<LinkRule, Map<string, number | string | null>>();

  /** Those that the rule leaves out are counted in `signs`. */
  indexesOf(links: string[], rule: LinkRule, signs: Signs): number[] {
    const verdicts = this.verdicts.get(rule) ?? new Map<string, number | string | null>();
    this.verdicts.set(rule, verdicts);
    const found: number[] = [];
    for (const link of links) {
      let verdict = verdicts.get(link);
      if (verdict === undefined) {
        const judged = judge(link, rule);
        verdict = 'url' in judged ? this.urls.push(judged.url) - 1 : judged.droppedBy && `dropped:${judged.droppedBy}`;
        verdicts.set(link, verdict);
      }
      if (typeof verdict === 'number') found.push(verdict);
      else if (verdict) (signs[verdict] ??= [0, link])[0] += 1;
    }
    return found;
  }
}
