// The form of a job that fetches pages, whether it runs once or on a schedule.
import { useState } from 'preact/hooks';
import { Notice, type View } from '../parts/widgets.js';
import { useShownPage } from '../picker/shown-page.js';
import { Workbench } from '../picker/workbench.js';
import { GlobsControl, type Form } from './controls.js';
import { useMember } from './draft.js';
import { JobForm, useActions } from './job-form.js';
import { hasData } from './preview.js';
import { FetchingSection, FollowSection, OutputsSection, PagesSection, WebhookSection } from './sections.js';
import { SpecText } from './spec-text.js';
import { recordOf, startOf, valueAt, type Spec } from './spec.js';
import { tryOnPage, type Trial } from './trial.js';

/** A job shows no more of its URLs than this. */
const URLS_LISTED = 100;

const READING_PATHS = ['extract', 'outputs', 'plugin'];
const KEEPING_PATHS = ['keepBody', 'download', 'request.render.screenshot', 'request.render.capture'];

export const isCut = ({ urls, rows }: Spec): boolean =>
  [urls, rows].some((list) => Array.isArray(list) && list.length >= URLS_LISTED);

export const CopyNotices = ({ spec }: { spec: Spec }): View => (
  <>
    {isCut(spec) && (
      <Notice tone="warn" lead="Check the URLs.">
        Only the first {URLS_LISTED} of a job are copied.
      </Notice>
    )}
    {JSON.stringify([spec.request, spec.webhook, spec.template, spec.urls]).includes('***') && (
      <Notice tone="warn" lead="Secrets are not copied.">
        Replace each *** in the JSON.
      </Notice>
    )}
  </>
);

async function doubtOf(spec: Spec, look: () => Promise<Trial | undefined>): Promise<string | undefined> {
  const has = (path: string): boolean => [valueAt(spec, path)].flat().some(Boolean);
  if (KEEPING_PATHS.some(has) || !startOf(spec)) return undefined;
  if (!READING_PATHS.some(has))
    return 'This job names no field and no output, so it would give only the status of each page.';
  // A request that may change something is not sent twice unasked. Masked secrets would be refused by the site.
  const methods = [spec.request, spec.template, [spec.urls].flat()[0]].map((part) => recordOf(part).method ?? 'GET');
  if (methods.some((method) => method !== 'GET') || JSON.stringify(spec).includes('***')) return undefined;
  const trial = await look();
  if (!trial || hasData(trial.found)) return undefined;
  if (trial.found.error) return `The first page gives no data: ${trial.found.error.message}.`;
  // A crawl often starts from a page that only leads to the data.
  if (trial.findsLinks && (has('follow.selector') || !has('follow.next'))) return undefined;
  return has('extract.detail') && !has('extract.fields')
    ? undefined
    : 'The fields and outputs find nothing on the first page.';
}

type CrawlFormProps = Form & { submitLabel: string; submit(spec: Spec): Promise<string>; tools?: View };

export function CrawlForm({ draft, submitLabel, submit, tools }: CrawlFormProps): View {
  const shown = useShownPage(draft);
  // Who came with a URL sees its rows first. Who writes the spec starts with its URLs.
  const [rowsFirst] = useState(Boolean(draft.notes.shown));
  useMember(draft.checks, () => {
    if (!draft.get('extract.detail') || draft.get('extract.detail.fields') || draft.get('extract.detail.each'))
      return [];
    // Its controls are out of sight while the list's are shown.
    shown.turnTo('detail page');
    return [{ path: 'extract.detail.fields', message: 'name at least one field of the detail page' }];
  });
  const actions = useActions(draft, {
    tryOn(typed, signal, onWait) {
      const start = startOf(draft.spec, typed);
      return start && tryOnPage(draft.spec, start, { signal, onWait });
    },
    doubt: (look) => doubtOf(draft.spec, async () => (await shown.proof()) ?? look()),
    submit,
  });
  return (
    <JobForm draft={draft} actions={actions} submitLabel={submitLabel} tools={tools}>
      {!rowsFirst && <PagesSection draft={draft} />}
      <Workbench draft={draft} shown={shown} preview={actions.preview} />
      <div class="settings">
        <div class="stack">
          {rowsFirst && <PagesSection draft={draft} />}
          <FollowSection draft={draft} />
          <WebhookSection draft={draft} />
        </div>
        <div class="stack">
          <OutputsSection draft={draft}>
            <GlobsControl
              draft={draft}
              path="download"
              label="Download files like"
              placeholder="*.pdf"
              hint="Links and images that match are kept, and come as a ZIP file."
            />
          </OutputsSection>
          <FetchingSection draft={draft} />
        </div>
      </div>
      <SpecText draft={draft} />
    </JobForm>
  );
}
