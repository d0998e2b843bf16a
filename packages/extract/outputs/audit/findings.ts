import type { Element } from 'domhandler';

export type Category = 'structure' | 'accessibility' | 'seo';

export interface Finding {
  rule: string;
  category: Category;
  message: string;
  line: number | null;
}

export const RULE_CATEGORIES = {
  'parse-error': 'structure',
  'missing-doctype': 'structure',
  'missing-head': 'structure',
  'missing-body': 'structure',
  'missing-title': 'structure',
  'duplicate-id': 'structure',
  'bad-nesting': 'structure',
  'form-without-action': 'structure',
  'input-without-name': 'structure',
  'input-without-label': 'structure',
  'ragged-table': 'structure',
  'missing-alt': 'accessibility',
  'skipped-heading-level': 'accessibility',
  'missing-language': 'accessibility',
  'missing-h1': 'seo',
  'multiple-h1': 'seo',
  'missing-description': 'seo',
  'title-too-long': 'seo',
} as const satisfies Record<string, Category>;

export type Report = (rule: keyof typeof RULE_CATEGORIES, message: string, line: number | null) => void;

/** The line of an element's start tag; null for an element that the parser supplied. */
export const lineOf = (element: Element | undefined): number | null => element?.sourceCodeLocation?.startLine ?? null;

/** Shortens a name that the page chose, for use in a message. */
export const clip = (text: string): string => (text.length > 60 ? `${text.slice(0, 60)}…` : text);
