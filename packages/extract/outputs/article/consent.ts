import { isTag, type AnyNode } from 'domhandler';
import { oneLine, shortText } from '../tree.js';
import { contains, inside, totals, type Box } from './measure.js';

const MAX_NOTICE_LENGTH = 20_000;
/** What such a notice is about, in the commonest languages of the web. */
const TOPIC =
  /cookie|\bconsent|personal (?:data|information)|\bour [\d ]{0,6}partners|privacy|tracking|einwillig|datenschutz|personenbezogen|données personnelles|nos partenaires|datos personales|nuestros socios|dati personali|dados pessoais|persoonsgegevens|куки|クッキー/i;
/** A notice speaks for the site or to its visitor. */
const VOICE =
  /\b(we|our|this (web)?site|wir|unsere?|nous|notre|nos|ce site|nuestr[oa]s?|wij|onze)\b|(?:[ai]mos|iamo)\b|мы|当サイト/iu;
const ANSWER =
  /^\W{0,3}(|i |yes,? |alle[ns]? |tout |j['’])(accept|agree|allow|reject|decline|got it|ok\b|okay|understand|consent|akzept|zustimm|einverstanden|ablehn|refuser|acept|accett|aceit|akkoord|принять|принимаю|соглас|хорошо|понятно|同意)/i;
const NAME = /cookie|consent|gdpr|privacy|\bcmp\b/;
const FLOATING = /position: ?(fixed|sticky)/;

function isAnswer(node: AnyNode): boolean {
  if (!isTag(node) || !(/^(button|a|input)$/.test(node.name) || node.attribs.role === 'button')) return false;
  const label = oneLine(node.attribs.value ?? '') + oneLine(shortText(node) ?? '');
  return label.length < 40 && ANSWER.test(label);
}

/** Notices that ask for consent. They are known by what they say and by their buttons, since their names are many. */
export function consentNotices(boxes: Box[], headline: Box | undefined): Box[] {
  const topical = totals(boxes, (box) => (box.ownLength > 0 && TOPIC.test(box.ownText) ? box.ownLength : 0));
  const voiced = totals(boxes, (box) => Number(box.ownLength > 20 && topical(box) > 0 && VOICE.test(box.ownText)));
  const nearTopic = inside(
    boxes,
    boxes.filter((box) => topical(box) > box.length * 0.2),
  );
  const answers = totals(boxes, (box) => Number(nearTopic[box.index]! && box.element.children.some(isAnswer)));
  const isMarked = ({ element: { attribs }, names }: Box): boolean =>
    NAME.test(names) || /dialog/.test(attribs.role ?? '') || FLOATING.test(attribs.style ?? '');

  const own =
    headline &&
    boxes.find((box) => /^(main|article)$/.test(box.element.name) && contains(box, headline) && box.prose > 0);

  return boxes.filter((box) => {
    if (!box.isBlock || box.length > MAX_NOTICE_LENGTH || topical(box) === 0) return false;
    if (/^(html|body|main|article)$/.test(box.element.name) || (headline && contains(box, headline))) return false;
    const share = topical(box) / box.length;
    if (answers(box) > 0) return share > 0.6 || (isMarked(box) && share > 0.2);
    if (voiced(box) === 0 || share <= 0.5) return false;
    // A privacy policy says the same things, but below its headline.
    const standsApart =
      headline !== undefined && (box.index < headline.index || (own !== undefined && !contains(own, box)));
    return standsApart || (isMarked(box) && (box.controls > 0 || box.length < 600));
  });
}
