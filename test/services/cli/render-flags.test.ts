import { expect, test } from '@jest/globals';
import { applyFlags } from '../../../services/cli/input/flag-spec.js';
import { joinRenderAuto } from '../../../services/cli/input/render-flags.js';

const renderOf = (flags: object, render?: unknown) =>
  (applyFlags(render ? { request: { render } } : {}, [], flags).request as { render: unknown }).render;

test('--render takes "auto" after it, and no URL', () => {
  const lines = ['--render auto a.test', '--render=auto a.test', '--render a.test', '--name auto'];
  expect(lines.map((line) => joinRenderAuto(line.split(' ')).join(' '))).toEqual([
    '--render-auto a.test',
    '--render-auto a.test',
    '--render a.test',
    '--name auto',
  ]);
});

test.each([
  [{ render: true }, undefined, true],
  [{ renderAuto: true }, true, 'auto'],
  [{ render: true }, { waitFor: 'h1' }, { waitFor: 'h1' }],
  [{ render: true }, { auto: true }, { auto: false }],
  [{ renderAuto: true }, { waitFor: 'h1' }, { auto: true, waitFor: 'h1' }],
  [{ frames: true, capture: ['/api/*'] }, 'auto', { auto: true, frames: true, capture: ['/api/*'] }],
  [
    { scroll: true, collect: true },
    { actions: [{ click: 'a' }] },
    { actions: [{ click: 'a' }, { scroll: 'end', collect: true }] },
  ],
  [{ more: '.more' }, undefined, { actions: [{ click: '.more', times: 1000, optional: true }] }],
])('%j over %j gives %j', (flags, ofFile, render) => expect(renderOf(flags, ofFile)).toEqual(render));

test('--collect alone says what it needs', () => {
  expect(() => renderOf({ collect: true })).toThrow('give --scroll or --more');
});
