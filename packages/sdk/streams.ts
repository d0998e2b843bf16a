/** Splits at line feeds. A last line without one was cut off, and is dropped. */
export async function* splitLines(chunks: AsyncIterable<string>): AsyncIterable<string> {
  let unfinished = '';
  for await (const chunk of chunks) {
    const lines = chunk.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    yield* lines;
  }
}

export interface ServerSentEvent {
  event: string;
  data: string;
  id?: string;
}

export async function* readServerSentEvents(chunks: AsyncIterable<string>): AsyncIterable<ServerSentEvent> {
  let fields: Partial<ServerSentEvent> = {};
  for await (const line of splitLines(chunks)) {
    const [, name, value = ''] = /^(event|data|id): ?([^\r]*)/.exec(line) ?? [];
    if (name === 'data') fields.data = fields.data === undefined ? value : `${fields.data}\n${value}`;
    else if (name === 'event' || name === 'id') fields[name] = value;
    else if (line === '' || line === '\r') {
      if (fields.data !== undefined) yield { event: 'message', ...fields, data: fields.data };
      fields = {};
    }
  }
}
