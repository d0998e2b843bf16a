import type { Job, Result } from '../../../../packages/contracts/job.js';
import { apiUrl, get, getBlob, post } from '../core/api.js';
import { h } from '../core/dom.js';
import type { Screen } from '../core/screen.js';
import { Draft, type Spec } from '../form/draft.js';
import { formPage, jobForm } from '../form/job-form.js';
import { dataSection, nameControl } from '../form/sections.js';
import type { Trial } from '../form/trial.js';
import { nameOf } from '../parts/job-parts.js';
import { card, pageHead } from '../parts/widgets.js';

const extractionOf = ({ prepare, extract, xml, outputs }: Spec): Spec => ({ prepare, extract, xml, outputs });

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
    ...extractionOf(spec),
    body: decode(await blob.arrayBuffer(), contentType),
    url: known?.finalUrl ?? url,
    contentType,
  });
  return { found: { ...found, error: null }, fetched: null, findsLinks: null };
}

export function reextractPage(screen: Screen): void {
  formPage(screen, screen.id, async (job) => {
    if (!job) return null;
    const { results } = await get<{ results: Result[] }>(`jobs/${job.id}/results`, { limit: 25 });
    const sample =
      results.find(({ data, error }) => data !== null || error?.code === 'required_field') ??
      results.find(({ outcome }) => outcome === 'succeeded');
    const draft = new Draft({ name: job.spec.name, ...extractionOf(job.spec) });
    const source = h('a', { href: `#/jobs/${job.id}` }, nameOf(job.spec));
    return [
      pageHead('Extract again', ['A new job reads the bodies kept by ', source, '. The site gets no request.']),
      jobForm(screen, {
        draft,
        sections: (fields) => [dataSection(draft, fields), card('New job', null, nameControl(draft))],
        firstUrl: () => sample?.url ?? '',
        tryOn: (url) =>
          tryOnKeptBody(
            job,
            draft.spec,
            url,
            results.find((result) => result.url === url),
          ),
        submitLabel: 'Extract again',
        submit: async (spec) => `#/jobs/${(await post<Job>(`jobs/${job.id}/reextract`, spec)).id}`,
      }),
    ];
  });
}
