// Pages that stand in the way of the one that was asked for: a bot challenge, or a login form.
import type { Element } from 'domhandler';
import { NameSet } from '../html/names.js';
import type { Page } from '../page.js';
import { rawTextOf } from '../text.js';
import { showsMoreThan } from './shown-text.js';

/** A challenge or a login page says little. An article about one, or a page with a widget in it, says more. */
const MAX_GATE_TEXT = 1200;

const CHALLENGE_IDS = new Set(
  `challenge-form challenge-running challenge-stage challenge-error-text cf-challenge-running cf-please-wait px-captcha
  sec-if-cpt-container sec-cpt-if anubis_challenge ddg-captcha`.split(/\s+/),
);
/** Vendors' scripts that also run on ordinary pages, such as Cloudflare's `jsd`, are not among these. */
const CHALLENGE_SOURCE: Record<string, RegExp> = {
  script:
    /\/challenge-platform\/.*orchestrate\/|captcha-delivery\.com\/|\/ddos-guard\/js-challenge|\/captcha\.px-cdn\./,
  iframe: /captcha-delivery\.com\/|\/_Incapsula_Resource/,
  form: /\/errors\/validateCaptcha|__cf_chl_|\/cdn-cgi\/l\/chk_/,
};
const CHALLENGE_SCRIPT = /\b_cf_chl_opt\s*=|\bgokuProps\s*=|\bsucuri_cloudproxy_js\s*=/;

const CHALLENGE_PARTS = new NameSet(Object.keys(CHALLENGE_SOURCE));
const EVERY_ELEMENT = new NameSet(null);
const INPUT = new NameSet(['input']);

function isChallengePart(element: Element): boolean {
  const { name, attribs } = element;
  return (
    CHALLENGE_SOURCE[name]?.test(attribs.src ?? attribs.action ?? '') ||
    (name === 'script' && CHALLENGE_SCRIPT.test(rawTextOf(element)))
  );
}

export function isChallenge(page: Page): boolean {
  if (page.kind !== 'html' || showsMoreThan(page, MAX_GATE_TEXT)) return false;
  const ids = page.elements.attributeValues(EVERY_ELEMENT, () => 'id');
  return ids.some((id) => id && CHALLENGE_IDS.has(id)) || page.elements.named(CHALLENGE_PARTS).some(isChallengePart);
}

export const hasLoginForm = (page: Page): boolean =>
  page.kind === 'html' && page.elements.named(INPUT).some(({ attribs }) => attribs.type?.toLowerCase() === 'password');

export const isLoginPage = (page: Page): boolean => hasLoginForm(page) && !showsMoreThan(page, MAX_GATE_TEXT);
