import type { Document, Element } from 'domhandler';
import { jsonLdItems } from '../json-ld.js';
import { isRecord } from '../loose-json.js';
import { isHtmlElement } from '../markup.js';
import { metaContents } from '../metadata.js';
import { eachElement, oneLine, rawText } from '../tree.js';

/** What a page declares of itself for machines. Templates fill these in carelessly, so each is only evidence. */
export interface Claims {
  titles: string[];
  siteName: string | undefined;
  language: string | undefined;
  /** The most trusted first, as written. */
  authors: string[];
  dates: string[];
  isArticle: boolean;
  /** How many of the weaker marks of an article the meta tags hold. */
  articleMarks: number;
  isThread: boolean;
  isProduct: boolean;
}

type Item = Record<string, unknown>;

const ARTICLE_TYPE = /(Article|BlogPosting|Report)$/;
const THREAD_TYPE = /(DiscussionForumPosting|QAPage)$/;
const PRODUCT_TYPE = /(^|\/)Product(Group)?$/;
const THREAD_ADDRESS =
  /\/\/(forums?|community|discuss|boards?)\.|\/(forums?|threads?|discussions?|questions\/\d+|comments)\/|(show|view)(thread|topic)/i;
const AUTHOR_METAS = ['author', 'article:author', 'parsely-author', 'sailthru.author', 'dc.creator', 'citation_author'];
const DATE_META =
  /(?:^|[:._-])(?:published(?:[_-]time)?|pub(?:lish|lished|lication|)[_-]?date|datepublished)$|^(?:date|sailthru\.date|citation_date|dc\.date|dc\.date\.issued|dcterms\.(?:date|issued|created))$/;

const strings = (values: unknown[]): string[] =>
  values.flatMap((value) => (typeof value === 'string' && /\S/.test(value) ? oneLine(value.slice(0, 300)) : []));

const hasType = (item: Item, type: RegExp): boolean => strings([item['@type']].flat()).some((name) => type.test(name));

/** An author may be a reference to a person described elsewhere in the page. */
function authorsOf(work: Item | undefined, items: Item[]): string {
  const nameOf = (person: Item): unknown =>
    person.name ?? items.find((item) => item['@id'] !== undefined && item['@id'] === person['@id'])?.name;
  const people = [work?.author].flat().slice(0, 50);
  return [...new Set(strings(people.map((person) => (isRecord(person) ? nameOf(person) : person))))].join(', ');
}

export function readClaims(document: Document, url: string): Claims {
  const metas: Element[] = [];
  const scripts: Element[] = [];
  let title: string | undefined;
  let language: string | undefined;
  const itemTypes: string[] = [];
  const itemDates: unknown[] = [];
  eachElement(document, (element) => {
    const { itemtype, itemprop, content, datetime } = element.attribs;
    if (element.name === 'meta') metas.push(element);
    else if (element.name === 'script') scripts.push(element);
    else if (element.name === 'title' && isHtmlElement(element)) title ??= rawText(element);
    else if (element.name === 'html') language ??= element.attribs.lang?.trim();
    if (itemtype) itemTypes.push(itemtype);
    if (itemprop?.includes('datePublished')) itemDates.push(content ?? datetime);
  });
  const meta = metaContents(metas);
  const items = scripts
    .flatMap((script) => jsonLdItems(script))
    .flatMap((item) => [item, item.mainEntity].filter(isRecord));
  const work =
    items.find((item) => hasType(item, ARTICLE_TYPE) || hasType(item, /^(DiscussionForumPosting|Question)$/)) ??
    items.find((item) => typeof item.headline === 'string');
  const webPage = items.find((item) => hasType(item, /Page$|^Recipe$/) && item.datePublished);
  // A listing declares each thing that it lists.
  const isOne = (type: RegExp): boolean => {
    const declared = items.filter((item) => hasType(item, type)).length;
    return (declared > 0 && declared < 4) || itemTypes.filter((name) => type.test(name)).length === 1;
  };

  const metaDates = [...meta].filter(([name]) => DATE_META.test(name)).map(([, content]) => content);
  return {
    titles: strings([meta.get('og:title'), work?.headline, title, meta.get('twitter:title')]),
    siteName: meta.get('og:site_name'),
    language: language || meta.get('content-language'),
    authors: strings([authorsOf(work, items), ...AUTHOR_METAS.map((name) => meta.get(name))]),
    dates: strings([
      work?.datePublished,
      work?.dateCreated,
      ...metaDates,
      ...(itemDates.length < 3 ? itemDates : []),
      webPage?.datePublished,
    ]),
    isArticle: isOne(ARTICLE_TYPE),
    articleMarks: Number(meta.get('og:type') === 'article') + Number(metaDates.length > 0),
    isThread: isOne(THREAD_TYPE) || THREAD_ADDRESS.test(url),
    isProduct: isOne(PRODUCT_TYPE),
  };
}
