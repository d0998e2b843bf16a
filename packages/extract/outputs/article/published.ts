import { parseDate } from '../../values/date.js';
import { shownText } from './byline.js';
import { contains, type Box } from './measure.js';

const MAX_DATELINE_LENGTH = 120;
const MAX_CANDIDATES = 20;
const YEAR = /\d{4}|\d[-/.]\d\d?[-/.]\d\d/;

/** The date that a box gives, for machines or for readers. */
export function dateIn(box: Box, language: string | undefined): string | undefined {
  const { datetime, content, title } = box.element.attribs;
  const texts = [datetime, content, box.length < MAX_DATELINE_LENGTH ? shownText(box) : undefined, title];
  return firstDate(
    texts.filter((text) => text !== undefined),
    language,
  );
}

/** Without a region, "en" does not say whether the day or the month comes first. */
function localeOf(language = ''): string | undefined {
  const tag = /^[a-z]{2,3}(?:-[a-z]{2}$|\b)/i.exec(language.replace('_', '-'))?.[0];
  return tag?.toLowerCase() === 'en' ? undefined : tag;
}

export function firstDate(texts: string[], language: string | undefined): string | undefined {
  for (const text of texts) {
    // A line may give the last change first.
    const date = parseDate(text.replace(/^.*\bupdated\b.*\bpublished\b(?=.*\d{4})/i, ''), localeOf(language));
    // Templates write the year 1 or 1970 for a date that they lack.
    if (date && !/^(0|1970-01-01|1969-12-31)/.test(date)) return date;
  }
  return undefined;
}

function isDateline({ element, ownLength, ownText, headings }: Box): boolean {
  if (element.name === 'time') return true;
  const isSentence = /\p{L}{3}[.!?]$/u.test(ownText.trimEnd());
  return ownLength > 5 && ownLength < MAX_DATELINE_LENGTH && headings === 0 && YEAR.test(ownText) && !isSentence;
}

const isChange = ({ ownText, names }: Box): boolean =>
  /^\W*(last )?(updated|modified|edited)/i.test(ownText) || /modified/.test(names);

/** The date of publication that these boxes show, else that of the last change. */
export function shownDate(boxes: Box[], language: string | undefined): string | undefined {
  const datelines = boxes.filter(isDateline).slice(0, MAX_CANDIDATES);
  const changes = datelines.filter((box) => datelines.some((line) => isChange(line) && contains(line, box)));
  for (const box of [...datelines.filter((each) => !changes.includes(each)), ...changes]) {
    const time = datelines.find((each) => each.element.name === 'time' && contains(box, each));
    const date =
      (time && dateIn(time, language)) ??
      firstDate([box.length === box.ownLength ? shownText(box) : box.ownText], language);
    if (date) return date;
  }
  return undefined;
}
