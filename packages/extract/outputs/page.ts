import type { Document } from 'domhandler';

export interface OutputPage {
  kind: 'html' | 'xml' | 'json' | 'text';
  /** The decoded source. */
  text: string;
  url: string;
  baseUrl: string;
  /** The tree after `prepare`. Outputs only read it. */
  document: Document | null;
  json?: unknown;
  xmlFindings: { rule: string; message: string; line: number | null }[];
  warn(message: string): void;
}
