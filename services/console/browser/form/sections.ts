import { h, type Child } from '../core/dom.js';
import { card, notice } from '../parts/widgets.js';
import { checkControl, linesControl, numberControl, selectControl, textControl } from './controls.js';
import type { Draft } from './draft.js';

const pair = (...controls: Child[]): Child => h('div', { class: 'pair' }, controls);

function shownIf(draft: Draft, test: () => boolean, ...content: Child[]): Child {
  const element = h('div', { class: 'stack' }, content);
  draft.watch(element, () => (element.hidden = !test()));
  return element;
}

export const nameControl = (draft: Draft): Child =>
  textControl(draft, { path: 'name', label: 'Name', placeholder: 'Optional' }, { autocomplete: 'off' });

export function pagesSection(draft: Draft): Child {
  const hint = 'One on each line. /page/{1..20} is a range.';
  const urls = linesControl(draft, { path: 'urls', label: 'URLs', placeholder: 'https://shop.example/', hint }, 3);
  return card('Pages', null, urls, nameControl(draft));
}

export function dataSection(draft: Draft, fields: Child): Child {
  const hasRules = (): boolean => Array.isArray(draft.get('extract'));
  const each = textControl(draft, {
    path: 'extract.each',
    label: 'A row for each',
    placeholder: '.product',
    hint: 'Leave it empty for one row a page. Selectors are CSS, XPath or JSONPath.',
  });
  const rules = notice('calm', 'Several rules.', 'This spec has a list under "extract": edit it as JSON.');
  return card(
    'Data',
    null,
    shownIf(draft, () => !hasRules(), each, fields),
    shownIf(draft, hasRules, rules),
  );
}

export function followSection(draft: Draft): Child {
  const settings = [
    pair(
      textControl(draft, { path: 'follow.next', label: 'Next-page link', placeholder: 'a.next' }),
      textControl(draft, { path: 'follow.selector', label: 'Other links', placeholder: 'a[href]' }),
    ),
    h('p', { class: 'hint' }, 'With both empty, every link in scope is followed.'),
    pair(
      linesControl(draft, { path: 'follow.include', label: 'Only paths like', placeholder: '/books/**' }, 2),
      linesControl(draft, { path: 'follow.exclude', label: 'Skip paths like', placeholder: '/login' }, 2),
    ),
    pair(
      selectControl(draft, { path: 'follow.scope', label: 'Scope' }, [
        ['host', 'Same host'],
        ['domain', 'Same domain'],
        ['any', 'Anywhere'],
      ]),
      numberControl(draft, { path: 'follow.maxDepth', label: 'Max depth', placeholder: 'No limit' }),
      numberControl(draft, { path: 'follow.maxPages', label: 'Max pages', placeholder: '10000' }),
    ),
  ];
  return card(
    'Links',
    null,
    checkControl(draft, { path: 'follow', label: 'Follow links' }, { on: {} }),
    shownIf(draft, () => Boolean(draft.get('follow')), settings),
  );
}

export function fetchingSection(draft: Draft): Child {
  const render = { path: 'request.render', label: 'Render in a browser', hint: 'For pages that JavaScript fills in.' };
  const keep = { path: 'keepBody', label: 'Keep bodies', hint: 'To fix a selector later without crawling again.' };
  return card(
    'Fetching',
    null,
    pair(
      numberControl(draft, { path: 'politeness.delayMs', label: 'Delay per host (ms)', placeholder: '250' }),
      numberControl(draft, { path: 'politeness.concurrency', label: 'Requests at once', placeholder: '2' }),
    ),
    checkControl(draft, { path: 'politeness.robots', label: 'Obey robots.txt' }, { off: false }),
    checkControl(draft, render, { on: true }),
    shownIf(
      draft,
      () => Boolean(draft.get(render.path)),
      textControl(draft, { path: 'request.render.waitFor', label: 'Wait for', placeholder: '.price' }),
      checkControl(draft, { path: 'request.render.screenshot', label: 'Take screenshots' }, { on: true }),
    ),
    checkControl(draft, keep, { on: true }),
  );
}

export function webhookSection(draft: Draft): Child {
  const hint = 'Told of the end, of changes and of alerts.';
  return card(
    'Webhook',
    null,
    pair(
      textControl(draft, { path: 'webhook.url', label: 'Webhook URL', placeholder: 'Optional', hint }),
      textControl(draft, { path: 'webhook.secret', label: 'Signing secret', placeholder: 'Optional' }),
    ),
  );
}
