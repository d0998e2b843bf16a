import type { Request, Response, Router } from 'express';
import type { z } from 'zod';
import { parseInput } from '../../packages/contracts/errors.js';
import { readJsonBody } from './request-body.js';

export interface ResponseDescription {
  description: string;
  schema?: z.ZodType;
  /** Media types beside JSON. */
  types?: string[];
}

export interface Call<Body, Query> {
  /** The `:id` in the path. */
  id: string;
  body: Body;
  query: Query;
  request: Request;
  response: Response;
  /** Fires when the client has gone, or the server is stopping. */
  ended(): AbortSignal;
}

/** One declaration both validates a route and describes it in /openapi.json. */
export interface Route<Body = unknown, Query = unknown> {
  method: 'get' | 'post' | 'patch' | 'delete';
  path: string;
  /** The OpenAPI operation id. */
  name: string;
  summary: string;
  body?: z.ZodType<Body>;
  maxBodyBytes?: number;
  /** Media types of a body that the handler reads as a stream. */
  streamedTypes?: string[];
  query?: z.ZodObject & z.ZodType<Query>;
  /** Request headers, with what each does. */
  headers?: Record<string, string>;
  /** The first is the status that is sent unless the handler sets another. */
  answers: Record<number, ResponseDescription>;
  /** Gives the JSON to send, or nothing if there is none or it has answered by itself. */
  handle(call: Call<Body, Query>): Promise<object | void>;
}

export const route = <Body, Query>(declaration: Route<Body, Query>): Route => declaration as Route;

function endSignal(response: Response, stopping: AbortSignal): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => {
    stopping.removeEventListener('abort', abort);
    controller.abort();
  };
  stopping.addEventListener('abort', abort);
  response.once('close', abort);
  if (stopping.aborted || response.destroyed) abort();
  return controller.signal;
}

export function mountRoutes(router: Router, routes: Route[], maxBodyBytes: number, stopping: AbortSignal): void {
  for (const declared of routes) {
    router[declared.method](declared.path, async (request, response) => {
      const query = declared.query && parseInput(declared.query, request.query);
      const limit = Math.max(declared.maxBodyBytes ?? 0, maxBodyBytes);
      const body = declared.body && parseInput(declared.body, await readJsonBody(request, limit));
      response.status(Number(Object.keys(declared.answers)[0]));
      const ended = (): AbortSignal => endSignal(response, stopping);
      const answer = await declared.handle({ id: String(request.params.id), body, query, request, response, ended });
      if (answer) response.json(answer);
      else response.end();
    });
  }
}
