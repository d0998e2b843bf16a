import { byId, h, show } from './core/dom.js';
import { offerToForgetKey } from './core/key.js';
import { notFound, setTitle, type Screen } from './core/screen.js';
import { clearOldPreviews } from './form/trial.js';
import { hostsPage, workersPage } from './pages/fleet.js';
import { healthPage } from './pages/health.js';
import { jobPage } from './pages/job.js';
import { jobsPage } from './pages/jobs.js';
import { newJobPage, newSchedulePage } from './pages/new-job.js';
import { reextractPage } from './pages/reextract.js';
import { schedulePage, schedulesPage } from './pages/schedules.js';

const PAGES = new Map<string, [title: string, open: (screen: Screen) => void]>([
  ['jobs', ['Jobs', jobsPage]],
  ['jobs/:id', ['Job', jobPage]],
  ['jobs/:id/reextract', ['Extract again', reextractPage]],
  ['new', ['New job', newJobPage]],
  ['schedules', ['Schedules', schedulesPage]],
  ['schedules/new', ['New schedule', newSchedulePage]],
  ['schedules/:id', ['Schedule', schedulePage]],
  ['workers', ['Workers', workersPage]],
  ['hosts', ['Hosts', hostsPage]],
  ['health', ['Health', healthPage]],
]);

const main = byId('main');
let leaving = new AbortController();

function openPage(): void {
  leaving.abort();
  leaving = new AbortController();
  const [path = '', query] = location.hash.replace(/^#\/?/, '').split('?');
  const [section = 'jobs', id = '', ...rest] = path.split('/').filter(Boolean);
  const root = h('div', { class: 'page' });
  const screen = { root, id: encodeURIComponent(id), query: new URLSearchParams(query), left: leaving.signal };
  const pattern = [section, id && ':id', ...rest].filter(Boolean).join('/');
  const [title = 'Not found', open] = PAGES.get(path) ?? PAGES.get(pattern) ?? [];
  for (const dialog of document.querySelectorAll('dialog')) dialog.close();
  for (const link of document.querySelectorAll<HTMLAnchorElement>('.top nav a')) {
    link.ariaCurrent = link.hash === `#/${section}` ? 'page' : null;
  }
  main.replaceChildren(root);
  byId('trouble').replaceChildren();
  setTitle(screen, title);
  if (open) open(screen);
  else show(root, notFound('there is no such page'));
}

addEventListener('hashchange', () => {
  openPage();
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
});
byId('skip').addEventListener('click', () => main.focus());
offerToForgetKey();
openPage();
clearOldPreviews();
