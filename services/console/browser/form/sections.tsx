import type { OutputName } from '../../../../packages/contracts/extraction-spec.js';
import { Card, Notice, type Parent, type View } from '../parts/widgets.js';
import {
  CheckControl,
  GlobsControl,
  LinesControl,
  NumberControl,
  Pair,
  SelectControl,
  TextControl,
  type Form,
} from './controls.js';
import { FieldsEditor } from './fields.js';
import { PagingControls } from './paging.js';
import { RowList } from './row-list.js';

/** The ones that people use most. Others can be written in the JSON, and are then listed too. */
const OUTPUTS: Partial<Record<string, string>> = {
  markdown: 'Markdown',
  text: 'Plain text',
  article: 'Article',
  product: 'Product',
  metadata: 'Metadata',
  tables: 'Tables',
  links: 'All links',
  jsonld: 'JSON-LD',
} satisfies Partial<Record<OutputName, string>>;

export const NameControl = ({ draft }: Form): View => (
  <TextControl draft={draft} path="name" label="Name" placeholder="Optional" isProse />
);

export const PagesSection = ({ draft }: Form): View => (
  <Card title="Pages">
    <LinesControl
      draft={draft}
      path="urls"
      label="URLs"
      placeholder="https://shop.example/"
      hint="One on each line. /page/{1..20} is a range."
      rows={2}
    />
    <NameControl draft={draft} />
    <RowList draft={draft} />
  </Card>
);

/** The controls of the list's rule, or of its `detail`. */
export function RuleControls({ draft, rule }: Form & { rule: string }): View {
  if (Array.isArray(draft.get('extract'))) {
    return (
      <Notice tone="calm" lead="Several rules.">
        This spec has a list under "extract": edit it as JSON.
      </Notice>
    );
  }
  const hint = 'Leave it empty for one row a page. Selectors are CSS, XPath or JSONPath.';
  return (
    <>
      <FieldsEditor draft={draft} rule={rule} />
      {rule === 'extract' && (
        <TextControl draft={draft} path="extract.each" label="A row for each" placeholder=".product" hint={hint} />
      )}
    </>
  );
}

export function OutputsSection({ draft, children }: Form & Parent): View {
  const chosen = [draft.get('outputs') ?? []].flat().map(String);
  function toggle(name: string): void {
    const outputs = chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name];
    draft.set('outputs', outputs.length > 0 ? outputs : undefined);
  }
  return (
    <Card title="Outputs">
      <div class="ticks" role="group" aria-label="Ready-made views of each page">
        {[...new Set([...Object.keys(OUTPUTS), ...chosen])].map((name) => (
          <label key={name} class="control check">
            <input type="checkbox" checked={chosen.includes(name)} onInput={() => toggle(name)} />
            {OUTPUTS[name] ?? name}
          </label>
        ))}
      </div>
      {children}
    </Card>
  );
}

export const FollowSection = ({ draft }: Form): View => (
  <Card title="Links">
    <CheckControl draft={draft} path="follow" label="Follow links" on={{}} />
    {Boolean(draft.get('follow')) && (
      <>
        <PagingControls draft={draft} />
        <TextControl
          draft={draft}
          path="follow.selector"
          label="Other links"
          placeholder="a[href]"
          hint="With no next page and nothing here, every link in scope is followed."
        />
        <Pair>
          <GlobsControl draft={draft} path="follow.include" label="Only paths like" placeholder="/books/**" />
          <GlobsControl draft={draft} path="follow.exclude" label="Skip paths like" placeholder="/login" />
        </Pair>
        <Pair>
          <SelectControl
            draft={draft}
            path="follow.scope"
            label="Scope"
            entries={[
              ['host', 'Same host'],
              ['domain', 'Same domain'],
              ['any', 'Anywhere'],
            ]}
          />
          <NumberControl draft={draft} path="follow.maxDepth" label="Max depth" placeholder="No limit" />
          <NumberControl draft={draft} path="follow.maxPages" label="Max pages" placeholder="10000" />
        </Pair>
      </>
    )}
  </Card>
);

export const FetchingSection = ({ draft }: Form): View => (
  <Card title="Fetching">
    <Pair>
      <NumberControl draft={draft} path="politeness.delayMs" label="Delay per host (ms)" placeholder="250" />
      <NumberControl draft={draft} path="politeness.concurrency" label="Requests at once" placeholder="2" />
    </Pair>
    <CheckControl draft={draft} path="politeness.robots" label="Obey robots.txt" off={false} />
    <CheckControl
      draft={draft}
      path="request.render"
      label="Render in a browser"
      hint="For pages that JavaScript fills in."
      on
    />
    {Boolean(draft.get('request.render')) && (
      <>
        <CheckControl draft={draft} path="request.render.auto" label="Only pages that come out empty without it" on />
        <TextControl draft={draft} path="request.render.waitFor" label="Wait for" placeholder=".price" />
        <CheckControl draft={draft} path="request.render.screenshot" label="Take screenshots" on />
      </>
    )}
    <CheckControl
      draft={draft}
      path="keepBody"
      label="Keep bodies"
      hint="To fix a selector later without crawling again."
      on
    />
  </Card>
);

export const WebhookSection = ({ draft }: Form): View => (
  <Card title="Webhook">
    <Pair>
      <TextControl
        draft={draft}
        path="webhook.url"
        label="Webhook URL"
        placeholder="Optional"
        hint="Told of the end, of changes and of alerts."
      />
      <TextControl draft={draft} path="webhook.secret" label="Signing secret" placeholder="Optional" />
    </Pair>
  </Card>
);
