import { escapeUTF8 } from 'entities';

/** What a file says of itself. */
export interface DocumentFacts {
  title: string | null;
  author: string | null;
  description: string | null;
  keywords: string | null;
  language: string | null;
  /** In ISO 8601. */
  published: string | null;
}

/** A PDF or DOCX file as HTML, which every output can read. */
export interface ConvertedDocument {
  facts: DocumentFacts;
  bodyHtml: string;
  warnings: string[];
}

export function factOf(value: unknown): string | null {
  return (typeof value === 'string' && value.replace(/[\s\0]+/g, ' ').trim()) || null;
}

export function htmlPageOf({ facts, bodyHtml }: ConvertedDocument): string {
  const escaped = (name: keyof DocumentFacts): string => escapeUTF8(facts[name] ?? '');
  const metas = (['author', 'description', 'keywords'] as const).map(
    (name) => `<meta name="${name}" content="${escaped(name)}">`,
  );
  const head = `<title>${escaped('title')}</title>${metas.join('')}`;
  return `<!DOCTYPE html><html lang="${escaped('language')}"><head>${head}</head><body>${bodyHtml}</body></html>`;
}
