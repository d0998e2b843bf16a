// What a selector can say of one element that is likely to hold on the site's other pages too.
import type { Element } from 'domhandler';
import { tokens, wordSet } from '../outputs/tree.js';

export interface Marker {
  /** One simple selector, such as `.price`. */
  css: string;
  /** The name in it, such as `price`. */
  name: string;
  /** Lower for what says more of the element's meaning. */
  cost: number;
}

/** From this cost on, a marker tells how an element looks, not what it is. */
export const STYLE_COST = 4;
const MAX_MARKERS = 8;
const MAX_NAME_LENGTH = 80;

const NAMING_ATTRIBUTES = ['itemprop', 'property', 'data-testid', 'data-test', 'data-qa', 'data-cy', 'data-field'];
const GENERATOR_PREFIX = /^(?:css|sc|jsx|jss|svelte|emotion|astro|ng|tw)-|^jss\d|^_+\d/;
const STATE_WORDS = wordSet(`
  active selected current first last odd even alt open closed hover focus online offline new sticky featured unread
  loaded lazyloaded disabled checked expanded collapsed highlight highlighted is has no not`);
export const STYLE_WORDS = wordSet(`
  align bg block bold border btn center centered clear clearfix col cols container d flex float font full gap grid h
  hidden inline inner items justify large leading left lg m mb md medium middle ml mr ms mt muted mx my outer overflow
  p pad padding pb pl pr pt pull px py relative right rounded row self shadow sm small space span top truncate u w
  wrap wrapper xl xs xxl gray grey red green blue white black semibold base between tracking tight`);

/** The lower-case words of a name or a text: `listPrice_2` has `list` and `price`. */
export function wordsOf(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return spaced.toLowerCase().match(/\p{L}+/gu) ?? [];
}

function isHash(part: string): boolean {
  if (/\d{3}/.test(part)) return true;
  if (part.length < 5) return false;
  if (/\d[a-z]/i.test(part)) return !/^[a-z]{3,}\d\d?[A-Za-z][a-z]{2,}/.test(part);
  if (part.length > 8 || !/[a-z][A-Z]/.test(part)) return false;
  const endsInCapital = /^[a-z]{3}[a-zA-Z]{2}[A-Z]$/.test(part) && !/(?:ID|URL|SKU)$/.test(part);
  return endsInCapital || !/^[A-Z]?[a-z]{3}|[A-Z][a-z]{3}/.test(part);
}

/** Made by a build tool or from a row's number, so that it differs on the next page or after the next release. */
const isGenerated = (name: string): boolean => GENERATOR_PREFIX.test(name) || name.split(/[-_]/).some(isHash);

export const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

const isPlainName = (name: string): boolean => /^[a-z_][\w-]*$/i.test(name);

function classMarker(name: string): Marker | null {
  // CSS modules put a hash after the name that their author wrote.
  const [, written, suffix = ''] = /^([a-z][\w-]{2,}(?:__|--|-sc-))([\w-]{5,10})$/i.exec(name) ?? [];
  const hasHash = isGenerated(suffix) || (suffix.length === 5 && /.[A-Z]|\d/.test(suffix) && /[a-z]_[a-z]/i.test(name));
  if (written && hasHash && !isGenerated(written)) return { css: `[class*="${written}"]`, name: written, cost: 2 };
  if (!isPlainName(name) || isGenerated(name)) return null;
  const words = wordsOf(name);
  if (words.some((word) => STATE_WORDS.has(word))) return null;
  const isStyle = words.every((word) => STYLE_WORDS.has(word) || (word === 'text' && words.length > 1));
  return { css: `.${name}`, name, cost: isStyle ? STYLE_COST : /\d/.test(name) ? 2 : 1 };
}

function idMarker(id: string): Marker | null {
  const start = /^([a-z][a-z_-]*)(?:\d{3,}|(?<=[-_])\d+)$/i.exec(id)?.[1];
  if (start) return { css: `[id^="${start}"]`, name: start, cost: 2.5 };
  return isPlainName(id) && !isGenerated(id) ? { css: `#${id}`, name: id, cost: /\d/.test(id) ? 1.5 : 0.8 } : null;
}

/** Gives a function that lists an element's markers, best first. It judges each class of a page once. */
export function markerReader(): (element: Element) => Marker[] {
  const byClass = new Map<string, Marker | null>();
  return ({ attribs }) => {
    const markers: (Marker | null)[] = [];
    for (const attribute of NAMING_ATTRIBUTES) {
      const name = attribs[attribute];
      if (name && name.length <= MAX_NAME_LENGTH && /^[\w :.-]+$/.test(name) && !isGenerated(name)) {
        markers.push({ css: `[${attribute}="${name}"]`, name, cost: attribute === 'itemprop' ? 0 : 0.6 });
      }
    }
    if (attribs.id && attribs.id.length <= MAX_NAME_LENGTH) markers.push(idMarker(attribs.id));
    for (const name of new Set(tokens(attribs.class))) {
      if (!byClass.has(name)) byClass.set(name, name.length <= MAX_NAME_LENGTH ? classMarker(name) : null);
      markers.push(byClass.get(name)!);
    }
    const found = markers.filter((marker) => marker !== null);
    return found.sort((a, b) => a.cost - b.cost).slice(0, MAX_MARKERS);
  };
}
