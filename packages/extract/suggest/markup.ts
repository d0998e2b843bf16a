// Suggestions for HTML and XML.
import type { FieldsSpec, RuleSpec } from '../../contracts/extraction-spec.js';
import type { Wish } from '../../contracts/suggestion.js';
import type { Page } from '../page.js';
import { exampleField, type Example } from './example-field.js';
import { exampleListRule } from './example-list.js';
import { groupsOf } from './groups.js';
import { fieldOf, listRule } from './list-rule.js';
import { findLists, type List } from './lists.js';
import { nextPageSelector } from './next-page.js';
import { findOccurrences } from './occurrences.js';
import { contains, outlineOf, type Box, type Outline } from '../outline/index.js';
import { notOnPage, type Proposal } from './proposal.js';
import { selectIn, type Select } from './selectors.js';

interface Survey {
  page: Page;
  outline: Outline;
  select: Select;
}

const MAX_LISTS = 3;
/** With less, and no heading, a page is a shell that scripts are to fill. */
const MIN_TEXT_LENGTH = 80;
const MAX_GROUPS_TRIED = 12;

/** What most pages say of themselves. Those that this page lacks are dropped when the rule has run. */
const COMMON_FIELDS: FieldsSpec = {
  title: { css: ['h1', 'title'] },
  description: { css: ['meta[name="description"]', 'meta[property="og:description"]'], attr: 'content' },
  image: { css: 'meta[property="og:image"]', attr: 'content', type: 'url' },
  price: { css: ['[itemprop="price"]@content', '[itemprop="price"]', '#price', '.price'], type: 'price' },
  date: { css: ['meta[property="article:published_time"]@content', 'time@datetime'], type: 'date' },
  author: { css: ['meta[name="author"]@content', '[rel="author"]', '[itemprop="author"]'] },
};

function listProposal(extract: RuleSpec, members: Box[], { page, outline, select }: Survey): Proposal {
  const next = nextPageSelector(page, outline, select, members);
  return { kind: 'list', extract, ...(next && { follow: { next } }) };
}

const holds = (members: Box[], box: Box): boolean => members.some((member) => contains(member, box));

function mainLists(survey: Survey): Proposal[] {
  const chosen: List[] = [];
  for (const list of findLists(survey.outline)) {
    const overlaps = ({ members, records }: List): boolean =>
      list.records.some((box) => holds(members, box)) || records.some((box) => holds(list.members, box));
    if (chosen.length < MAX_LISTS && !chosen.some(overlaps)) chosen.push(list);
  }
  return chosen.map((list) =>
    listProposal(listRule(list, survey.outline, survey.select, survey.page), list.members, survey),
  );
}

/** Asked for a list, any group round the examples will do. Unasked, it has to be one of the page's main lists. */
function exampleList(examples: Example[], survey: Survey, isAsked: boolean): Proposal[] {
  const { outline, select } = survey;
  const ancestries = examples.map(({ occurrences }) => {
    const ancestors = new Set<Box>();
    for (const { box } of occurrences) for (let step: Box | null = box; step; step = step.parent) ancestors.add(step);
    return ancestors;
  });
  const holdsExamples = (members: Box[]): boolean =>
    ancestries.every((ancestors) => members.some((member) => ancestors.has(member)));
  const others = isAsked ? groupsOf(outline).filter(holdsExamples) : [];
  const sizeOf = (members: Box[]): number => members.filter(({ isFurniture }) => !isFurniture).length;
  others.sort((a, b) => sizeOf(b) - sizeOf(a));
  for (const members of [...findLists(outline).map((list) => list.members), ...others.slice(0, MAX_GROUPS_TRIED)]) {
    const rule = exampleListRule(members, examples, outline, select);
    if (rule) return [listProposal(rule, members, survey)];
  }
  return [];
}

async function fromExamples(given: [string, string][], kind: Wish['kind'], survey: Survey): Promise<Proposal[]> {
  const { page, outline } = survey;
  const examples = given.map(([name, text]) => ({ name, text, occurrences: findOccurrences(page, outline, text) }));
  const texts = given.map(([, text]) => text);
  const fields = await Promise.all(examples.map((example) => exampleField(example, texts, survey)));
  if (!fields.every((field) => field !== undefined)) throw notOnPage(given.filter((_, place) => !fields[place]));
  const single: Proposal = {
    kind: 'page',
    extract: { fields: Object.fromEntries(fields.map((field, place) => [given[place]![0], fieldOf(field)])) },
  };
  return kind === 'page' ? [single] : [...exampleList(examples, survey, kind === 'list'), single];
}

export async function proposeForMarkup(page: Page, { examples = {}, kind }: Wish): Promise<Proposal[]> {
  const survey = { page, outline: outlineOf(page.document), select: selectIn(page) };
  if (Object.keys(examples).length > 0) return fromExamples(Object.entries(examples), kind, survey);
  if (kind !== 'page') return mainLists(survey);
  const isShell = survey.outline.text.length < MIN_TEXT_LENGTH && survey.select('h1').length === 0;
  return isShell ? [] : [{ kind, extract: { fields: COMMON_FIELDS } }];
}
