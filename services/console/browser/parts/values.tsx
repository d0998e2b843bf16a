import { clip } from '../core/format.js';
import type { View } from './widgets.js';

const CELL_CHARACTERS = 300;
const BLOCK_CHARACTERS = 200_000;
const LIST_ITEMS = 12;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Only a whole http(s) URL becomes a link. */
export function linkOrText(text: string, label = text): View {
  const shown = clip(label, CELL_CHARACTERS);
  if (!/^https?:\/\/\S+$/i.test(text) || !URL.canParse(text)) return shown;
  return (
    <a href={text} target="_blank" rel="noopener noreferrer" class="url" title={text}>
      {shown}
    </a>
  );
}

function priceText(value: unknown): string | undefined {
  if (!isRecord(value) || Object.keys(value).sort().join() !== 'amount,currency') return undefined;
  const { amount, currency } = value;
  if (typeof amount !== 'number' || (typeof currency !== 'string' && currency !== null)) return undefined;
  const digits = amount.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 20 });
  return currency ? `${digits} ${clip(currency, CELL_CHARACTERS)}` : digits;
}

export const isNumeric = (value: unknown): boolean => typeof value === 'number' || priceText(value) !== undefined;

/** A scraped value, short enough for a table's cell. */
export function valueView(value: unknown): View {
  if (value === undefined) return null;
  if (value === null)
    return (
      <span class="nothing" title="No value">
        –
      </span>
    );
  if (typeof value === 'string') return linkOrText(value);
  if (Array.isArray(value) && value.length > 0 && value.every((item) => typeof item !== 'object')) {
    const items = value.slice(0, LIST_ITEMS).map((item) => [<span class="item">{valueView(item)}</span>, ' ']);
    return [items, value.length > LIST_ITEMS && `and ${value.length - LIST_ITEMS} more`];
  }
  if (typeof value !== 'object') return String(value);
  return priceText(value) ?? <code>{clip(JSON.stringify(value), CELL_CHARACTERS)}</code>;
}

export const JsonBlock = ({ label, value }: { label: string; value: unknown }): View => (
  <pre tabindex={0} role="group" aria-label={label}>
    {clip(JSON.stringify(value, null, 2), BLOCK_CHARACTERS)}
  </pre>
);

export const SpecDetails = ({ spec }: { spec: unknown }): View => (
  <details class="card">
    <summary>Spec</summary>
    <JsonBlock label="Spec as JSON" value={spec} />
  </details>
);
