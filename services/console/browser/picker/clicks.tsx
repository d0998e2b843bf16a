// What a click on the shown page does to the spec.
import type { Click, Marks, Picked, ShownPage } from '../../../../packages/contracts/pointing.js';
import { ApiError, post } from '../core/api.js';
import { openDialog, toast } from '../core/dialogs.js';
import type { Draft } from '../form/draft.js';
import { isSame, recordOf, type Spec } from '../form/spec.js';
import type { Target } from './frame.js';
import { documentOf } from './pages.js';
import type { Shown } from './shown-page.js';

export type Aim = 'value' | 'row';

export const ruleAt = ({ side }: Shown): string => (side === 'list page' ? 'extract' : 'extract.detail');

/** The rule for the page that is shown, less a `detail` that is not ready. Undefined while it has nothing. */
export function ruleOf(draft: Draft, shown: Shown): Spec | undefined {
  const { each, fields, detail } = recordOf(draft.get(ruleAt(shown)));
  const { link } = recordOf(detail);
  return (each ?? fields) ? { each, fields, detail: link && { link, each: 'html' } } : undefined;
}

function askAboutLink({ text }: Target, isOnList: boolean): Promise<string> {
  const choices = [
    ['value', 'Take what it shows', true],
    ['link', 'Take its address', true],
    ['detail', 'Make it the detail page', isOnList],
    ['next', 'Make it the next page', isOnList],
  ] as const;
  return openDialog(
    'What is this link?',
    <>
      <p class="muted">{text}</p>
      <div class="menu">
        {choices.map(
          ([value, label, isOffered]) =>
            isOffered && (
              <button class="button" value={value}>
                {label}
              </button>
            ),
        )}
        <button class="button quiet">Go back</button>
      </div>
    </>,
  );
}

function addField(draft: Draft, rule: string, { name = 'text', field }: Picked): void {
  const fields = recordOf(draft.get(`${rule}.fields`));
  const twin = Object.keys(fields).find((other) => isSame(fields[other], field));
  if (twin) return toast(`That is already the field ${twin}.`);
  // A detail page's field would replace the list's field of that name.
  const taken = new Set(
    ['extract.fields', 'extract.detail.fields'].flatMap((path) => Object.keys(recordOf(draft.get(path)))),
  );
  let distinct = name;
  for (let number = 2; taken.has(distinct); number++) distinct = `${name}${number}`;
  draft.set(`${rule}.fields`, { ...fields, [distinct]: field });
  toast(`Added the field ${distinct}.`);
}

export interface Context {
  draft: Draft;
  shown: Shown;
  page: ShownPage;
  marks: Marks | undefined;
}

export async function applyClick(target: Target, aim: Aim, { draft, shown, page, marks }: Context): Promise<void> {
  if (Array.isArray(draft.get('extract'))) throw new Error('this spec has several rules: edit it as JSON');
  const choice = aim === 'value' && target.isLink ? await askAboutLink(target, shown.side === 'list page') : aim;
  if (!choice) return;
  const rule = ruleAt(shown);
  const each = draft.get(`${rule}.each`);
  const ask = (as: Click['as'], within: unknown): Promise<Picked> =>
    post<Picked>('console/point', {
      ...documentOf(page),
      extract: within && { each: within },
      click: { element: target.element, as },
    }).catch((error: unknown) => {
      throw new Error((error instanceof ApiError && error.issues[0]?.message) || (error as Error).message);
    });

  if (choice === 'row') {
    const picked = await ask('row', undefined);
    if (picked.each === each) return toast('These are the rows already.');
    const value = await ask('value', picked.each).catch(() => undefined);
    // The old fields and the old way to the detail pages were read from other rows.
    const { fields, detail, ...rest } = recordOf(draft.get(rule));
    draft.set(rule, { ...rest, each: picked.each });
    if (value) addField(draft, rule, value);
  } else if (choice === 'next') {
    draft.set('follow.next', (await ask('next', undefined)).next);
    toast('The job goes on by this link, from page to page.');
  } else if (choice === 'detail') {
    const { field, url } = await ask('link', each);
    draft.set('extract.detail.link', field);
    shown.turnTo('detail page', url);
  } else {
    const picked = await ask(choice as Click['as'], each);
    const fields = recordOf(draft.get(`${rule}.fields`));
    const readsText = (name: string): boolean =>
      name in fields && !/"attr"|@[\w-]+"/.test(JSON.stringify(fields[name]));
    const [twin] =
      Object.entries(marks?.fields ?? {}).find(([name, at]) => readsText(name) && at.includes(target.element)) ?? [];
    if (twin && !recordOf(picked.field).attr) toast(`That is already the field ${twin}.`);
    else addField(draft, rule, picked);
  }
}
