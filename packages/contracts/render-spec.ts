import { isTraversal, parse, SelectorType, type Selector } from 'css-what';
import { z } from 'zod';
import { messageOf } from './errors.js';
import { selectorFault } from './plain-issues.js';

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
  error: selectorFault('expected a CSS selector, or a number of milliseconds'),
});
const optional = z.boolean().optional().describe('Go on without this step when its element is not there.');
const times = z.int().min(1).max(1000).optional().describe('How often the step is taken. Once when absent.');
const collect = z
  .boolean()
  .optional()
  .describe('Gather records and links before the first step and after each, for a list that drops its rows.');
const frame = selectorSchema.optional().describe('The frame in which the step is taken.');
const repeatable = { times, optional, collect, frame };

export const RENDER_VERBS = ['click', 'fill', 'press', 'scroll', 'wait'];

const knownActionSchema = z.union([
  z.strictObject({ click: selectorSchema, ...repeatable }).describe('Clicks the first visible match.'),
  z
    .strictObject({ fill: selectorSchema, value: z.string().max(65_536), optional, frame })
    .describe("Sets a field's text, or chooses an option. The value is kept as a secret."),
  z
    .strictObject({ press: keySchema, on: selectorSchema.optional(), ...repeatable })
    .describe('Presses a key, in the focused element unless `on` names another.'),
  z
    .strictObject({
      scroll: z.union([selectorSchema, z.int()], {
        error: 'expected "end", "bottom", a CSS selector or a number of pixels',
      }),
      ...repeatable,
    })
    .describe('Scrolls through the page until its "end" stops moving, to its "bottom", to an element, or by pixels.'),
  z.strictObject({ wait: waitSchema, frame }).describe('Waits for an element, or for a number of milliseconds.'),
]);

/** Without this, an unknown verb would be reported as a click that lacks its selector. */
const actionSchema = z.preprocess((action: z.input<typeof knownActionSchema>, context) => {
  if (!RENDER_VERBS.some((verb) => verb in Object(action))) {
    context.addIssue('expected a click, fill, press, scroll or wait, such as {"click": "button.more"}');
  }
  return action;
}, knownActionSchema);

export const actionsSchema = z.array(actionSchema).max(100);

const pixels = z.int().min(100).max(4096);

const optionsSchema = z.strictObject({
  auto: z.boolean().optional().describe('Fetch plainly, and render only a page that comes out empty.'),
  waitFor: waitSchema.optional().describe('An element, or a number of milliseconds, to wait for after the actions.'),
  actions: actionsSchema.optional().describe('What to do on each page, in order.'),
  frames: z.boolean().optional().describe("Put each frame's content in the document, after the frame."),
  capture: z
    .array(z.string().min(1).max(1000))
    .max(200)
    .optional()
    .describe("Globs for the page's own requests for data, whose answers become `outputs.responses`."),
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

const EXPECTED = 'expected true, "auto", or options such as {"waitFor": ".price"}';

export const renderSchema = z
  .union([z.boolean(), optionsSchema, z.literal('auto', { error: EXPECTED })], {
    error: EXPECTED,
  })
  .describe("Whether a browser runs each page's scripts before it is read.");

export type RenderOptions = z.output<typeof optionsSchema>;
export type RenderAction = z.output<typeof actionSchema>;

type RenderSpec = z.output<typeof renderSchema>;

export function renderOptionsOf(render: RenderSpec): RenderOptions {
  return typeof render === 'object' ? render : {};
}

export type RenderMode = 'never' | 'auto' | 'always';

export function renderModeOf(render: RenderSpec | undefined): RenderMode {
  if (!render) return 'never';
  return render === 'auto' || renderOptionsOf(render).auto ? 'auto' : 'always';
}
