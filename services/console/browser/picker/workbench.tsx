// The rows and their fields, with the page that they come from beside them.
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Marks, ShownPage } from '../../../../packages/contracts/pointing.js';
import { ApiError, post } from '../core/api.js';
import { toastFailure } from '../core/dialogs.js';
import { capitalised, clip, messageOf } from '../core/format.js';
import { TextControl, type Form } from '../form/controls.js';
import type { Draft } from '../form/draft.js';
import { PageToTry } from '../form/job-form.js';
import { Preview } from '../form/preview.js';
import { RuleControls } from '../form/sections.js';
import { extractionOf, firstUrlOf, recordOf } from '../form/spec.js';
import type { Trial } from '../form/trial.js';
import { Button, Card, Choices, Empty, Notice, Working, type View } from '../parts/widgets.js';
import { applyClick, ruleAt, ruleOf, type Aim } from './clicks.js';
import { Frame, type Target } from './frame.js';
import { documentOf, fetchStyles, readPage } from './pages.js';
import type { Shown } from './shown-page.js';

const TYPING_PAUSE_MS = 250;
const TEXT_SHOWN = 20_000;
const NO_STYLES: string[] = [];

interface Reading {
  page: ShownPage;
  trial?: Trial;
  marks?: Marks;
  problem?: string;
}

/** What the spec gives on the shown page. It follows each edit, with no request to the site. */
function useReading(draft: Draft, shown: Shown): Reading | undefined {
  const { page } = shown.slot;
  const [reading, setReading] = useState<Reading>();
  const isList = shown.side === 'list page';
  const rule = ruleOf(draft, shown);
  const spec = { ...draft.spec, extract: Array.isArray(draft.get('extract')) ? draft.get('extract') : rule };
  const next = isList && typeof draft.get('follow.next') === 'string' ? draft.get('follow.next') : undefined;
  useEffect(() => {
    if (!page) return undefined;
    let isLatest = true;
    async function read(at: ShownPage): Promise<Reading> {
      try {
        const marking =
          at.nodes.length > 0
            ? post<Marks>('console/point', { ...documentOf(at), extract: rule, next }).catch(() => undefined)
            : undefined;
        return { page: at, trial: await readPage(at, spec), marks: await marking };
      } catch (error) {
        const [issue] = error instanceof ApiError ? error.issues : [];
        return {
          page: at,
          problem: issue ? `${issue.path.replace(/^extract\.(?:fields\.)?/, '')}: ${issue.message}` : messageOf(error),
        };
      }
    }
    const timer = setTimeout(
      () => read(page).then((done) => isLatest && setReading(done)),
      reading?.page === page ? TYPING_PAUSE_MS : 0,
    );
    return () => {
      isLatest = false;
      clearTimeout(timer);
    };
  }, [page, JSON.stringify(extractionOf(spec)), next]);
  return reading?.page === page ? reading : undefined;
}

const stylesOfPages = new WeakMap<ShownPage, string[]>();

function useStyles(page: ShownPage, draft: Draft): string[] {
  const [styles, setStyles] = useState(
    () => stylesOfPages.get(page) ?? page.styles.flatMap((style) => ('text' in style ? style.text : [])),
  );
  useEffect(() => {
    const left = new AbortController();
    if (!stylesOfPages.has(page)) {
      void fetchStyles(page, draft.spec, left.signal).then((all) => {
        if (left.signal.aborted) return;
        stylesOfPages.set(page, all);
        setStyles(all);
      });
    }
    return () => left.abort();
  }, []);
  return styles;
}

function Picker({
  draft,
  shown,
  page,
  marks,
}: Form & { shown: Shown; page: ShownPage; marks: Marks | undefined }): View {
  const [aim, setAim] = useState<Aim>('value');
  const [isStyled, setStyled] = useState(true);
  const styles = useStyles(page, draft);
  // Quick clicks become fields in the order in which they were made.
  const clicks = useRef(Promise.resolve());
  function pick(target: Target): void {
    setAim('value');
    clicks.current = clicks.current
      .then(() => applyClick(target, aim, { draft, shown, page, marks }))
      .catch(toastFailure);
  }
  return (
    <>
      <div class="actions">
        {shown.side === 'list page' && [
          <span class="muted">A click picks a</span>,
          <Choices<Aim> label="A click picks a" options={['value', 'row']} chosen={aim} choose={setAim} />,
        ]}
        {page.styles.length > 0 && (
          <label class="control check">
            <input type="checkbox" checked={isStyled} onInput={() => setStyled(!isStyled)} />
            The site's styles
          </label>
        )}
      </div>
      <Frame page={page} styles={isStyled ? styles : NO_STYLES} marks={marks} pick={pick} />
      {page.isCut && (
        <Notice tone="calm" lead="A long page.">
          Only its start is shown. The rows come from all of it.
        </Notice>
      )}
    </>
  );
}

function PageCard({ draft, shown, marks }: Form & { shown: Shown; marks: Marks | undefined }): View {
  const { page, isLoading, problem } = shown.slot;
  return (
    <Card title="Page">
      {shown.side === 'list page' ? (
        <div class="try">
          <PageToTry draft={draft} first={firstUrlOf(draft.spec)} />
          <Button work={shown.load}>{page ? 'Fetch again' : 'Show the page'}</Button>
        </div>
      ) : (
        <p class="muted">
          <code>{page?.url}</code>
        </p>
      )}
      {shown.isStale && (
        <Notice tone="warn" lead="Out of date.">
          The URL or the request has changed since this page was fetched.
        </Notice>
      )}
      {problem && (
        <div role="alert">
          <Notice tone="bad" lead="No page.">
            {capitalised(problem)}.
          </Notice>
        </div>
      )}
      {isLoading && <Working>Fetching the page…</Working>}
      {!page && !problem && !isLoading && (
        <Empty>Show the page, to get suggested fields and to pick more by clicking.</Empty>
      )}
      {page &&
        (page.nodes.length > 0 ? (
          <Picker key={page} draft={draft} shown={shown} page={page} marks={marks} />
        ) : (
          <pre tabindex={0} role="group" aria-label="The page's text">
            {clip(page.body, TEXT_SHOWN)}
          </pre>
        ))}
    </Card>
  );
}

function DetailControls({ draft, shown }: Form & { shown: Shown }): View {
  const link = draft.get('extract.detail.link');
  const { css, attr } = recordOf(link);
  const written =
    typeof css === 'string' || attr
      ? `${css ?? ''}${attr ? `@${attr}` : ''}`
      : typeof link === 'object'
        ? JSON.stringify(link)
        : String(link ?? '');
  function remove(): void {
    draft.set('extract.detail', undefined);
    shown.turnTo('list page');
  }
  return (
    <div class="try">
      <TextControl
        draft={draft}
        path="extract.detail.link"
        label="Link to the detail page"
        placeholder="a@href"
        format={() => written}
        hint="Each row gains the fields of the page that it links to."
      />
      {Boolean(draft.get('extract.detail')) && <Button work={remove}>No detail pages</Button>}
    </div>
  );
}

/** `preview` is that of a real fetch, which stands in place of the shown page's rows until the spec changes. */
export function Workbench({ draft, shown, preview }: Form & { shown: Shown; preview: View }): View {
  const reading = useReading(draft, shown);
  const { side, slot } = shown;
  const hasDetail = Boolean(draft.get('extract.detail'));
  const isBlank = !draft.get(`${ruleAt(shown)}.fields`) && !reading?.trial?.found.data && !draft.get('outputs');
  function rows(): View {
    if (slot.isLoading || (slot.page && !reading)) return <Working>Looking for rows…</Working>;
    if (reading?.problem)
      return (
        <Notice tone="warn" lead="No rows.">
          {reading.problem}
        </Notice>
      );
    if (reading?.trial && !isBlank) return <Preview trial={reading.trial} />;
    return (
      <Empty>
        {slot.page
          ? 'Click a value on the page to make it a field.'
          : 'Name the fields and press Preview, or show the page.'}
      </Empty>
    );
  }
  return (
    <div class="workbench">
      <Card
        title="Rows"
        tools={
          hasDetail && (
            <Choices label="Page" options={['list page', 'detail page']} chosen={side} choose={shown.turnTo} />
          )
        }
      >
        {slot.remark && !draft.get('extract.each') && (
          <Notice tone="calm" lead="One page.">
            {slot.remark}
          </Notice>
        )}
        <div class="stack rows">{(side === 'list page' && preview) || rows()}</div>
        <RuleControls key={side} draft={draft} rule={ruleAt(shown)} />
        {!Array.isArray(draft.get('extract')) && <DetailControls draft={draft} shown={shown} />}
      </Card>
      <PageCard draft={draft} shown={shown} marks={reading?.marks} />
    </div>
  );
}
