import { parseHtml } from '../../../../packages/extract/html/parse.js';
import { loadOutputs } from '../../../../packages/extract/outputs/index.js';
import { parseXml } from '../../../../packages/extract/xml/parse.js';

export const PAGE_URL = 'https://site.test/dir/page';

const PARSERS = { html: parseHtml, xml: parseXml, json: () => null, text: () => null };

/** One output of a page, with the warnings that making it gave. */
export async function outputWithWarnings(name, text, { kind = 'html', ...overrides } = {}) {
  const warnings = [];
  const page = {
    kind,
    text,
    url: PAGE_URL,
    baseUrl: PAGE_URL,
    document: PARSERS[kind](text),
    xmlFindings: [],
    warn: (message) => warnings.push(message),
    ...overrides,
  };
  return { value: (await loadOutputs([name]))(page)[name], warnings };
}

export const output = async (name, text, options = {}) => (await outputWithWarnings(name, text, options)).value;
