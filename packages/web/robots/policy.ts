import { readRecords } from './records.js';
import { spellRule } from './spelling.js';

/** What one site's robots.txt asks of one crawler. Plain JSON, so that it can be cached and sent to workers. */
export interface RobotsPolicy {
  rules: [allow: boolean, pattern: string][];
  /** 0 when the site asks for none. */
  crawlDelayMs: number;
}

/** Keeps an absurd `Crawl-delay` within what timers and integer columns hold. */
const MAX_CRAWL_DELAY_MS = 24 * 60 * 60 * 1000;

const COMPATIBLE_PRODUCT = /\bcompatible; ?(?!msie\b)([a-z][\w-]*)/;
const BROWSER_PRODUCT = /^(?:mozilla|applewebkit|gecko|chrome|chromium|safari|firefox|version|mobile|edg|opr)$/;

/** The name that a crawler answers to in robots.txt. */
export function agentToken(userAgent: string): string {
  const agent = userAgent.trim().toLowerCase();
  const first = /^[\w-]*/.exec(agent)?.[0] ?? '';
  // The RFC's tokens have no digits, and its test suite gives a bare `AB42bot` only the rules for `*`.
  if (first === agent && /\d/.test(first)) return '';
  if (first !== 'mozilla') return first;
  // A crawler that dresses as a browser puts its own name in the comment, or after the browser's.
  const products = agent.replace(/\([^()]*\)/g, ' ').match(/(?<!\S)[a-z][\w-]*/g) ?? [];
  return COMPATIBLE_PRODUCT.exec(agent)?.[1] ?? products.find((name) => !BROWSER_PRODUCT.test(name)) ?? first;
}

/** By RFC 9309: all groups that name the crawler, merged, or failing those all groups for `*`. */
export function parseRobots(body: Uint8Array, userAgent: string): RobotsPolicy {
  const token = agentToken(userAgent);
  const own: RobotsPolicy = { rules: [], crawlDelayMs: 0 };
  const general: RobotsPolicy = { rules: [], crawlDelayMs: 0 };
  const addressed = new Set<RobotsPolicy>();
  // `Crawl-delay` may not end a group, but it is plainly meant for the agents just above it alone.
  const addressedForDelay = new Set<RobotsPolicy>();
  let named = false;
  let groupHasRules = false;
  let previousField = '';

  for (const { field, value } of readRecords(body)) {
    if (field === 'user-agent') {
      if (groupHasRules) addressed.clear();
      if (previousField !== field) addressedForDelay.clear();
      groupHasRules = false;
      const policy = /^\*(?:\s|$)/.test(value) ? general : namesAgent(value, token) ? own : null;
      if (policy) {
        addressed.add(policy);
        addressedForDelay.add(policy);
      }
      named ||= policy === own;
    } else if (field === 'crawl-delay') {
      for (const policy of addressedForDelay) policy.crawlDelayMs = Math.max(policy.crawlDelayMs, delayMsOf(value));
    } else if (field !== 'sitemap') {
      groupHasRules = true;
      const allow = field === 'allow';
      if (value) for (const policy of addressed) policy.rules.push([allow, spellRule(value, allow)]);
    }
    if (field !== 'sitemap') previousField = field;
  }
  return named ? own : general;
}

/** By the RFC's grammar the line `AB42bot` names `AB`. Its author meant `AB42bot/1.0`, so it names that too. */
function namesAgent(value: string, token: string): boolean {
  const name = value.toLowerCase();
  return /^[a-z_-]+/.exec(name)?.[0] === token || /^[\w-]+/.exec(name)?.[0] === token;
}

function delayMsOf(value: string): number {
  const seconds = parseFloat(value.replace(',', '.'));
  return seconds > 0 ? Math.min(Math.round(seconds * 1000), MAX_CRAWL_DELAY_MS) : 0;
}

/** The distinct http(s) URLs of the `Sitemap` lines, which belong to no group. */
export function sitemapsIn(body: Uint8Array, baseUrl: string | URL): string[] {
  const urls = new Set<string>();
  for (const { field, value } of readRecords(body)) {
    if (field !== 'sitemap' || !value) continue;
    const url = URL.parse(Buffer.from(value, 'latin1').toString(), String(baseUrl));
    if (url?.protocol === 'http:' || url?.protocol === 'https:') urls.add(url.href);
  }
  return [...urls];
}
