import type { Document } from 'domhandler';
import type { DocumentFacts } from '../documents/converted.js';

export interface OutputPage {
  kind: 'html' | 'xml' | 'json' | 'text';
  /** The decoded source. */
  text: string;
  url: string;
  baseUrl: string;
  /** Its hash routes are pages of their own. */
  keepsRoutes?: boolean;
  /** The tree after `prepare`. Outputs only read it. */
  document: Document | null;
  json?: unknown;
  /** Only of a page that was made from a PDF or DOCX file. */
  fileFacts?: DocumentFacts;
  xmlFindings: { rule: string; message: string; line: number | null }[];
  warn(message: string): void;
}
