import type { ExtractionSpec, FieldSpec } from '../../../packages/contracts/extraction-spec.js';
import { extract } from '../../../packages/extract/index.js';

export const URL_OF_PAGE = 'http://site.test/dir/page';
export const XML = 'application/xml';

export const read = (body: string | Uint8Array, spec: ExtractionSpec, contentType: string | null = null) =>
  extract(body, spec, { url: URL_OF_PAGE, contentType });

export async function field(
  body: string | Uint8Array,
  value: string | FieldSpec,
  { contentType, ...spec }: ExtractionSpec & { contentType?: string | null } = {},
) {
  const { data } = await read(body, { ...spec, extract: { fields: { value } } }, contentType);
  return (data as { value: unknown }).value;
}

/** Lines of `text => value`, where a text may end in `@locale`. The right values are model-labelled. */
export const cases = (lines: string) =>
  lines
    .trim()
    .split(/\n\s*/)
    .map((line) => {
      const [, text = '', locale, value = ''] = /^(.*?)(?: @(\S+)|) => (.*)$/.exec(line)!;
      return { text, locale, value };
    });
