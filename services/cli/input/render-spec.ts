import { InputError } from '../../../packages/contracts/errors.js';
import type { RenderFlags } from './render-flags.js';

const MOST_CLICKS = 1000;

/** `request.render` as the flags give it. Their steps come after the file's, whose other options stay. */
export function renderOfFlags(flags: RenderFlags, ofFile: unknown): unknown {
  const { render, renderAuto, waitFor, scroll, more, collect, frames, capture } = flags;
  if (collect && !scroll && !more) throw InputError.at('--collect', 'give --scroll or --more, whose steps it follows');
  const steps = [
    ...(more ? [{ click: more, times: MOST_CLICKS, optional: true, ...(collect && { collect }) }] : []),
    ...(scroll ? [{ scroll: 'end', ...(collect && { collect }) }] : []),
  ];
  const own: { actions?: unknown } = typeof ofFile === 'object' && ofFile ? ofFile : {};
  const actions = steps.length > 0 ? [own.actions ?? [], steps].flat() : undefined;
  const options = Object.entries({ waitFor, actions, frames, capture }).filter(([, value]) => value !== undefined);
  if (options.length === 0 && own !== ofFile) return renderAuto ? 'auto' : render;
  const isAuto = renderAuto || (ofFile === 'auto' && !render);
  const auto = isAuto || (render && 'auto' in own ? false : undefined);
  return { ...own, ...Object.fromEntries(options), ...(auto !== undefined && { auto }) };
}
