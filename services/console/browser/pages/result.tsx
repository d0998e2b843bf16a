import { useEffect, useState } from 'preact/hooks';
import type { Job, Result } from '../../../../packages/contracts/job.js';
import { apiUrl, getBlob } from '../core/api.js';
import { openDialog } from '../core/dialogs.js';
import { saveFetched } from '../core/download.js';
import { bytes, count, dateTime, duration, messageOf } from '../core/format.js';
import { changeBadge, changeRowsOf, DIFFERENCE_COLUMNS } from '../parts/changes.js';
import { outcomeBadge, Remarks, RowsTable } from '../parts/rows.js';
import { JsonBlock, linkOrText } from '../parts/values.js';
import { Button, Notice, type View } from '../parts/widgets.js';

const DIFFERENCES_SHOWN = 200;

/** The site does not choose the file's name or ending. */
const bodyName = ({ contentType }: Result): string =>
  `body.${/html|json|xml|csv|pdf/.exec(contentType ?? '')?.[0] ?? 'txt'}`;

function Facts({ result }: { result: Result }): View {
  const entries: [string, View][] = [
    ['URL', linkOrText(result.url)],
    ['Redirected to', result.finalUrl !== result.url && linkOrText(result.finalUrl)],
    ['Found on', result.foundOn && linkOrText(result.foundOn)],
    ['Outcome', [outcomeBadge(result), ` ${result.outcome}`]],
    ['Change', changeBadge(result.change)],
    ['Fetched', result.fetchedAt && `${dateTime(result.fetchedAt)}, in ${duration(result.durationMs)}`],
    ['Body', result.bytes > 0 && `${bytes(result.bytes)} of ${result.contentType ?? 'no stated type'}`],
    ['Attempts', String(result.attempts)],
    ['Depth', String(result.depth)],
    ['Worker', result.worker],
  ];
  return <dl class="facts">{entries.map(([name, value]) => value && [<dt>{name}</dt>, <dd>{value}</dd>])}</dl>;
}

function Differences({ result }: { result: Result }): View {
  if (Object.keys(result.change?.fields ?? {}).length === 0) return null;
  const rows = changeRowsOf(result);
  const cut = rows.length > DIFFERENCES_SHOWN && `: the first ${DIFFERENCES_SHOWN} of ${count(rows.length)}`;
  return [
    <h3>Changes{cut}</h3>,
    <RowsTable label="Changes" rows={rows.slice(0, DIFFERENCES_SHOWN)} columns={DIFFERENCE_COLUMNS} />,
  ];
}

function Screenshot({ url, fail }: { url: string; fail(error: unknown): void }): View {
  const [source, setSource] = useState<string>();
  useEffect(() => {
    const made = getBlob(url).then((blob) => URL.createObjectURL(blob));
    made.then(setSource, fail);
    return () => void made.then(URL.revokeObjectURL, () => {});
  }, [url]);
  return [<h3>Screenshot</h3>, <img alt="Screenshot of the page" src={source} />];
}

function Details({ job, result }: { job: Job; result: Result }): View {
  const { url, data, status } = result;
  const { screenshot, ...outputs } = result.outputs;
  // The dialog covers the place where a failure is otherwise reported.
  const [failure, setFailure] = useState('');
  const fail = (error: unknown): void => setFailure(messageOf(error));
  const keptUrl = (part: string): string => apiUrl(`jobs/${job.id}/${part}`, { url });
  const saver = (part: string, name: string): View => (
    <Button work={() => saveFetched(keptUrl(part), name).catch(fail)}>Download {part}</Button>
  );
  const hasBody =
    (job.spec.keepBody === true || 'download' in outputs) && status !== null && result.error?.code !== 'http_status';
  return (
    <>
      <Facts result={result} />
      <Remarks error={result.error} warnings={result.warnings} />
      <Differences result={result} />
      {Object.keys(result.meta).length > 0 && [<h3>Meta</h3>, <JsonBlock label="Meta" value={result.meta} />]}
      {data !== null && [<h3>Data</h3>, <JsonBlock label="Data" value={data} />]}
      {Object.keys(outputs).length > 0 && [<h3>Outputs</h3>, <JsonBlock label="Outputs" value={outputs} />]}
      {Boolean(screenshot) && <Screenshot url={keptUrl('screenshot')} fail={fail} />}
      <div class="stack" role="alert">
        {failure && (
          <Notice tone="bad" lead="That did not work:">
            {failure}
          </Notice>
        )}
      </div>
      <div class="actions">
        {hasBody && saver('body', bodyName(result))}
        {Boolean(screenshot) && saver('screenshot', 'screenshot.png')}
        <button class="button primary">Done</button>
      </div>
    </>
  );
}

/** All that is known of one page. */
export function openResult(job: Job, result: Result): void {
  void openDialog('Page details', <Details job={job} result={result} />, { wide: true });
}
