import type { TransferHandler } from "comlink";

/** A refusal or a failure, in the command line's words. */
export interface Fault extends Error {
  /** Where in the scenario, such as `flows[0].rate`. */
  path?: string;
  /** Where in that formula, from 1. */
  column?: number | null;
  /** The message without its path. */
  reason?: string;
  /** The message as a code with named arguments, from which it can be put in another language. */
  detail?: Said;
}

/** A message from Rust. An argument may be a message too. */
export interface Said {
  code: string;
  args: Record<string, unknown>;
  text: string;
}

/** The first message with `code`, however deep it is in a fault or a list. */
export function findSaid(within: unknown, code: string): Said | undefined {
  if (typeof within !== "object" || within === null) return undefined;
  if ((within as Said).code === code) return within as Said;
  return Object.values(within).reduce((found, part) => found ?? findSaid(part, code), undefined);
}

/** How Chromium, Firefox and Safari say that `import()` failed. */
const MISSING_CODE = /dynamically imported module|Importing a module script failed/;

export function asFault(thrown: unknown): Fault {
  if (thrown instanceof TypeError && MISSING_CODE.test(thrown.message))
    return new Error("A part of Epifield could not be downloaded. Check the connection, then reload.");
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/** What the calls to a worker fail with once it has been ended. */
export class Stopped extends Error {}

/** After a trap, a failed allocation or a full stack, a worker's state can't be trusted. */
export function isCrash(thrown: unknown): boolean {
  return ["RuntimeError", "RangeError", "InternalError"].includes(asFault(thrown).name);
}

/** An error as a plain object, which keeps all its properties on the way out of a worker. */
export function detailsOf(thrown: unknown): Fault {
  const fault = asFault(thrown);
  return { ...fault, name: fault.name, message: fault.message };
}

export function fromDetails(details: unknown): Fault {
  return Object.assign(new Error(), details);
}

/** Comlink passes on only an error's message. This keeps its other properties too. */
export function keepErrorDetails(handlers: Map<string, TransferHandler<unknown, unknown>>): void {
  const usual = handlers.get("throw");
  if (!usual) return;
  handlers.set("throw", {
    canHandle: usual.canHandle,
    serialize: (thrown) => [detailsOf((thrown as { value: unknown }).value), []],
    deserialize(details) {
      throw fromDetails(details);
    },
  });
}
