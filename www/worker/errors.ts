import type { TransferHandler } from "comlink";

/** A refusal or a failure, in the command line's words. */
export interface Fault extends Error {
  /** Where in the scenario, such as `flows[0].rate`. */
  place?: string;
  /** Where in that formula, from 1. */
  column?: number | null;
  /** The message without its place. */
  reason?: string;
}

export function asFault(thrown: unknown): Fault {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/** Comlink passes on only an error's message. This keeps its other properties too. */
export function keepErrorDetails(handlers: Map<string, TransferHandler<unknown, unknown>>): void {
  const usual = handlers.get("throw");
  if (!usual) return;
  handlers.set("throw", {
    canHandle: usual.canHandle,
    serialize(thrown) {
      const fault = asFault((thrown as { value: unknown }).value);
      return [{ ...fault, name: fault.name, message: fault.message }, []];
    },
    deserialize(details) {
      throw Object.assign(new Error(), details);
    },
  });
}
