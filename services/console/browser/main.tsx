import { render, type FunctionComponent } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { address, useTitle } from './core/address.js';
import { lastToast } from './core/dialogs.js';
import { capitalised } from './core/format.js';
import { trouble } from './core/fresh.js';
import { forgetKey, hasKey } from './core/key.js';
import { clearOldPreviews } from './form/trial.js';
import { HostsPage, WorkersPage } from './pages/fleet.js';
import { HealthPage } from './pages/health.js';
import { JobPage } from './pages/job.js';
import { JobsPage } from './pages/jobs.js';
import { NewJobPage } from './pages/new-job.js';
import { ReextractPage } from './pages/reextract.js';
import { EditSchedulePage, NewSchedulePage } from './pages/schedule-form.js';
import { SchedulePage, SchedulesPage } from './pages/schedules.js';
import { NotFound, type View } from './parts/widgets.js';

/** A page is given the id in its address, fit for a path of the API. */
const PAGES = new Map<string, [title: string, page: FunctionComponent<{ id: string }>]>([
  ['jobs', ['Jobs', JobsPage]],
  ['jobs/:id', ['Job', JobPage]],
  ['jobs/:id/reextract', ['Extract again', ReextractPage]],
  ['new', ['New job', NewJobPage]],
  ['schedules', ['Schedules', SchedulesPage]],
  ['schedules/new', ['New schedule', NewSchedulePage]],
  ['schedules/:id', ['Schedule', SchedulePage]],
  ['schedules/:id/edit', ['Edit the schedule', EditSchedulePage]],
  ['workers', ['Workers', WorkersPage]],
  ['hosts', ['Hosts', HostsPage]],
  ['health', ['Health', HealthPage]],
]);

const SECTIONS = ['jobs', 'schedules', 'workers', 'hosts', 'health'];

function Top({ section }: { section: string }): View {
  return (
    <header class="top">
      <a class="brand" href="#/jobs">
        <img src="icon.svg" alt="" width="26" height="26" />
        Longline
      </a>
      <nav aria-label="Sections">
        {SECTIONS.map((name) => (
          <a href={`#/${name}`} aria-current={name === section ? 'page' : undefined}>
            {capitalised(name)}
          </a>
        ))}
      </nav>
      <div class="actions">
        {hasKey.use() && (
          <button class="button quiet" onClick={forgetKey}>
            Forget key
          </button>
        )}
        <a class="button primary" href="#/new">
          New job
        </a>
      </div>
    </header>
  );
}

function Trouble(): View {
  const message = trouble.use();
  return (
    <div id="trouble" role="alert">
      {message && <p>{capitalised(message)}. What you see may be out of date. Trying again…</p>}
    </div>
  );
}

function Toast(): View {
  const shown = lastToast.use();
  return (
    <div id="toast" role="status">
      {shown && <p class={shown.tone}>{shown.text}</p>}
    </div>
  );
}

function Console(): View {
  const { path } = address.use();
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(path);
  const [section = 'jobs', id = '', ...rest] = path.split('/').filter(Boolean);
  const pattern = [section, id && ':id', ...rest].filter(Boolean).join('/');
  const [title = 'Not found', Page] = PAGES.get(path) ?? PAGES.get(pattern) ?? [];
  useTitle(title);
  useLayoutEffect(() => {
    if (shownPath.current === path) return;
    shownPath.current = path;
    for (const dialog of document.querySelectorAll('dialog')) dialog.close();
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [path]);
  return (
    <>
      <button id="skip" class="button" onClick={() => main.current?.focus()}>
        Skip to content
      </button>
      <Top section={section} />
      <Trouble />
      <main ref={main} tabindex={-1}>
        <div class="page" key={path}>
          {Page ? <Page id={encodeURIComponent(id)} /> : <NotFound message="there is no such page" />}
        </div>
      </main>
      <Toast />
    </>
  );
}

render(<Console />, document.getElementById('console')!);
clearOldPreviews();
