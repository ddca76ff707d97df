// Copies of the live run on other workers, so that no question stalls the picture.
import type { Remote } from "comlink";
import type { AnalysisAnswer, AnalysisRequest } from "../generated/analysis";
import type { Analyser } from "./analysis-worker";
import { borrow } from "./pool";

const POOL = Math.min(8, Math.max(2, (navigator.hardwareConcurrency ?? 2) - 1));

export type Reply<Kind> = Extract<AnalysisAnswer, { kind: Kind }>;

/** A scenario or a checkpoint, and parameters to set once it is open. */
export interface Source {
  text: string;
  values?: [string, number][];
}

export interface Copy {
  engine: Remote<Analyser>;
  id: number;
  ask<Request extends AnalysisRequest>(request: Request): Promise<Reply<Request["kind"]>>;
}

function copyOf(engine: Remote<Analyser>, id: number): Copy {
  return { engine, id, ask: ((request) => engine.answer(id, request)) as Copy["ask"] };
}

/** A worker that keeps its copy between questions, until one fails. */
export class StandingCopy {
  #held?: Promise<{ copy: Copy; leave(): void }>;

  async use(work: (copy: Copy) => Promise<void>): Promise<void> {
    this.#held ??= new Promise((resolve, reject) =>
      borrow(
        "analysis",
        "answers",
        (engine, id) => new Promise<void>((leave) => resolve({ copy: copyOf(engine, id), leave })),
      ).catch(reject),
    );
    const holding = this.#held;
    this.#held = undefined;
    const { copy, leave } = await holding;
    await work(copy).catch((thrown) => {
      leave();
      throw thrown;
    });
    this.#held = holding;
  }
}

/** Opens `source` on the worker of `job`. A signal ends that worker, since a solve can't be interrupted. */
export function withCopy<T>(
  job: string,
  source: Source,
  signal: AbortSignal | undefined,
  work: (copy: Copy) => Promise<T>,
): Promise<T> {
  return borrow("analysis", job, async (engine, id, held) => {
    signal?.throwIfAborted();
    const over = new AbortController();
    const cancelled = new Promise<never>((_, reject) =>
      signal?.addEventListener("abort", () => [reject(signal.reason), held.discard()], {
        signal: over.signal,
      }),
    );
    const run = async () => {
      await engine.load(id, source.text);
      for (const [name, value] of source.values ?? [])
        await engine.edit(id, { kind: "set", name, value, continues: false });
      return work(copyOf(engine, id));
    };
    try {
      return await Promise.race([run(), cancelled]);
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
