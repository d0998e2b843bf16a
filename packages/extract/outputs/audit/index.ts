import { OutputLimitError } from '../budget.js';
import type { OutputPage } from '../page.js';
import { RULE_CATEGORIES, type Finding, type Report } from './findings.js';
import { checkRules } from './rules.js';
import { parseSource } from './source.js';

export interface Audit {
  /** Whether there is no finding in the `structure` category. */
  valid: boolean;
  findings: Finding[];
}

const MAX_FINDINGS_PER_RULE = 100;

/** Audits the page as it was served, before `prepare`, so that lines are those of its source. */
export function auditPage(page: OutputPage): Audit {
  const findings: Finding[] = [];
  const counts = new Map<string, number>();
  const add = (finding: Finding): void => {
    const count = (counts.get(finding.rule) ?? 0) + 1;
    counts.set(finding.rule, count);
    if (count <= MAX_FINDINGS_PER_RULE) findings.push(finding);
  };

  for (const { rule, message, line } of page.xmlFindings) add({ rule, category: 'structure', message, line });
  if (page.kind === 'html') {
    const report: Report = (rule, message, line) => add({ rule, category: RULE_CATEGORIES[rule], message, line });
    try {
      checkRules(parseSource(page.text, report), report);
    } catch (error) {
      if (!(error instanceof OutputLimitError)) throw error;
      page.warn(`audit: not every table was checked, as ${error.message}`);
    }
  } else if (page.kind !== 'xml') {
    page.warn(
      `audit: there are rules for HTML and XML, and this page is ${page.kind === 'json' ? 'JSON' : 'plain text'}`,
    );
  }

  for (const [rule, count] of counts) {
    if (count > MAX_FINDINGS_PER_RULE)
      page.warn(`audit: ${MAX_FINDINGS_PER_RULE} of ${count} ${rule} findings are listed`);
  }
  return {
    valid: findings.every(({ category }) => category !== 'structure'),
    findings: findings.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)),
  };
}
