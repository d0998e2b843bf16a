import type { Element } from 'domhandler';
import { codeOf, languageOf } from './code.js';
import type { Formula } from './formulas.js';
import type { MarkdownWriter } from './markdown-writer.js';
import { oneLine, rawText } from './tree.js';
import { absoluteUrl, resolveUrl } from './urls.js';

/** A link's target, or null for one that would run a script or carry a whole file. */
export function destination(reference: string | undefined, baseUrl: string): string | null {
  const url = resolveUrl(reference, baseUrl);
  if (!url || /^(javascript|vbscript|data):/.test(absoluteUrl(url, '') ?? '')) return null;
  return url.replace(/[\s<>]/g, encodeURIComponent).replace(/[()\\]|&(?=#?\w{1,32};)/g, '\\$&');
}

function fenceFor(code: string, shortest: number): string {
  const longestRun = (code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
  return '`'.repeat(Math.max(shortest, longestRun + 1));
}

export function codeBlock(block: Element): string[] {
  const code = codeOf(block);
  if (!code) return [];
  const fence = fenceFor(code, 3);
  return [fence + languageOf(block), ...code.split('\n'), fence];
}

export function writeInlineCode(writer: MarkdownWriter, element: Element): void {
  const written = rawText(element);
  const code = oneLine(written);
  const fence = fenceFor(code, 1);
  const padding = fence.length > 1 ? ' ' : '';
  if (/^\s/.test(written)) writer.text(' ');
  if (code) writer.inline(fence + padding + code + padding + fence);
  if (/\s$/.test(written)) writer.text(' ');
}

/** TeX cannot be escaped, but it ignores spaces, and a space keeps a reader without formulas from seeing a tag or a link. */
export function writeFormula(writer: MarkdownWriter, { tex, isDisplayed }: Formula): void {
  if (!tex) return;
  const inert = tex
    .replace(/<(?! )|\](?=[([])/g, '$& ')
    .replaceAll('`', "'")
    .replace(/(?<!\\)\$/g, '\\$&');
  const fence = isDisplayed ? '$$' : '$';
  writer.inline(fence + inert + fence);
}
