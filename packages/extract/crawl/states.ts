// A page whose list was collected carries its earlier states in a last comment, so that a kept body has them too.
import { promisify } from 'node:util';
import { brotliCompress, brotliDecompressSync, constants } from 'node:zlib';
import { z } from 'zod';

/** Of all the states of one page. */
export const MAX_STATE_CHARACTERS = 32 * 2 ** 20;
const [START, END] = ['<!--longline-states ', '-->'];
/** States repeat each other, which a window of 16 MiB lets the packer see. */
const PACKING = { params: { [constants.BROTLI_PARAM_QUALITY]: 3, [constants.BROTLI_PARAM_LGWIN]: 24 } };

const statesSchema = z.array(z.object({ url: z.url(), html: z.string(), scrolled: z.boolean() }));

/** The document at one moment. `scrolled`: it was kept while scrolling, not while clicking or pressing. */
export type PageState = z.output<typeof statesSchema>[number];

export async function commentOf(states: PageState[]): Promise<string> {
  if (states.length === 0) return '';
  return START + (await promisify(brotliCompress)(JSON.stringify(states), PACKING)).toString('base64') + END;
}

/** Parts a rendered document from the states that it carries. Its own markup ends with a tag, so cannot pass for them. */
export function splitStates(given: Uint8Array | string): { body: Uint8Array | string; states: PageState[] } {
  const bytes = Buffer.isBuffer(given) ? given : Buffer.from(given);
  const start = bytes.subarray(-END.length).toString() === END ? bytes.lastIndexOf(START) : -1;
  if (start < 0) return { body: given, states: [] };
  const packed = Buffer.from(bytes.subarray(start + START.length, -END.length).toString(), 'base64');
  const json = brotliDecompressSync(packed, { maxOutputLength: 8 * MAX_STATE_CHARACTERS }).toString();
  return { body: bytes.subarray(0, start), states: statesSchema.parse(JSON.parse(json)) };
}
