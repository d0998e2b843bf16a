import { DtdValidator, ParseOption, XmlDocument, XmlDtd, XmlLibError, XsdValidator } from 'libxml2-wasm';
import { InputError, messageOf } from '../../contracts/errors.js';
import type { XmlSpec } from '../../contracts/extraction-spec.js';
import type { OutputPage } from '../outputs/index.js';
import { findDoctype } from './parse.js';

type Findings = OutputPage['xmlFindings'];

interface Schema {
  rule: 'dtd' | 'xsd';
  validator: { validate(document: XmlDocument): void };
  /** A compiled XSD points into its document, which must not be collected before it. */
  source?: XmlDocument;
}

/** No input provider is registered either, so libxml2 has no way to open a file or a URL. */
const OPTION: ParseOption =
  ParseOption.XML_PARSE_NO_XXE |
  ParseOption.XML_PARSE_NONET |
  ParseOption.XML_PARSE_NOENT |
  ParseOption.XML_PARSE_IGNORE_ENC |
  ParseOption.XML_PARSE_BIG_LINES;
const WARNING_LEVEL = 1;

function findingsOf(rule: string, error: unknown): Findings {
  if (!(error instanceof XmlLibError)) throw error;
  const errors = error.details.filter(({ level }) => level > WARNING_LEVEL);
  if (errors.length === 0) return [{ rule, message: error.message.trim() || 'the document is not valid', line: null }];
  return errors.map(({ message, line }) => ({ rule, message: message.trim(), line: line > 0 ? line : null }));
}

function readDtd(text: string): Schema {
  // People also paste the whole <!DOCTYPE name [ … ]>.
  const doctype = findDoctype(text);
  const declarations = doctype ? text.slice(text.indexOf('[', doctype.start) + 1, text.lastIndexOf(']')) : text;
  return { rule: 'dtd', validator: new DtdValidator(XmlDtd.fromString(declarations.replace(/^<\?xml\s[^>]*>/, ''))) };
}

function readXsd(text: string): Schema {
  const source = XmlDocument.fromString(text, { option: OPTION });
  return { rule: 'xsd', source, validator: XsdValidator.fromDoc(source) };
}

function schemaAt(rule: Schema['rule'], text: string | null | undefined): Schema[] {
  try {
    return text ? [(rule === 'dtd' ? readDtd : readXsd)(text.trim())] : [];
  } catch (error) {
    const [first] = error instanceof XmlLibError ? findingsOf(rule, error) : [];
    const reason = first ? `${first.line ? `line ${first.line}: ` : ''}${first.message}` : messageOf(error);
    throw InputError.at(`xml.${rule}`, `not a valid ${rule.toUpperCase()}: ${reason}`);
  }
}

/** Makes the check of a document: is it well-formed, and if so, valid? Throws an InputError for a bad schema. */
export function compileValidation({ dtd, xsd }: XmlSpec): (text: string) => Findings {
  const schemas = [...schemaAt('dtd', dtd), ...schemaAt('xsd', xsd)];
  return (text) => {
    let document: XmlDocument;
    try {
      // Our own parser has already held the document to its limits on depth and expansion.
      document = XmlDocument.fromBuffer(Buffer.from(text), { option: OPTION | ParseOption.XML_PARSE_HUGE });
    } catch (error) {
      return findingsOf('well-formed', error);
    }
    try {
      return schemas.flatMap(({ rule, validator }) => {
        try {
          validator.validate(document);
          return [];
        } catch (error) {
          return findingsOf(rule, error);
        }
      });
    } finally {
      document.dispose();
    }
  };
}
