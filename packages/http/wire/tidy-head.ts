import { HttpError } from '../errors.js';

const STATUS_LINE = /^HTTP(?:\/[\d.]*|)[ \t]+(\d{3})/i;
const FIELD = /^([\w!#$%&'*+.^`|~-]+)[ \t]*:(.*)$/s;

export interface TidyHead {
  status: number;
  /** Names and values by turns. */
  fields: string[];
  isChunked: boolean;
  /** The body's, where the head fixes it. */
  length: number | undefined;
  keepsAlive: boolean;
  /** A flawless head that says only how the body is framed. */
  framing: string;
}

/** Reads a head as browsers do: any line ending, folded lines joined, and lines that are no header passed over. */
export function tidyHead(head: string): TidyHead {
  const [statusLine = '', ...lines] = head
    .replace(/\n[ \t]+/g, '\0')
    .replaceAll('\r\0', '\0')
    .split(/[\r\n]+/);
  const status = Number(STATUS_LINE.exec(statusLine)?.[1]);
  if (!(status >= 100) || status === 101) throw notHttp();
  const fields: string[] = [];
  const lengths = new Set<number>();
  let isChunked = false;
  let keepsAlive = statusLine.startsWith('HTTP/1.1 ');
  for (const line of lines) {
    const [, name, spaced = ''] = FIELD.exec(line) ?? [];
    if (!name) continue;
    const value = spaced.replaceAll('\0', ' ');
    if (/^transfer-encoding$/i.test(name)) isChunked ||= /chunked/i.test(value);
    if (/^connection$/i.test(name)) keepsAlive &&= !/close/i.test(value);
    if (!/^content-length$/i.test(name)) fields.push(name, value);
    else for (const part of value.split(',')) if (/^\+?\d{1,15}$/.test(part.trim())) lengths.add(Number(part));
  }
  if (isChunked) lengths.clear();
  if (lengths.size > 1) throw new HttpError('protocol', 'the answer states different lengths for its body');
  const [stated] = lengths;
  if (stated !== undefined) fields.push('content-length', String(stated));
  const hasBody = status !== 204 && status !== 304;
  const length = hasBody ? stated : 0;
  isChunked &&= hasBody;
  const frame = isChunked
    ? 'transfer-encoding: chunked\r\n'
    : length === undefined
      ? ''
      : `content-length: ${length}\r\n`;
  const framing = `HTTP/1.1 200 OK\r\nconnection: close\r\n${frame}\r\n`;
  return { status, fields, isChunked, length, keepsAlive, framing };
}

export function notHttp(): HttpError {
  return new HttpError('protocol', 'the answer is not HTTP');
}
