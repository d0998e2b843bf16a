// A template's own styles are headings too, when they have an outline level or are based on a heading.
import { getElementsByTagName } from 'domutils';
import { parseDocument } from 'htmlparser2';

interface Style {
  name: string;
  basedOn: string;
  /** From 0, and 9 for body text. */
  outlineLevel: number | null;
}

const MAX_ANCESTORS = 10;
/** Each rule is tried on each paragraph. */
const MAX_RULES = 100;

function stylesOf(stylesXml: string): Map<string, Style> {
  const elements = getElementsByTagName('w:style', parseDocument(stylesXml, { xmlMode: true }));
  return new Map(
    elements.map((element) => {
      const valueOf = (tag: string): string => getElementsByTagName(tag, element, true, 1)[0]?.attribs['w:val'] ?? '';
      const name = valueOf('w:name');
      const builtIn = /^heading ([1-9])$/i.exec(name);
      const stated = valueOf('w:outlineLvl');
      const outlineLevel = builtIn ? Number(builtIn[1]) - 1 : /^\d$/.test(stated) ? Number(stated) : null;
      return [element.attribs['w:styleId'] ?? '', { name, basedOn: valueOf('w:basedOn'), outlineLevel }];
    }),
  );
}

/** Rules of mammoth's style map, one for each style that makes a heading. */
export function headingRulesOf(stylesXml: string): string[] {
  const styles = stylesOf(stylesXml);
  const rules = [...styles.values()].flatMap((style) => {
    let source: Style | undefined = style;
    for (let step = 0; step < MAX_ANCESTORS && source?.outlineLevel === null; step++) {
      source = styles.get(source.basedOn);
    }
    const level = source?.outlineLevel ?? 9;
    if (level === 9 || !style.name) return [];
    return `p[style-name='${style.name.replace(/['\\]/g, '\\$&')}'] => h${Math.min(level + 1, 6)}:fresh`;
  });
  return rules.slice(0, MAX_RULES);
}
