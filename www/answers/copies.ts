// Copies of the live run on other workers, so that no question stalls the picture.
import type { Remote } from "comlink";
import { clamp } from "../element/format";
import type { AnalysisAnswer, AnalysisRequest } from "../generated/analysis";
import { asFault } from "../worker/errors";
import type { FullEngine } from "../worker/full";
import { borrow } from "../worker/pool";

const POOL = clamp((navigator.hardwareConcurrency ?? 2) - 1, 2, 8);

export type Reply<Kind> = Extract<AnalysisAnswer, { kind: Kind }>;

/** A scenario or a checkpoint, and parameters to set once it is open. */
export interface Source {
  text: string;
  values?: [string, number][];
}

export interface Copy {
  engine: Remote<FullEngine>;
  id: number;
  ask<Request extends AnalysisRequest>(request: Request): Promise<Reply<Request["kind"]>>;
}

/** Opens `source` on the worker of `job`. A signal ends that worker, since a solve can't be interrupted. */
export function withCopy<T>(
  job: string,
  source: Source,
  signal: AbortSignal | undefined,
  work: (copy: Copy) => Promise<T>,
): Promise<T> {
  return borrow(job, async (engine, id, held) => {
    signal?.throwIfAborted();
    const over = new AbortController();
    const cancelled = new Promise<never>((_, reject) =>
      signal?.addEventListener("abort", () => [held.discard(), reject(signal.reason)], {
        signal: over.signal,
      }),
    );
    const run = async () => {
      await engine.load(id, source.text);
      for (const [name, value] of source.values ?? [])
        await engine.edit(id, { kind: "set", name, value, continues: false });
      return work({ engine, id, ask: ((request) => engine.answer(id, request)) as Copy["ask"] });
    };
    try {
      return await Promise.race([run(), cancelled]);
    } catch (thrown) {
      if (asFault(thrown).name !== "RuntimeError") throw thrown;
      held.discard();
      throw new Error("The solver stopped, perhaps for lack of memory. Try fewer nodes.");
    } finally {
      over.abort();
    }
  });
}

/** Does `count` independent pieces of work on a pool of workers, each taking the next when it is free. */
export async function inParallel(
  source: Source,
  count: number,
  signal: AbortSignal,
  work: (copy: Copy, index: number) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  const worker = (_: unknown, k: number) =>
    withCopy(`pool ${k}`, source, signal, async (copy) => {
      while (next < count) await work(copy, next++);
    });
  await Promise.all(Array.from({ length: Math.min(POOL, count) }, worker));
}
