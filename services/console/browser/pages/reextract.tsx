import type { Job, Result } from '../../../../packages/contracts/job.js';
import { apiUrl, get, getBlob, post } from '../core/api.js';
import { useDraft } from '../form/draft.js';
import { JobForm, Loaded, PageToTry, useActions } from '../form/job-form.js';
import { NameControl, OutputsSection, RuleControls } from '../form/sections.js';
import { SpecText } from '../form/spec-text.js';
import { extractionOf, type Spec } from '../form/spec.js';
import { withoutDetail, type Trial } from '../form/trial.js';
import { nameOf } from '../parts/job-parts.js';
import { Card, Empty, PageHead, type View } from '../parts/widgets.js';

/** A body is kept as the site sent it, and /api/extract takes text. */
function decode(bytes: ArrayBuffer, contentType: string | null): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const declarations = `${contentType} ${new TextDecoder('latin1').decode(bytes.slice(0, 1024))}`;
    return new TextDecoder(/(?:charset|encoding)=["']?([\w-]+)/i.exec(declarations)?.[1] ?? 'latin1').decode(bytes);
  }
}

async function tryOnKeptBody(job: Job, spec: Spec, url: string, known: Result | undefined): Promise<Trial> {
  const blob = await getBlob(apiUrl(`jobs/${job.id}/body`, { url }));
  const contentType = known?.contentType ?? null;
  const found = await post<Trial['found']>('extract', {
    ...extractionOf(withoutDetail(spec)),
    body: decode(await blob.arrayBuffer(), contentType),
    url: known?.finalUrl ?? url,
    contentType,
  });
  return { found: { ...found, error: null }, fetched: null, source: 'from the kept body', findsLinks: null };
}

function Reextract({ job, results }: { job: Job; results: Result[] }): View {
  const sample =
    results.find(({ data, error }) => data !== null || error?.code === 'required_field') ??
    results.find(({ outcome }) => outcome === 'succeeded');
  const draft = useDraft(`reextract ${job.id}`, { name: job.spec.name, ...extractionOf(job.spec) });
  const actions = useActions(draft, {
    tryOn(typed) {
      const url = typed || sample?.url;
      return url
        ? tryOnKeptBody(
            job,
            draft.spec,
            url,
            results.find((result) => result.url === url),
          )
        : undefined;
    },
    submit: async (spec) => `#/jobs/${(await post<Job>(`jobs/${job.id}/reextract`, spec)).id}`,
  });
  const source = <a href={`#/jobs/${job.id}`}>{nameOf(job.spec)}</a>;
  return (
    <>
      <PageHead
        title="Extract again"
        about={<>A new job reads the bodies kept by {source}. The site gets no request.</>}
      />
      <JobForm draft={draft} actions={actions} submitLabel="Extract again">
        <div class="settings">
          <div class="stack">
            <Card title="Data">
              <RuleControls draft={draft} rule="extract" />
            </Card>
            <OutputsSection draft={draft} />
            <Card title="New job">
              <NameControl draft={draft} />
            </Card>
          </div>
          <div class="stack">
            <Card title="Rows">
              <PageToTry draft={draft} first={sample?.url ?? ''} />
              <div class="stack rows">
                {actions.preview || <Empty>Press Preview to try the selectors on a kept body.</Empty>}
              </div>
            </Card>
            <SpecText draft={draft} />
          </div>
        </div>
      </JobForm>
    </>
  );
}

export const ReextractPage = ({ id }: { id: string }): View => (
  <Loaded
    load={() => Promise.all([get<Job>(`jobs/${id}`), get<{ results: Result[] }>(`jobs/${id}/results`, { limit: 25 })])}
    show={([job, { results }]) => <Reextract job={job} results={results} />}
  />
);
