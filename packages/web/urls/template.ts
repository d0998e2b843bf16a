// Fills a template's holes from a row, with each value escaped for its place.
import { holdsSecret, MASK } from '../../contracts/secrets.js';
import type { Meta, Seed, Template } from '../../contracts/seed-spec.js';
import { formatOfBody, type BodyFormat } from '../request-bodies.js';

const HOLE = /\{\{([^{}]{1,200})\}\}/g;
const SECRET_HEADER = /authorization|cookie|key|token|secret/i;
const JSON_LITERAL = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+|)|true|false|null)$/;
const MAX_COLUMNS_NAMED = 20;
/** The name that leads up to a value in a form, JSON, XML or a multipart body. */
const FIELD_BEFORE = /[\w%[\]-]+["'\\ ]*(?:[=:>]|\r?\n\r?\n)["'\\\s]*$/;
const MAX_FIELD_LENGTH = 100;

/** Writes a value, given the template's text before its hole. */
type Escape = (value: unknown, before: string) => string;

class UnfitRow extends Error {}

/** A lone surrogate, which no encoder takes, becomes U+FFFD. */
function textOf(value: unknown): string {
  return Buffer.from(
    typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value ?? ''),
  ).toString();
}

const inUrl: Escape = (value, before) => {
  const text = textOf(value);
  // A hole at the very start is a URL or an origin.
  if (before === '') return text;
  if (/^\w+:\/\/[^/?#]*$/.test(before)) {
    if (/[\s/\\?#@]/.test(text)) throw new UnfitRow('a value for the host name holds more than a host name');
    return text;
  }
  const isWholeStep = before.endsWith('/') && !/[?#]/.test(before);
  if (isWholeStep && /^\.\.?$/.test(text)) throw new UnfitRow(`"${text}" cannot be a step of a path`);
  return encodeURIComponent(text);
};

const inHeader: Escape = (value) => {
  const text = textOf(value);
  if (/[^\P{Cc}\t]/u.test(text)) throw new UnfitRow('a value for a header holds a line break or a control character');
  return /[^\t -\xff]/.test(text) ? Buffer.from(text).toString('latin1') : text;
};

const IN_BODY: Record<BodyFormat, Escape> = {
  json(value, before) {
    const isInString = before.replace(/"(?:[^"\\]|\\.)*"/g, '').includes('"');
    if (isInString) return JSON.stringify(textOf(value)).slice(1, -1);
    // A list's cells are all text, so this is how a number gets out of one.
    return typeof value === 'string' && JSON_LITERAL.test(value) ? value : JSON.stringify(value);
  },
  form: (value) => encodeURIComponent(textOf(value)),
  xml: (value) => textOf(value).replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`),
  text: textOf,
};

const holesIn = (text: string): string[] => [...text.matchAll(HOLE)].map(([, name = '']) => name.trim());

export function holesOf({ url, body, headers = {} }: Template): string[] {
  return [...new Set([url, body ?? '', ...Object.values(headers)].flatMap(holesIn))];
}

/** The column that fills a hole: the one with its name, in whatever letter case. */
export function columnFor(hole: string, columns: string[]): string | undefined {
  return columns.includes(hole) ? hole : columns.find((name) => name.trim().toLowerCase() === hole.toLowerCase());
}

export function noColumnFor(hole: string, columns: string[]): string {
  const names = columns.slice(0, MAX_COLUMNS_NAMED).map((name) => JSON.stringify(name.slice(0, 60)));
  return `the template's hole {{${hole}}} has no column; the columns are ${names.join(', ') || 'none'}`;
}

/** A hole is secret by its own name, or by that of the field whose value it is. */
function secretHolesIn(body: string): string[] {
  return [...body.matchAll(HOLE)].flatMap(({ 1: name = '', index }) => {
    const field = FIELD_BEFORE.exec(body.slice(Math.max(0, index - MAX_FIELD_LENGTH), index))?.[0] ?? null;
    return holdsSecret(`${name.trim()}=`) || holdsSecret(field) ? name.trim() : [];
  });
}

/** A row is shown as `meta`, so a password or a token that it fills in is masked there. */
export function rowMasker(template: Template): (row: Meta) => Meta {
  const secretHeaders = Object.entries(template.headers ?? {}).filter(([name]) => SECRET_HEADER.test(name));
  const secretHoles = [...secretHeaders.flatMap(([, value]) => holesIn(value)), ...secretHolesIn(template.body ?? '')];
  if (secretHoles.length === 0) return (row) => row;
  return (row) => {
    const columns = secretHoles.flatMap((hole) => columnFor(hole, Object.keys(row)) ?? []);
    return { ...row, ...Object.fromEntries(columns.map((column) => [column, MASK])) };
  };
}

/** Gives the function that makes a row's request. `jobHeaders` may say what format the body is in. */
export function compileTemplate(
  template: Template,
  jobHeaders?: Record<string, string>,
): (row: Meta) => Seed | { reason: string } {
  const { url, method, body, headers } = template;
  // A body that is one hole is the row's own, whatever its format.
  const isOneHole = body?.replace(HOLE, '').trim() === '';
  const inBody = IN_BODY[isOneHole ? 'text' : formatOfBody(body?.replace(HOLE, 'x') ?? '', jobHeaders, headers)];
  const mask = rowMasker(template);
  return (row) => {
    const columns = Object.keys(row);
    const fill = (text: string, escape: Escape): string =>
      text.replace(HOLE, (_, name: string, offset: number) => {
        const column = columnFor(name.trim(), columns);
        if (column === undefined) throw new UnfitRow(noColumnFor(name.trim(), columns));
        return escape(row[column], text.slice(0, offset));
      });
    try {
      const filled = Object.entries(headers ?? {}).map(([name, value]) => [name, fill(value, inHeader)] as const);
      const own = { body: body && fill(body, inBody), headers: headers && Object.fromEntries(filled) };
      return { url: fill(url, inUrl), method, ...own, meta: mask(row) };
    } catch (error) {
      if (error instanceof UnfitRow) return { reason: error.message };
      throw error;
    }
  };
}
