// One simulator in a worker, and what it takes to carry on in another if that worker is lost.
import type { Remote } from "comlink";
import type { Stopped } from "./errors";
import { type Lease, lease } from "./pool";
import type { Engine } from "./simulators";

/** A worker that is silent for this long may never answer. */
const STUCK_MILLISECONDS = 5000;
const KEEP_EDITS_AFTER_MILLISECONDS = 300;
/** Checkpoints are at least this far apart, and take at most a hundredth of the time. */
const CHECKPOINT_MILLISECONDS = 10_000;

export type Call<T> = (engine: Remote<Engine>, id: number) => Promise<T>;

interface Listener {
  /** The worker has gone. The next call gets another, with the last checkpoint open in it. */
  stopped(reason: Stopped): void;
  stuckChanged(): void;
}

export class Connection {
  /** Whether the worker has long been busy with one call. */
  stuck = false;
  #lease?: Lease;
  #engine?: Promise<Remote<Engine>>;
  /** The last checkpoint, or the scenario if it has changed since, and the undo history of that moment. */
  #kept?: { text: string; undo?: string };
  #keeping = 0;
  #checkpointDue = 0;
  #unanswered = 0;
  #watchdog = 0;

  constructor(private readonly listener: Listener) {}

  async ask<T>(call: Call<T>): Promise<T> {
    const held = this.#lease ?? this.#connect();
    const engine = await (this.#engine ?? held.engine).catch((thrown) => {
      if (this.#lease === held) this.#hold(undefined);
      throw thrown;
    });
    return this.#watched(call(engine, held.id));
  }

  /** Opens a scenario or a checkpoint. If it is refused, the last one stays. */
  async load(text: string): Promise<void> {
    await this.ask((engine, id) => engine.load(id, text));
    this.#keep(text);
  }

  scenario(): Promise<string> {
    return this.ask((engine, id) => engine.scenario(id));
  }

  /** The scenario has changed. */
  edited(): void {
    this.#keeping ||= setTimeout(() => {
      this.#keeping = 0;
      this.#save((engine, id) => engine.scenario(id));
    }, KEEP_EDITS_AFTER_MILLISECONDS);
  }

  /** The run has moved on. */
  async advanced(): Promise<void> {
    const start = performance.now();
    if (start < this.#checkpointDue || !this.#lease) return;
    this.#checkpointDue = Number.POSITIVE_INFINITY;
    await this.#save((engine, id) => engine.checkpoint(id));
    this.#checkpointDue = start + Math.max(CHECKPOINT_MILLISECONDS, 100 * (performance.now() - start));
  }

  /** Ends the worker, and whatever it is busy with. */
  stop(): void {
    this.#lease?.discard();
  }

  dispose(): void {
    this.#hold(undefined);
    this.#keep(undefined);
  }

  #keep(text: string | undefined): void {
    clearTimeout(this.#keeping);
    this.#kept = text === undefined ? undefined : { text };
    [this.#keeping, this.#checkpointDue] = [0, performance.now() + CHECKPOINT_MILLISECONDS];
  }

  async #save(call: Call<string>): Promise<void> {
    const held = this.#lease;
    // Asked together, so that no edit comes between them.
    const both = () => this.ask((engine, id) => Promise.all([call(engine, id), engine.undoHistory(id)]));
    const [text, undo] = (held && (await both().catch(() => undefined))) ?? [];
    if (text && held === this.#lease) this.#kept = { text, undo };
  }

  #hold(held: Lease | undefined): void {
    this.#lease?.release();
    [this.#lease, this.#engine] = [held, undefined];
    if (!held) return;
    held.onstop = (reason) => {
      this.#hold(undefined);
      this.listener.stopped(reason);
    };
  }

  #connect(): Lease {
    const [held, kept] = [lease(), this.#kept];
    this.#hold(held);
    if (kept === undefined) return held;
    this.#engine = held.engine.then(async (engine) => {
      // If opening it is what crashes, it isn't tried again.
      this.#kept = undefined;
      await this.#watched(engine.load(held.id, kept.text));
      if (kept.undo) await this.#watched(engine.restoreUndo(held.id, kept.undo));
      if (held === this.#lease) this.#kept = kept;
      return engine;
    });
    return held;
  }

  async #watched<T>(answer: Promise<T>): Promise<T> {
    if (this.#unanswered++ === 0) this.#watch();
    try {
      return await answer;
    } finally {
      this.#unanswered--;
      this.#watch();
    }
  }

  #watch(): void {
    const become = (stuck: boolean) => {
      if (stuck === this.stuck) return;
      this.stuck = stuck;
      this.listener.stuckChanged();
    };
    become(false);
    clearTimeout(this.#watchdog);
    if (this.#unanswered > 0) this.#watchdog = setTimeout(() => become(true), STUCK_MILLISECONDS);
  }
}
