import { chromium, type Browser } from 'playwright-core';
import { messageOf } from '../../packages/contracts/errors.js';
import { HttpError } from '../../packages/http/errors.js';
import type { Logger } from '../../packages/runtime/log.js';
import { SETTING_NAMES } from '../../packages/runtime/settings.js';
import type { BrowserSource } from './find-browser.js';

const START_TIMEOUT_MS = 30_000;
const PAGE_HEAP_MB = 1024;

/**
 * Shuts off the browser's own network, so that a request which we do not intercept and send ourselves goes nowhere.
 * Nothing can listen on port 0, and the rule takes away Chromium's exceptions for loopback and link-local addresses.
 */
export const DEAD_END = { server: 'http://127.0.0.1:0', bypass: '<-loopback>' };

const FLAGS = [
  '--host-resolver-rules=MAP * ^NOTFOUND',
  // Full Chromium reads the first, its headless shell the second.
  '--webrtc-ip-handling-policy=disable_non_proxied_udp',
  '--force-webrtc-ip-handling-policy=disable_non_proxied_udp',
  '--disable-quic',
  '--disable-gpu',
  `--js-flags=--max-old-space-size=${PAGE_HEAP_MB}`,
];

function launch(file: string, chromiumSandbox: boolean): Promise<Browser> {
  return chromium.launch({
    executablePath: file,
    args: FLAGS,
    ignoreDefaultArgs: ['--disable-popup-blocking', '--disable-ipc-flooding-protection'],
    proxy: DEAD_END,
    chromiumSandbox,
    // Our settings hold keys and passwords.
    env: Object.fromEntries(Object.entries(process.env).filter(([name]) => !SETTING_NAMES.includes(name))),
    timeout: START_TIMEOUT_MS,
    // The service drains first. If it is killed, Chromium sees its pipe close and exits.
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  });
}

async function launchSandboxed(file: string, log: Logger): Promise<Browser> {
  if (process.getuid?.() === 0) return launch(file, false);
  try {
    return await launch(file, true);
  } catch (error) {
    if (!/sandboxing failed|no usable sandbox|SUID sandbox|new namespace/i.test(messageOf(error))) throw error;
    log.warn("this system does not allow Chromium's sandbox, so pages run without it");
    return launch(file, false);
  }
}

/** Playwright's first line, without the name of its method. The rest is a log of the call, with its arguments. */
export function reasonOf(error: unknown): string {
  return (messageOf(error).split('\n', 1)[0] ?? '').replace(/^\w+\.\w+: (?:Error: |)/, '').slice(0, 300);
}

/** Throws a `render` error that says what to check. */
export async function openBrowser(source: BrowserSource, log: Logger): Promise<Browser> {
  try {
    if ('file' in source) return await launchSandboxed(source.file, log);
    return await chromium.connectOverCDP(source.url, { timeout: START_TIMEOUT_MS, noDefaults: true });
  } catch (error) {
    // An endpoint's URL often holds a token.
    const reason = reasonOf(error).replace(/\b(?:http|ws)s?:\/\/\S+/g, 'the endpoint');
    const message =
      'file' in source
        ? `the browser ${source.file} did not start (${reason}): install Chromium, or set LONGLINE_BROWSER_PATH`
        : `the browser at LONGLINE_BROWSER_URL cannot be reached (${reason})`;
    log.error('file' in source ? { err: error } : {}, message);
    throw new HttpError('render', message, { retryable: true });
  }
}
