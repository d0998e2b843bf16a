import { useEffect, useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { Job } from '../../../../packages/contracts/job.js';
import { address } from '../core/address.js';
import { get, post } from '../core/api.js';
import { confirmed } from '../core/dialogs.js';
import { AS_CODE, type Form } from '../form/controls.js';
import { CopyNotices, CrawlForm } from '../form/crawl-form.js';
import { useDraft, type Draft } from '../form/draft.js';
import { Loaded } from '../form/job-form.js';
import type { Spec } from '../form/spec.js';
import { Button, PageHead, type View } from '../parts/widgets.js';

/** Every fetcher answers this name itself, with no request to anything. */
const SAMPLE_SHOP = 'http://shop.longline.invalid/';

function begin(draft: Draft, spec: Spec): void {
  draft.clear();
  draft.replace(spec);
  draft.note({ begun: 'yes', shown: spec.urls ? 'suggest' : undefined });
}

const beginSample = (draft: Draft): void =>
  begin(draft, { name: 'Sample shop', urls: [SAMPLE_SHOP], politeness: { delayMs: 50 } });

function UrlBox({ draft }: Form): View {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.focus(), []);
  function onSubmit(event: Event): void {
    event.preventDefault();
    begin(draft, { urls: [draft.notes.url?.trim()] });
  }
  return (
    <form class="card url-box" onSubmit={onSubmit}>
      <h1>New job</h1>
      <label for="url">Paste the address of a page, and see its rows.</label>
      <div class="try">
        <input
          {...AS_CODE}
          id="url"
          ref={input}
          aria-label="URL"
          inputmode="url"
          required
          pattern=".*\S.*"
          placeholder="https://shop.example/"
          value={draft.notes.url ?? ''}
          onInput={({ currentTarget }) => draft.note({ url: currentTarget.value })}
        />
        <button class="button primary">Show rows</button>
      </div>
      <div class="actions">
        <Button work={() => beginSample(draft)} class="button quiet">
          Try the sample shop
        </Button>
        <Button work={() => begin(draft, {})} class="button quiet">
          Start with an empty form
        </Button>
      </div>
    </form>
  );
}

function NewJob({ original }: { original?: Job }): View {
  const draft = useDraft(`new ${original?.id ?? ''}`, original?.spec);
  // A press after a lost answer finds the job that the first one made. Another spec is another job.
  const key = useMemo(() => crypto.getRandomValues(new Uint32Array(4)).join('-'), [draft.spec]);
  useLayoutEffect(() => {
    if (!address.value.query.has('sample')) return;
    beginSample(draft);
    location.replace('#/new');
  }, []);
  if (!original && !draft.notes.begun) return <UrlBox draft={draft} />;

  const submit = async (spec: Spec): Promise<string> =>
    `#/jobs/${(await post<Job>('jobs', spec, { 'idempotency-key': key })).id}`;
  async function startOver(): Promise<void> {
    if (await confirmed('Clear the form', 'All that you have entered here is removed.')) draft.clear();
  }
  return (
    <>
      <PageHead title="New job" about="Check the rows, click on the page for more, and start." />
      {original && <CopyNotices spec={original.spec} />}
      <CrawlForm
        draft={draft}
        submitLabel="Start the job"
        submit={submit}
        tools={
          !original && (
            <Button work={startOver} class="button quiet">
              Start over
            </Button>
          )
        }
      />
    </>
  );
}

/** Shows a form, once the job that the address says to copy has been read. */
export function FromJob({ show }: { show(original?: Job): View }): View {
  const from = address.use().query.get('from');
  return (
    <Loaded
      key={from}
      load={async () => (from ? get<Job>(`jobs/${encodeURIComponent(from)}`) : undefined)}
      show={show}
    />
  );
}

export const NewJobPage = (): View => <FromJob show={(original) => <NewJob original={original} />} />;
