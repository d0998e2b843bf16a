import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import type { CallToolResult, ToolAnnotations } from '@modelcontextprotocol/sdk/types.js';
import type { z } from 'zod';
import { messageOf } from '../../../packages/contracts/errors.js';
import { LonglineError } from '../../../packages/sdk/client.js';

/** The most of a site's text in one answer: about 5,000 tokens. */
export const ANSWER_CHARS = 20_000;
const ERROR_CHARS = 2000;

export interface ToolHost {
  server: McpServer;
  /** Those that are not yet answered. */
  calls: Set<Promise<unknown>>;
}

interface Tool<Input extends z.ZodObject> {
  name: string;
  title: string;
  description: string;
  inputSchema: Input;
  annotations: ToolAnnotations;
  /** Gives text, or an object that is sent as JSON. What it throws becomes a tool error. */
  run(input: z.output<Input>, signal: AbortSignal): Promise<string | object>;
}

const ADVICE: Record<string, string> = {
  unreachable:
    'No Longline server is running there. Start one with `longline up` in a terminal, ' +
    "or set LONGLINE_URL in this MCP server's settings to the address of yours.",
  bad_response: "Set LONGLINE_URL in this MCP server's settings to the address that `longline up` prints.",
  unauthorized: "Set LONGLINE_API_KEY in this MCP server's settings to one of the server's keys.",
  not_found: 'Use the "id" that start_job gave.',
};

function explain(error: unknown): string {
  const advice = error instanceof LonglineError && ADVICE[error.code];
  return messageOf(error).slice(0, ERROR_CHARS) + (advice ? `. ${advice}` : '');
}

/** At most ANSWER_CHARS from `offset`, ending between characters and, where one is near, at a line's end. */
export function partOf(text: string, offset: number): string {
  if (text.length - offset <= ANSWER_CHARS) return text.slice(offset);
  const part = text.slice(offset, offset + ANSWER_CHARS);
  const lineEnd = part.lastIndexOf('\n') + 1;
  return lineEnd > ANSWER_CHARS * 0.8 ? part.slice(0, lineEnd) : part.replace(/[\ud800-\udbff]$/, '');
}

export function addTool<Input extends z.ZodObject>({ server, calls }: ToolHost, tool: Tool<Input>): void {
  const { name, run, ...description } = tool;
  async function answer(input: unknown, signal: AbortSignal): Promise<CallToolResult> {
    try {
      const value = await run(input as z.output<Input>, signal);
      return { content: [{ type: 'text', text: typeof value === 'string' ? value : JSON.stringify(value) }] };
    } catch (error) {
      return { isError: true, content: [{ type: 'text', text: explain(error) }] };
    }
  }
  server.registerTool<z.ZodObject, z.ZodObject>(name, description, (input, { signal }) => {
    const call = answer(input, signal).finally(() => calls.delete(call));
    calls.add(call);
    return call;
  });
}
