import { toastFailure } from '../core/dialogs.js';
import { h, svg, type Attributes, type Child } from '../core/dom.js';
import { capitalised, dateTime, fromNow } from '../core/format.js';

export type Tone = 'good' | 'bad' | 'warn' | 'busy' | 'calm';

export const badge = (text: string, tone: Tone): Child => h('span', { class: `badge ${tone}` }, text);

export const notice = (tone: Tone, lead: string, ...text: Child[]): Child =>
  h('p', { class: `notice ${tone}`, key: lead }, h('strong', {}, lead), ' ', text);

export const empty = (...text: Child[]): Child => h('div', { class: 'empty' }, text);

export const muted = (...text: Child[]): Child => h('span', { class: 'muted' }, text);

export const when = (time: string | null): Child =>
  time ? h('time', { datetime: time, title: dateTime(time) }, fromNow(time)) : muted('–');

export const linkButton = (label: string, href: string): Child => h('a', { class: 'button', key: label, href }, label);

export function pageHead(title: Child, about: Child, ...actions: Child[]): Child {
  return h(
    'header',
    { class: 'page-head' },
    h('div', {}, h('h1', {}, title), about && h('p', { class: 'muted' }, about)),
    h('div', { class: 'actions' }, actions),
  );
}

export function card(title: string, tools: Child, ...content: Child[]): HTMLElement {
  const head = h('header', {}, h('h2', {}, title), tools);
  return h('section', { class: 'card', key: title, 'aria-label': title }, head, content);
}

const working = new WeakSet<object>();

/** It ignores presses while its work is under way, and reports a failure. */
export function button(label: string, work: () => unknown, attributes: Attributes = {}): HTMLButtonElement {
  async function click({ currentTarget }: Event): Promise<void> {
    if (!(currentTarget instanceof Element) || currentTarget.ariaDisabled || working.has(currentTarget)) return;
    working.add(currentTarget);
    try {
      await work();
    } catch (error) {
      toastFailure(error);
    } finally {
      working.delete(currentTarget);
    }
  }
  return h('button', { type: 'button', class: 'button', key: label, ...attributes, click }, label);
}

export function choices<Value>(
  label: string,
  options: [text: string, value: Value][],
  chosen: Value,
  choose: (value: Value) => unknown,
): Child {
  const buttons = options.map(([text, value]) =>
    button(capitalised(text), () => choose(value), { class: null, 'aria-pressed': String(value === chosen) }),
  );
  return h('div', { class: 'choices', role: 'group', 'aria-label': label }, buttons);
}

export function figures(entries: [label: string, value: string, tone?: Tone | false][]): Child {
  const items = entries.map(([label, value, tone]) =>
    h('div', {}, h('dt', {}, label), h('dd', { class: tone, key: 'value' }, value)),
  );
  return h('dl', { class: 'figures' }, items);
}

/** Shares of the whole, side by side. It is SVG because the content security policy allows no style attribute. */
export function bar(parts: [share: number, tone: Tone][], attributes: Attributes = { 'aria-hidden': 'true' }): Child {
  let start = 0;
  const rects = parts.map(([share, tone], key) => {
    start += share;
    return svg('rect', { key, class: tone, x: `${(start - share) * 100}%`, width: `${share * 100}%`, height: '100%' });
  });
  return svg('svg', { class: 'bar', ...attributes }, rects);
}

export function barList(rows: { name: string; about?: string; share: number; tone: Tone; figure: string }[]): Child {
  const items = rows.map(({ name, about, share, tone, figure }) =>
    h(
      'li',
      { key: name },
      h('span', { class: 'name' }, h('code', {}, name), about && [' ', muted(about)]),
      h('span', { class: 'figure' }, figure),
      bar([[share, tone]]),
    ),
  );
  return h('ul', { class: 'bar-list' }, items);
}
