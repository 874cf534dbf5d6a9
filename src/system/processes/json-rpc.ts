import type { Readable, Writable } from "node:stream";
import { attempt, messageOf } from "../errors.ts";
import { isObject } from "../parsing/schema.ts";
import { onLines } from "./streams.ts";

export class RpcError extends Error {
  readonly code: number;
  readonly data: unknown;

  constructor(code: number, message: string, data?: unknown) {
    super(message);
    this.code = code;
    this.data = data;
  }
}

interface Message {
  id?: string | number;
  method?: unknown;
  params?: unknown;
  result?: unknown;
  error?: { code: number; message: string; data?: unknown };
}

export interface Handlers {
  /** Returns the result, or undefined for a method that it does not know. `NO_REPLY` sends nothing. */
  request(method: string, params: unknown, id: string | number): unknown;
  notification(method: string, params: unknown): void;
  /** Servers answer a malformed line. Clients pass over it, since agents print stray text. */
  strict?: boolean;
}

export interface Peer {
  /** `T` is what the caller's protocol says that the result is. */
  request<T = unknown>(method: string, params?: object): Promise<T>;
  notify(method: string, params?: object): void;
}

export const NO_REPLY = Symbol("no reply");

/** JSON-RPC 2.0, one message to a line: MCP, ACP and Codex's app-server. Every request that comes in is answered. */
export function connect(input: Readable, output: Writable, handlers: Handlers): Peer {
  const awaited = new Map<unknown, { resolve(result: unknown): void; reject(error: Error): void }>();
  let lastId = 0;
  const send = (message: object): void => void output.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
  const reject = (code: number, message: string): void => {
    if (handlers.strict) send({ id: null, error: { code, message } });
  };

  async function answer(method: string, params: unknown, id: string | number): Promise<void> {
    try {
      const result = await handlers.request(method, params ?? {}, id);
      if (result === undefined) throw new RpcError(-32601, `Unknown method ${method}`);
      if (result !== NO_REPLY) send({ id, result });
    } catch (error) {
      send({ id, error: { code: error instanceof RpcError ? error.code : -32603, message: messageOf(error) } });
    }
  }

  function receive(line: string): void {
    const message: Message | undefined = attempt(() => JSON.parse(line));
    if (message === undefined) {
      if (line.trim()) reject(-32700, "The line is not JSON");
    } else if (!isObject(message as unknown)) {
      reject(-32600, "The message is not an object");
    } else if (typeof message.method !== "string") {
      const { error, result, id } = message;
      if (error) awaited.get(id)?.reject(new RpcError(error.code, error.message, error.data));
      else awaited.get(id)?.resolve(result);
      awaited.delete(id);
    } else if (message.id === undefined) {
      handlers.notification(message.method, message.params ?? {});
    } else {
      void answer(message.method, message.params, message.id);
    }
  }

  onLines(input, receive, () => reject(-32600, "The message is too large"));
  return {
    notify: (method, params) => send({ method, params }),
    request: <T>(method: string, params?: object) =>
      new Promise<T>((resolve, reject) => {
        awaited.set(++lastId, { resolve, reject });
        send({ id: lastId, method, params });
      }),
  };
}
