import { isRecord } from '../parts/values.js';
import type { View } from '../parts/widgets.js';
import { NumberControl, Pair, SelectControl, TextControl, type Entries, type Form } from './controls.js';

const PATH = 'follow.next';

const KINDS: Entries = [
  ['link', 'A link on the page'],
  ['step', 'A number in the URL'],
  ['json', 'A cursor in the JSON'],
  ['header', 'A response header'],
];

/** What each kind starts as. */
const STARTS: Record<string, unknown> = {
  step: { param: 'page', step: 1 },
  json: { json: '$.next', param: 'cursor' },
  header: { header: 'Link' },
};

export function PagingControls({ draft }: Form): View {
  const next = draft.get(PATH);
  const written = isRecord(next) ? Object.keys(STARTS).find((key) => key in next) : next && 'link';
  // While a box is being emptied and filled again, the spec alone does not say which kind is meant.
  const kind = String(
    written ?? (isRecord(next) && (next.css ?? next.xpath) ? 'link' : (draft.notes.paging ?? 'link')),
  );
  const target = isRecord(next) && 'body' in next ? 'body' : 'param';
  const parameter = (
    <TextControl
      draft={draft}
      path={`${PATH}.${target}`}
      label={target === 'body' ? 'Field of the body' : 'Query parameter'}
    />
  );
  const linkKey = isRecord(next) && ['css', 'xpath'].find((key) => key in next);
  function choose(paging: string): void {
    draft.set(PATH, STARTS[paging]);
    draft.note({ paging });
  }
  return (
    <Pair>
      <SelectControl
        draft={draft}
        path={isRecord(next) ? PATH : 'paging'}
        label="Next page by"
        entries={KINDS}
        value={kind}
        choose={choose}
      />
      {kind === 'link' && (
        <TextControl
          draft={draft}
          path={linkKey ? `${PATH}.${linkKey}` : PATH}
          label="Next-page link"
          placeholder="a.next"
        />
      )}
      {kind === 'json' && <TextControl draft={draft} path={`${PATH}.json`} label="Cursor at" placeholder="$.next" />}
      {kind === 'header' && <TextControl draft={draft} path={`${PATH}.header`} label="Header" placeholder="Link" />}
      {(kind === 'step' || kind === 'json') && parameter}
      {kind === 'step' && <NumberControl draft={draft} path={`${PATH}.step`} label="Step" />}
    </Pair>
  );
}
