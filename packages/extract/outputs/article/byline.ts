import { isTag, isText } from 'domhandler';
import { oneLine, tokens, walk } from '../tree.js';
import { isAbsent } from './hints.js';
import { contains, type Box } from './measure.js';

const MAX_BYLINE_LENGTH = 100;
const MAX_CANDIDATES = 20;

const LABEL =
  /^by\b:? ?|^.{0,60}?\b(?:written|posted|published|submitted|story|words|text|reporting|updated|started|\d{4}\W{0,2}) by\b:? ?|^(?:authors?|words|text|autor|autorin|auteur|автор|текст|作者|著者|文) ?[:：/] ?|^(?:written|posted|author) /i;
/** These start names too, and so count only on a page in their language. */
const LABELS_BY_LANGUAGE: Record<string, RegExp> = {
  de: /^von:? /i,
  es: /^(escrito )?por:? /i,
  fr: /^(écrit )?par:? /i,
  it: /^di:? /i,
  nl: /^door:? /i,
  pt: /^por:? /i,
  sv: /^av:? /i,
};
/** On a page that names no language, such a word is a label before a first name and a surname. */
const SURE_LABEL = /^(?:[Vv]on|[Pp]or|[Pp]ar|[Dd]oor):? (?=\p{Lu}\S+ \p{Lu})/u;
const MONTH = String.raw`(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?`;
const AFTER_NAME = new RegExp(
  [
    String.raw` ?[|•·»] ?| [-–—/] | \(| @`,
    String.raw`\b(?:last )?(?:published|updated|posted|reviewed|edited|follow)\b`,
    String.raw` (?:on|in|at|for) | (?:am|le|el|il|op|em|den) (?=\d)| (?:photos?|photographs?|pictures?|illustrations?) by `,
    String.raw`(?:\b(?:mon|tues|wednes|thurs|fri|satur|sun)day,? )?(?:\b${MONTH} \d|(?<= |,)\d)`,
    String.raw`, (?:[\w-]+ ){0,3}(?:editor|writer|reporter|correspondent|contributor|director|manager|founder|ceo|ph\.?d|md)\b`,
  ].join('|'),
  'i',
);

const NO_NAME = /^(https?:|www\.|authors?$|(about|read|view|all|more) |-)|©/i;
const LABELLED_LINE = /^\s*(?:(?:[Ww]ritten|[Pp]osted) by|B[Yy]):?\s+\p{Lu}.{0,70}[^.!?\s]\s*$/su;

/** The name in a byline, without its label, date or job title. */
export function nameIn(byline: string, language = ''): string | undefined {
  const local = LABELS_BY_LANGUAGE[language.slice(0, 2).toLowerCase()];
  const [name = ''] = byline
    .replace(LABEL, '')
    .replace(local ?? (language ? /^$/ : SURE_LABEL), '')
    .split(AFTER_NAME);
  const trimmed = name.replace(/^[\s,:@]+|[\s,:;–—-]+$/g, '');
  return /\p{L}/u.test(trimmed) && !NO_NAME.test(trimmed) ? trimmed : undefined;
}

/** The name and the date are often in elements that only a style sheet parts. */
export function shownText({ element }: Box): string {
  let text = '';
  walk(element, {
    enter(node) {
      text += isText(node) ? node.data : ' ';
      return isTag(node) && !isAbsent(node);
    },
    leave: () => void (text += ' '),
  });
  return oneLine(text).replaceAll(' ,', ',');
}

function namesAuthor({ element: { attribs }, names }: Box): boolean {
  if (tokens(attribs.rel).includes('author') || tokens(attribs.itemprop).includes('author')) return true;
  if (/\/authors?\/[^/]/.test(attribs.href ?? '')) return true;
  return /byline|author/.test(names) && !/comment|date|time|label|bio\b|role|job|position|desc/.test(names);
}

/** The bylines that these boxes show. Where marked boxes nest, the innermost holds the name alone. */
export function shownBylines(boxes: Box[]): string[] {
  const short = boxes.filter(({ length }) => length > 2 && length <= MAX_BYLINE_LENGTH);
  const marked = short.filter(namesAuthor).slice(0, MAX_CANDIDATES);
  const inner = (outer: Box): Box[] => marked.filter((box) => box !== outer && contains(outer, box));
  const labelled = short.filter((box) => LABELLED_LINE.test(box.ownText));
  const isPlain = (box: Box): boolean =>
    inner(box).length === 0 || (/\sand\s|&/.test(box.ownText) && inner(box).length > 1);
  return [...marked.filter(isPlain), ...marked, ...labelled.slice(0, 1)].map(shownText);
}
