import path from 'node:path';
import { isProgram, onPath } from '../../packages/runtime/programs.js';
import type { Settings } from '../../packages/runtime/settings.js';

const PROGRAMS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'microsoft-edge'];
/** Where macOS keeps them, which is never on PATH. */
const APPLICATIONS = ['Chromium', 'Google Chrome'].map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`);

export type BrowserSource = { file: string } | { url: string };

export function findBrowser(settings: Settings): BrowserSource | { problem: string } {
  const { LONGLINE_BROWSER_URL: url, LONGLINE_BROWSER_PATH: named } = settings;
  if (settings.LONGLINE_RENDER_CONCURRENCY === 0) return { problem: 'LONGLINE_RENDER_CONCURRENCY is 0' };
  if (url) return { url };
  const candidates = named ? [path.resolve(named), ...onPath(named)] : [...PROGRAMS.flatMap(onPath), ...APPLICATIONS];
  const file = candidates.find(isProgram);
  if (file) return { file };
  const problem = named
    ? `LONGLINE_BROWSER_PATH (${named}) is not a program: install Chromium (apt install chromium) and give its path`
    : 'no browser was found: install Chromium (apt install chromium), or set LONGLINE_BROWSER_PATH or LONGLINE_BROWSER_URL';
  return { problem };
}

/** Throws an error that says what to install. */
export function requireBrowser(settings: Settings): BrowserSource {
  const found = findBrowser(settings);
  if ('problem' in found) throw new Error(`pages cannot be rendered: ${found.problem}`);
  return found;
}
