// Which page is shown beside the rows: the list's, or that of one of its records.
import { useEffect, useRef, useState } from 'preact/hooks';
import type { ShownPage } from '../../../../packages/contracts/pointing.js';
import { ApiError } from '../core/api.js';
import { messageOf } from '../core/format.js';
import type { Draft } from '../form/draft.js';
import { TRIED_URL } from '../form/job-form.js';
import { hasData } from '../form/preview.js';
import { recordOf, startOf, type Spec } from '../form/spec.js';
import type { Trial } from '../form/trial.js';
import { itemsOf } from '../parts/rows.js';
import { fetchPage, readPage, suggestFor } from './pages.js';

export type Side = 'list page' | 'detail page';

export interface Slot {
  page?: ShownPage;
  /** What it was fetched with, to tell when the form has moved on. */
  asked?: string;
  isLoading?: boolean;
  problem?: string;
  remark?: string;
}

export interface Shown {
  side: Side;
  slot: Slot;
  isStale: boolean;
  turnTo(side: Side, url?: string): void;
  load(): Promise<void>;
  /** What the spec gives on the list's page, if that is at hand and has data. */
  proof(): Promise<Trial | undefined>;
}

const NO_LIST = 'No list was found, so there is one row for the page. If it has a list, choose Row and click on one.';

const problemOf = (error: unknown): string =>
  error instanceof ApiError && error.issues.length > 0
    ? error.issues.map(({ message }) => message).join('; ')
    : messageOf(error);

export function useShownPage(draft: Draft): Shown {
  const [chosen, setSide] = useState<Side>('list page');
  const [slots, setSlots] = useState<Partial<Record<Side, Slot>>>({});
  const { current: turns } = useRef({ 'list page': 0, 'detail page': 0 });
  const side = draft.get('extract.detail') ? chosen : 'list page';
  const list = slots['list page'];
  const start = (): Spec | undefined => startOf(draft.spec, draft.notes[TRIED_URL]?.trim());
  const asked = (): string => JSON.stringify([start(), draft.get('request')]);

  async function fill(which: Side, work: (isLatest: () => boolean) => Promise<Slot>): Promise<void> {
    const turn = ++turns[which];
    const isLatest = (): boolean => turn === turns[which];
    const set = (slot: Slot): void => setSlots((all) => (isLatest() ? { ...all, [which]: slot } : all));
    set({ isLoading: true });
    set(await work(isLatest).catch((error: unknown) => ({ problem: problemOf(error) })));
  }

  async function listSlot(isLatest: () => boolean): Promise<Slot> {
    const first = start();
    if (!first) throw new Error('give a URL first');
    const [askedFor, fetched] = [asked(), await fetchPage(draft.spec, first)];
    const isWanted = (): boolean => isLatest() && !draft.get('extract') && !draft.get('outputs');
    const { page, suggestion, needsBrowser } = isWanted()
      ? await suggestFor(fetched, draft.spec, first)
      : { page: fetched };
    if (!isLatest()) return {};
    // A reload shows the page again.
    draft.note({ shown: 'yes' });
    if (!suggestion || !isWanted()) return { page, asked: askedFor };
    draft.set('extract', suggestion.extract);
    if (suggestion.follow && !draft.get('follow')) draft.set('follow', suggestion.follow);
    if (needsBrowser) draft.set('request.render', true);
    return { page, asked: needsBrowser ? asked() : askedFor, remark: suggestion.kind === 'page' ? NO_LIST : undefined };
  }

  async function firstLink(): Promise<string> {
    const { each, detail } = recordOf(draft.get('extract'));
    const extract = { each, fields: { link: recordOf(detail).link } };
    const trial = list?.page && (await readPage(list.page, { ...draft.spec, outputs: undefined, extract }));
    const link =
      trial &&
      itemsOf(trial.found)
        .map(({ values }) => values.get('link'))
        .find(Boolean);
    if (!link) throw new Error(trial ? 'the link to the detail page matches nothing' : 'show the list page first');
    return new URL(String(link), list?.page?.url).href;
  }

  async function detailSlot(given?: string): Promise<Slot> {
    const url = given ?? (await firstLink());
    // As in a job, credentials are for the origin of the first page alone, and a link is a plain GET.
    const { method, body, auth, cookies, headers, ...request } = recordOf(draft.get('request'));
    const isHome = new URL(url).origin === new URL(list?.page?.url ?? url).origin;
    return {
      page: await fetchPage(
        { ...draft.spec, request: { ...request, ...(isHome && { auth, cookies, headers }) } },
        { urls: [url] },
      ),
    };
  }

  useEffect(() => {
    if (draft.notes.shown) void fill('list page', listSlot);
    return () => void (turns['list page'] = turns['detail page'] = NaN);
  }, []);

  return {
    side,
    slot: slots[side] ?? {},
    isStale: Boolean(list?.page) && list?.asked !== asked(),
    turnTo(to, url) {
      setSide(to);
      if (to === 'detail page' && (url || !slots[to]?.page)) void fill(to, () => detailSlot(url));
    },
    load() {
      setSide('list page');
      setSlots({});
      return fill('list page', listSlot);
    },
    async proof() {
      const isFirstPage = list?.asked === asked() && !draft.notes[TRIED_URL]?.trim();
      const trial =
        list?.page && isFirstPage ? await readPage(list.page, draft.spec).catch(() => undefined) : undefined;
      return trial && hasData(trial.found) ? trial : undefined;
    },
  };
}
