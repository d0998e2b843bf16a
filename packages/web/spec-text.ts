// Reads a job spec as people write it: YAML, or JSON with comments and trailing commas.
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { InputError, messageOf } from '../contracts/errors.js';

export interface SpecFile {
  spec: Record<string, unknown>;
  /** The line that holds a dotted path, or the nearest key above it. */
  lineOf(path: string): number | undefined;
}

/** `path` names the text in errors. */
export function parseSpec(fileText: string, path: string): SpecFile {
  const failure = (offset: number, message: string) => InputError.at(`${path}:${lineAt(fileText, offset)}`, message);
  const isNamedJson = /\.jsonc?$/i.test(path);
  const looksLikeJson = /^\s*(?:[{[]|\/[/*])/.test(fileText);
  // DOS programs end a file with Ctrl-Z.
  const text = (looksLikeJson ? blankJsonExtras(fileText) : fileText).replace(/\cZ\s*$/, '');
  if (text.includes('\uFFFD')) throw failure(text.indexOf('\uFFFD'), 'unknown encoding; save the file as UTF-8');

  let spec: unknown;
  let jsonError: string | undefined;
  try {
    if (looksLikeJson) spec = JSON.parse(text);
  } catch (error) {
    jsonError = messageOf(error);
  }
  if (spec === undefined) {
    // YAML reads much that is broken JSON, so what is named or quoted as JSON is held to JSON's rules.
    const isJson = jsonError !== undefined && (isNamedJson || /^\s*\{\s*["“]/.test(text));
    const [, reason, position] = /^([^"]*) in JSON at position (\d+)/.exec(jsonError ?? '') ?? [];
    if (isJson && reason) throw failure(Number(position), `not valid JSON: ${reason}`);
    const document = parseDocument(text, { prettyErrors: false, merge: true, ...(isJson && { schema: 'json' }) });
    const [error] = document.errors;
    if (isJson) throw failure(error?.pos[0] ?? text.search(/'|$/), 'not valid JSON');
    // YAML under the name of JSON is read, but its faults are not what its writer would look for.
    const fault = (reason: string) =>
      isNamedJson ? 'not valid JSON: a spec starts with {' : `not valid YAML: ${reason}`;
    if (error) throw failure(isNamedJson ? 0 : error.pos[0], fault(error.message));
    try {
      spec = document.toJS();
    } catch (error) {
      throw InputError.at(path, fault(messageOf(error)));
    }
  }
  if (typeof spec !== 'object' || spec === null || Array.isArray(spec)) {
    throw InputError.at(path, 'expected a job spec, with keys such as "urls" and "extract"');
  }
  let findLine: SpecFile['lineOf'] | undefined;
  return { spec: spec as Record<string, unknown>, lineOf: (issuePath) => (findLine ??= lineFinder(text))(issuePath) };
}

function lineAt(text: string, offset: number): number {
  return text.trimEnd().slice(0, offset).split('\n').length;
}

/** Puts spaces in place of comments, no-break spaces and trailing commas, so that positions stay as they were. */
function blankJsonExtras(text: string): string {
  const blank = (match: string) => (match.startsWith('"') ? match : match.replace(/[^\n]/g, ' '));
  return text
    .replace(/"(?:[^"\\\n]|\\.)*"?|(?<!:)\/\/.*|(?<!\S)\/\*[^]*?(?:\*\/|$)|\u00a0/g, blank)
    .replace(/"(?:[^"\\\n]|\\.)*"?|,(?=\s*[}\]])/g, blank);
}

/** Reading positions is slow, and a larger file is nearly all URLs. */
const MAX_LOCATED_LENGTH = 2 ** 20;

function lineFinder(text: string): SpecFile['lineOf'] {
  if (text.length > MAX_LOCATED_LENGTH) return () => undefined;
  const lineCounter = new LineCounter();
  const { contents } = parseDocument(text, { lineCounter });
  return (path) => {
    let node: unknown = contents;
    let offset: number | undefined;
    for (const key of path.split('.')) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && `${item.key.value}` === key)
        : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const start = pair?.key ?? node;
      if (!isNode(start)) break;
      offset = start.range?.[0];
    }
    return offset === undefined ? undefined : lineCounter.linePos(offset).line;
  };
}
