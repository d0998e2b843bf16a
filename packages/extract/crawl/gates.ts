// Pages that stand in the way of the one that was asked for: a bot challenge, or a login form.
import type { AnyNode, Element } from 'domhandler';
import { foldOf } from '../html/nodes.js';
import type { Page } from '../page.js';
import { rawTextOf } from '../text.js';
import { elementsUnder, isElement, isText } from '../tree.js';

/** A challenge or a login page says little. An article about one, or a page with a widget in it, says more. */
const MAX_GATE_TEXT = 1200;
const UNSEEN = new Set(['script', 'style', 'template', 'svg', 'head']);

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

/** The elements of a page that has little text; none of one that has more. */
function elementsIfSparse(page: Page): Element[] {
  if (page.kind !== 'html') return [];
  let length = 0;
  const stack: AnyNode[] = [page.document];
  for (let node; (node = stack.pop());) {
    if (node.nextSibling) stack.push(node.nextSibling);
    // Nothing unseen is ever folded.
    const fold = isElement(node) && foldOf(node);
    if (fold) length += fold.folds.textLengthOf(fold.record, MAX_GATE_TEXT - length);
    else if (isText(node)) length += node.data.trim().length;
    else if ('firstChild' in node && node.firstChild && !(isElement(node) && UNSEEN.has(node.name)))
      stack.push(node.firstChild);
    if (length > MAX_GATE_TEXT) return [];
  }
  return elementsUnder(page.document);
}

function isChallengePart(element: Element): boolean {
  const { name, attribs } = element;
  return (
    CHALLENGE_IDS.has(attribs.id ?? '') ||
    (Object.hasOwn(CHALLENGE_SOURCE, name) && CHALLENGE_SOURCE[name]?.test(attribs.src ?? attribs.action ?? '')) ||
    (name === 'script' && CHALLENGE_SCRIPT.test(rawTextOf(element)))
  );
}

export function isChallenge(page: Page): boolean {
  return elementsIfSparse(page).some(isChallengePart);
}

const asksForPassword = ({ name, attribs }: Element): boolean =>
  name === 'input' && attribs.type?.toLowerCase() === 'password';

export const hasLoginForm = (page: Page): boolean =>
  page.kind === 'html' && page.elements.named(['input']).some(asksForPassword);

export const isLoginPage = (page: Page): boolean => elementsIfSparse(page).some(asksForPassword);
