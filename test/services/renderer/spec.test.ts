import { expect, test } from '@jest/globals';
import { parseInput } from '../../../packages/contracts/errors.js';
import { requestSchema } from '../../../packages/contracts/request-spec.js';
import { hasCredentials, maskRequest } from '../../../packages/contracts/secrets.js';

const read = (render: unknown) => parseInput(requestSchema, { render });

test.each([
  true,
  false,
  'auto',
  { auto: true, frames: true, capture: ['/api/**'], actions: [{ scroll: 'end', collect: true, frame: '#list' }] },
  {},
  { waitFor: 250, screenshot: 'viewport', load: ['media'], viewport: { width: 400, height: 800 } },
  { waitFor: 'ul > li:nth-child(2):not(.ad), button:has-text("More")' },
  { actions: [{ click: '.more', times: 3, optional: true }, { fill: '#q', value: '' }, { wait: '.x' }] },
  { actions: [{ press: 'Control+a', on: '#q' }, { press: '+' }, { scroll: 'bottom' }, { scroll: -200 }, { wait: 5 }] },
])('accepts %j', (render) => expect(read(render).render).toEqual(render));

test.each([
  ['yes', 'render: expected true, "auto", or options'],
  [{ waitfor: 'a' }, 'render.waitfor: unknown key; did you mean "waitFor"?'],
  [{ waitFor: 'a[' }, 'render.waitFor: not a valid CSS selector'],
  [{ waitFor: 'ul >' }, 'ends with a combinator'],
  [{ waitFor: '//div' }, 'XPath cannot be used'],
  [{ waitFor: 'a:not(:hovr)' }, 'a browser has no :hovr'],
  [{ waitFor: 'a::text' }, '::text is not an element'],
  [
    { actions: [{ click: 'a:contains(Next)' }] },
    'render.actions.0.click: not a valid CSS selector: a browser has no :c',
  ],
  [{ actions: [{ hover: 'a' }] }, 'render.actions.0: expected a click, fill, press, scroll or wait'],
  [{ actions: [{ fill: '#q' }] }, 'render.actions.0.value'],
  [{ actions: [{ fill: '#q', value: 1234 }] }, 'render.actions.0.value'],
  [{ actions: [{ press: 'Return' }] }, 'render.actions.0.press: expected a key'],
  [{ actions: [{ click: 'a', times: 0 }] }, 'render.actions.0.times'],
  [{ screenshot: 'jpeg' }, 'render.screenshot: expected true, false or "viewport"'],
])('refuses %j', (render, message) => expect(() => read(render)).toThrow(message));

test('text to type is a credential', () => {
  const request = read({ actions: [{ fill: '#password', value: 'hunter2' }, { click: 'button' }] });
  expect(hasCredentials(request)).toBe(true);
  expect(maskRequest(request).render).toEqual({ actions: [{ fill: '#password', value: '***' }, { click: 'button' }] });
  expect(hasCredentials(read({ actions: [{ click: 'button' }] }))).toBe(false);
});
