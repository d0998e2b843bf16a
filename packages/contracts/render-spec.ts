import { isTraversal, parse, SelectorType, type Selector } from 'css-what';
import { z } from 'zod';
import { messageOf } from './errors.js';

/** Those of CSS that can match in a page that nobody is looking at, and four of Playwright's. */
const PSEUDO_CLASSES = new Set(
  `any-link checked default defined dir disabled empty enabled first-child first-of-type focus focus-within has hover
  indeterminate invalid is lang last-child last-of-type link modal not nth-child nth-last-child nth-last-of-type
  nth-of-type only-child only-of-type open optional placeholder-shown popover-open read-only read-write required root
  scope target valid where has-text text text-is visible`.split(/\s+/),
);
const NAMED_KEYS = new Set(
  `Enter Tab Escape Space Backspace Delete Insert Home End PageUp PageDown ArrowUp ArrowDown ArrowLeft ArrowRight
  F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 F11 F12`.split(/\s+/),
);

function checkToken(token: Selector): void {
  if (token.type === SelectorType.PseudoElement) throw new Error(`::${token.name} is not an element`);
  if (token.type !== SelectorType.Pseudo) return;
  if (token.name === 'contains') throw new Error('a browser has no :contains(); write :has-text("…")');
  if (!PSEUDO_CLASSES.has(token.name)) throw new Error(`a browser has no :${token.name}`);
  if (Array.isArray(token.data)) token.data.flat().forEach(checkToken);
}

function checkSelector(source: string): void {
  if (/^\(?\.?\//.test(source)) throw new Error('XPath cannot be used here');
  for (const tokens of parse(source)) {
    const last = tokens.at(-1);
    if (!last || isTraversal(last)) throw new Error('it ends with a combinator');
    tokens.forEach(checkToken);
  }
}

const selectorSchema = z
  .string()
  .trim()
  .min(1)
  .max(2000)
  .superRefine((source, context) => {
    try {
      checkSelector(source);
    } catch (error) {
      context.addIssue({ code: 'custom', message: `not a valid CSS selector: ${messageOf(error)}` });
    }
  });

const keySchema = z.string().refine((keys) => {
  const key = keys.replace(/(?:Shift|Control|Alt|Meta)\+/gy, '');
  return NAMED_KEYS.has(key) || /^[ -~]$/.test(key);
}, 'expected a key, such as Enter, ArrowDown, a or Control+a');

const waitSchema = z.union([selectorSchema, z.int().min(0).max(600_000)], {
  error: 'expected a CSS selector, or a number of milliseconds',
});
const optional = z.boolean().optional().describe('Go on without this step when its element is not there.');
const times = z.int().min(1).max(1000).optional().describe('How often the step is taken. Once when absent.');

export const RENDER_VERBS = ['click', 'fill', 'press', 'scroll', 'wait'];

const knownActionSchema = z.union([
  z.strictObject({ click: selectorSchema, times, optional }).describe('Clicks the first visible match.'),
  z
    .strictObject({ fill: selectorSchema, value: z.string().max(65_536), optional })
    .describe("Sets a field's text, or chooses an option. The value is kept as a secret."),
  z
    .strictObject({ press: keySchema, on: selectorSchema.optional(), times, optional })
    .describe('Presses a key, in the focused element unless `on` names another.'),
  z
    .strictObject({
      scroll: z.union([selectorSchema, z.int()], {
        error: 'expected "bottom", a CSS selector or a number of pixels',
      }),
      times,
      optional,
    })
    .describe('Scrolls to the "bottom", to an element, or by a number of pixels.'),
  z.strictObject({ wait: waitSchema }).describe('Waits for an element, or for a number of milliseconds.'),
]);

/** Without this, an unknown verb would be reported as a click that lacks its selector. */
const actionSchema = z.preprocess((action: z.input<typeof knownActionSchema>, context) => {
  if (!RENDER_VERBS.some((verb) => verb in Object(action))) {
    context.addIssue('expected a click, fill, press, scroll or wait, such as {"click": "button.more"}');
  }
  return action;
}, knownActionSchema);

const pixels = z.int().min(100).max(4096);

const optionsSchema = z.strictObject({
  waitFor: waitSchema.optional().describe('An element, or a number of milliseconds, to wait for after the actions.'),
  actions: z.array(actionSchema).max(100).optional().describe('What to do on each page, in order.'),
  screenshot: z
    .literal([true, false, 'viewport'], { error: 'expected true, false or "viewport"' })
    .optional()
    .describe('Keep a PNG of the whole page, or of the viewport alone.'),
  load: z
    .array(z.enum(['images', 'fonts', 'media']))
    .optional()
    .describe('What to load besides scripts, styles and data. With a screenshot, images and fonts; otherwise none.'),
  viewport: z.strictObject({ width: pixels, height: pixels }).optional().describe('1280 by 720 when absent.'),
});

export const renderSchema = z
  .union([z.boolean(), optionsSchema], { error: 'expected true, or options such as {"waitFor": ".price"}' })
  .describe("Whether a browser runs each page's scripts before it is read.");

export type RenderOptions = z.output<typeof optionsSchema>;
export type RenderAction = z.output<typeof actionSchema>;

export function renderOptionsOf(render: boolean | RenderOptions): RenderOptions {
  return typeof render === 'boolean' ? {} : render;
}
