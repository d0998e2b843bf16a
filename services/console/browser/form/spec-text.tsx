import { useEffect, useRef } from 'preact/hooks';
import type { Issue } from '../../../../packages/contracts/errors.js';
import { ApiError, post } from '../core/api.js';
import { capitalised, messageOf } from '../core/format.js';
import { isRecord } from '../parts/values.js';
import type { View } from '../parts/widgets.js';
import { AS_CODE, Labelled, type Form } from './controls.js';
import { useMember } from './draft.js';
import type { Spec } from './spec.js';

const TYPING_PAUSE_MS = 300;
const HINT = 'Every setting can be written here, in JSON or YAML, as in a file for --spec. The form follows it.';

function readPlainJson(text: string): Spec | undefined {
  try {
    const spec: unknown = JSON.parse(text.trim() || '{}');
    return isRecord(spec) ? spec : undefined;
  } catch {
    return undefined;
  }
}

/** The whole spec as text. It takes the issues that no other control stands for. */
export function SpecText({ draft }: Form): View {
  const text = draft.notes.specText;
  const lastRead = useRef<string>(undefined);

  /** What is not plain JSON goes to the reader that the command line uses. */
  async function read(): Promise<Issue[]> {
    const given = draft.notes.specText;
    if (given === undefined || given === lastRead.current) return [];
    try {
      const spec = readPlainJson(given) ?? (await post<Spec>('console/spec', { text: given }));
      if (draft.notes.specText === given) draft.replace(spec, (lastRead.current = given));
      return [];
    } catch (error) {
      const { path, message } = (error instanceof ApiError && error.issues[0]) || {
        path: '',
        message: messageOf(error),
      };
      const line = /\d+$/.exec(path);
      return draft.notes.specText === given
        ? [{ path: '', message: capitalised(message) + (line ? ` (line ${line[0]})` : '') }]
        : [];
    }
  }

  useMember(draft.checks, read);
  useEffect(() => {
    const timer = setTimeout(
      () => read().then((issues) => issues.length > 0 && draft.showIssues(issues)),
      TYPING_PAUSE_MS,
    );
    return () => clearTimeout(timer);
  }, [text]);

  function onInput({ currentTarget: { value } }: { currentTarget: HTMLTextAreaElement }): void {
    lastRead.current = undefined;
    draft.note({ specText: value });
    if (readPlainJson(value)) void read();
  }

  return (
    <div class="card">
      <Labelled
        draft={draft}
        path=""
        label="Spec as JSON"
        hint={HINT}
        input={(wiring) => (
          <textarea
            {...wiring}
            {...AS_CODE}
            rows={14}
            wrap="off"
            value={text ?? JSON.stringify(draft.spec, null, 2)}
            onInput={onInput}
          />
        )}
      />
    </div>
  );
}
