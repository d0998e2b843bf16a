// Generated markup: tag soup, and well-nested trees, which are what reach the parser's short cuts.
import fc from 'fast-check';
import { html } from 'parse5';

const oneOf = (items) => fc.constantFrom(...items);
const words = (text) => oneOf(text.split(' '));
const joined = (...parts) => fc.tuple(...parts).map((strings) => strings.join(''));
const several = (part, maxLength) => fc.array(part, { maxLength, size: 'max' }).map((strings) => strings.join(''));
const often = (arbitrary, weight) => ({ arbitrary, weight });

const tagName = fc.oneof(
  often(words('a a b b i p p div span li td tr table code nobr pre form h1 h2 dd'), 6),
  often(words('svg math mi title desc foreignObject annotation-xml template select option caption frameset'), 2),
  often(oneOf(Object.values(html.TAG_NAMES)), 3),
  often(words('DIV B Td sCRIPT x-y x:y aÉ a\0 aİ a=b a<b a"b clipPath constructor'), 1),
);

const space = oneOf([' ', ' ', ' ', '\n', '\t', '\f', '\r', '\r\n', '\n\n']);
const reference = words(
  '&amp; &amp &ampx &amp= &lt &notin; &notit; &nGt; &nope; & && &# &#x &#10; &#13; &#32 &#0; &#128; &#xD800; &#x1F375; &#x110000; &NewLine; &Tab;',
);
const scrap = words(
  `< > </ </> <? <! <!- <!-- --> --!> <!--> <!---> - -- ! / /> = " ' <![CDATA[ ]]> <!doctype> <script </script \u00a0 é 🍵 \ud83c \ufeff \0`,
);
const text = several(fc.oneof(often(words('x yz 1 ;'), 4), often(space, 4), often(reference, 2), often(scrap, 1)), 4);

const attribute = fc.oneof(
  words('class=a CLASS="b" href=/x/ type=hidden encoding=text/html color=red xlink:href=y viewbox=1 xmlns=z'),
  joined(
    words('id class href ID 7 __proto__ constructor = =a a"b <'),
    oneOf(['', '=', '=', ' = ', '=\n']),
    fc.tuple(oneOf(['"', '"', "'", '']), text).map(([quote, value]) => quote + value + quote),
  ),
);
const attributes = fc.oneof(
  often(fc.constant(''), 3),
  often(several(joined(fc.oneof(often(space, 6), often(oneOf(['', '/', ' / ']), 1)), attribute), 3), 2),
);
const tagEnd = oneOf(['>', '>', '>', '>', '>', '>', '/>', ' >', '/ >']);

const piece = fc.oneof(
  often(joined(fc.constant('<'), tagName, attributes, tagEnd), 10),
  often(joined(fc.constant('</'), tagName, fc.constant('>')), 6),
  often(joined(fc.constant('</'), tagName, attributes, tagEnd), 1),
  often(text, 6),
  often(joined(fc.constant('<!--'), text, words('--> --!> --->')), 1),
);

const element = (content) =>
  fc
    .tuple(tagName, attributes, several(content, 3))
    .map(([name, attrs, inner]) => `<${name}${attrs}>${inner}</${name}>`);
const nested = (depth) => (depth === 0 ? piece : fc.oneof(piece, element(nested(depth - 1))));

/** Mostly what the skimmer folds, with now and then something that stops it. */
const tidyName = oneOf(
  `a a a b b b b i code em span span x-y div div p p li li ul dd dt dl h1 h2 pre section address noscript A Div form button`.split(
    ' ',
  ),
);
const tidyAttributes = fc.oneof(
  often(oneOf([' href="a.html#x"', ' class="a b" HREF=\'/b?c&amp;d\' href=c', ' id=x hidden data-Y="1>2"', '']), 5),
  often(
    words('a.html a.html#y a.html&#35;z a.html&#38;1 a.html&#38;2 a.html\t#x #x #/r').map((href) => ` href="${href}"`),
    3,
  ),
  often(attributes, 1),
);
const wrapped = (name, content, maxLength = 3) =>
  fc
    .tuple(name, tidyAttributes, several(content, maxLength))
    .map(([tag, attrs, inner]) => `<${tag}${attrs}>${inner}</${tag}>`);
const inTable = (part) => fc.oneof(often(part, 12), often(oneOf([' ', '\n', '<!--c-->']), 4), often(piece, 1));
const table = (content) => {
  const row = wrapped(words('tr'), inTable(wrapped(words('td th'), content, 2)), 2);
  const parts = [row, wrapped(words('tbody thead'), inTable(row), 2), wrapped(words('caption'), content, 1)];
  return wrapped(words('table'), inTable(fc.oneof(...parts, words('<colgroup><col></colgroup> <col>'))));
};
const rawText = several(
  fc.oneof(often(words('x é &amp; < </ <b> </b> <!-- --> </SCRIPT> </titles> </style\n> <script>'), 3), often(text, 1)),
  3,
);
const metadata = fc.oneof(
  joined(words('<meta <link <base'), tidyAttributes, tagEnd),
  wrapped(words('script style title Script'), rawText, 1),
);
const head = wrapped(words('head'), fc.oneof(often(metadata, 6), often(oneOf([' ', '<!--c-->']), 2), often(piece, 1)));
const shapeName = fc.oneof(
  often(words('g g path use linearGradient CLIPPATH svg x-y'), 12),
  often(words('title desc foreignObject foreignobject a font b aÉ image style'), 1),
);
const shapeAttributes = fc.oneof(
  often(oneOf([' viewbox="0 1" xlink:href=#a href=b', ' d=M/', ' d="M" ', ' xmlns="x" xml:lang=en', '']), 5),
  often(attributes, 1),
);
const shape = (content) =>
  fc.oneof(
    often(joined(fc.constant('<'), shapeName, shapeAttributes, words('/>')), 4),
    often(wrapped(shapeName, content, 2), 4),
    often(oneOf(['x', ' ', '&amp;', '<!--c-->', '<![CDATA[<]]>']), 2),
  );
const drawing = fc.oneof(
  wrapped(words('svg SVG'), shape(shape(words('x')))),
  joined(words('<svg'), shapeAttributes, tagEnd),
);
const leaf = fc.oneof(
  often(metadata, 2),
  often(drawing, 2),
  often(oneOf(['x', ' y ', '\n', '\nz', '&amp;', '&#10;', '<!--c-->']), 8),
  often(joined(words('<br <hr <img <area <input'), tidyAttributes, tagEnd), 2),
  often(piece, 1),
);
function tidy(depth) {
  if (depth === 0) return leaf;
  const inner = tidy(depth - 1);
  return fc.oneof(often(leaf, 3), often(wrapped(tidyName, inner), 7), often(table(inner), 1));
}
const openElements = several(
  oneOf([
    ...'<p> <a> <b> <li> <dd> <h1> <div> <b><b> <form> <li><div> <li><svg><ul><desc> <button> <template> <pre> </p> <table><td>'.split(
      ' ',
    ),
    '<svg><tr><desc><div>',
  ]),
  4,
);
const pageEnd = several(fc.oneof(often(oneOf([' ', '\n', '</html>']), 8), often(piece, 1)), 3);
const body = fc.oneof(
  joined(words('<body>'), openElements, several(tidy(4), 4), several(piece, 3)),
  joined(wrapped(words('body'), tidy(2)), pageEnd),
);
export const tidyPage = joined(
  oneOf([
    '',
    '<!doctype\thtml>',
    '<?xml é?><html>',
    '<!DOCTYPE html PUBLIC "-//W3C//DTD HTML 4.01 Transitional//EN" ""><html>',
  ]),
  several(fc.oneof(often(head, 4), often(metadata, 1)), 2),
  body,
);

const opening = oneOf(['', '', '<body>', '<!doctype html><body>', '<body><table><td>', '<body><b><i><p>']);
const source = fc.oneof(joined(opening, fc.oneof(several(piece, 40), several(nested(5), 12))), tidyPage);

/** `[text, context]`, where a context makes the text a fragment. Some texts are cut short. */
export const markup = fc.tuple(
  fc.tuple(source, fc.nat(400)).map(([whole, cut]) => (cut < 40 ? whole.slice(0, -cut - 1) : whole)),
  fc.oneof(
    often(fc.constant(undefined), 6),
    often(oneOf(Object.values(html.TAG_NAMES)), 1),
    often(oneOf(['template', 'div', 'td', 'svg path', 'svg title', 'math mi', 'math annotation-xml']), 1),
  ),
);
