// Drives one simulator in a worker: the clock, the edits, and the frames that come back.
import { transfer } from "comlink";
import { type Call, Connection } from "../engine/connection";
import { asFault, type Fault, fromDetails, Stopped } from "../engine/errors";
import type { Live, Snapshot, Tick, Ticked } from "../engine/simulators";
import type { Display, Document, Edit, Frame, Info, View } from "../generated/types";
import { Drags } from "./drags";
import { FrameLoop } from "./frame-loop";
import { Pace } from "./pace";

/** How long the solver works between two frames: while playing, and while replaying to a given time. */
const PLAYING_MILLISECONDS = 10;
const REPLAYING_MILLISECONDS = 60;
/** The same during `advanceTo`, when frames only show progress. */
const AWAITED_MILLISECONDS = 300;
const DEFAULT_SECONDS_A_RUN = 30;
const LOOP_PAUSE_MILLISECONDS = 900;

export type PlayerEvent = "load" | "frame" | "edit" | "play" | "pause" | "ended" | "fault" | "stuck";

/** Puts back the maps and data, which the worker leaves out when they haven't changed. */
function completed(info: Info | undefined, last: Info | undefined): Info | undefined {
  if (!info?.light || !last) return info ?? last;
  const { domain, data, observed } = last.document;
  return {
    ...info,
    districts: last.districts,
    atlas: last.atlas,
    document: { ...info.document, domain, data, observed },
  };
}

export class Player {
  info?: Info;
  frame?: Frame;
  pictures: Live["pictures"] = [];
  /** The last refusal or failure, until something succeeds. */
  fault?: Fault;
  playing = false;
  /** Off screen or in a hidden tab, the clock waits. */
  visible = true;
  /** A multiple of the scenario's own speed. */
  speed = 1;
  /** Overrides the scenario's `view.loop`. */
  loop?: boolean;
  display: Display = { width: 64, height: 64, dark: false, single: false, pick: null, hover: null };
  readonly pace = new Pace();
  readonly drags = new Drags();
  readonly connection = new Connection({
    stopped: (reason) => this.#recover(reason),
    stuckChanged: () => this.tell("stuck"),
  });

  #queue: Promise<unknown> = Promise.resolve();
  #waiting = 0;
  /** Counts interruptions, so that a long advance can notice one. */
  #interruptions = 0;
  #frames = new FrameLoop({
    wantsFrame: () => this.#wantsFrame(),
    showFrame: (now) => this.#tick(now),
  });
  #stale = false;
  #spare: Tick["spare"] = [];
  #endedAt?: number;
  #recovering = false;

  constructor(private readonly tell: (event: PlayerEvent, edit?: Edit) => void) {}

  get view(): View {
    return this.info?.document.view ?? {};
  }

  get end(): number {
    return this.info?.document.time.end ?? 0;
  }

  /** Units of time a second. */
  get rate(): number {
    return this.speed * (this.view.speed ?? this.end / DEFAULT_SECONDS_A_RUN);
  }

  /** Calls the worker now, ahead of anything queued. */
  ask<T>(call: Call<T>): Promise<T> {
    return this.connection.ask(call);
  }

  /** Runs `work` after what is already queued, and shows the result. */
  #enqueue<T>(work: () => Promise<T>): Promise<T> {
    this.#waiting++;
    const done = this.#queue
      .then(() => this.#frames.pending)
      .then(work)
      .finally(() => {
        this.#waiting--;
        this.#frames.wake();
      });
    this.#queue = done.catch(() => {});
    return done;
  }

  /**
   * Loads the scenario that `json` gives, paused at its start. If it is refused, the last one carries on.
   * `undo` is what `undoHistory` gave for the scenario that results.
   */
  load(json: () => Promise<string>, prepare: Edit[] = [], undo?: string): Promise<void> {
    this.#interruptions++;
    return this.#enqueue(async () => {
      await this.connection.load(await json());
      this.pause();
      [this.fault, this.display.pick] = [undefined, null];
      this.drags.waiting.clear();
      try {
        for (const edit of prepare) await this.ask((engine, id) => engine.edit(id, edit));
        if (undo) await this.ask((engine, id) => engine.restoreUndo(id, undo));
      } finally {
        if (prepare.length > 0 || undo) this.connection.edited();
        await this.#show(-1);
        this.tell("load");
      }
    });
  }

  /** Applies an edit. With `settle`, it also waits for the replay that the edit may start. */
  edit(edit: Edit | (() => Edit), settle = false): Promise<void> {
    if (typeof edit === "object" && (edit.kind === "reset" || edit.kind === "restore")) this.#interruptions++;
    return this.#enqueue(async () => {
      const interruptions = this.#interruptions;
      await this.#sendDrags();
      await this.#send(typeof edit === "function" ? edit() : edit);
      for (let arrived = false; !arrived; ) {
        const halted = settle && interruptions !== this.#interruptions;
        if (halted) await this.#send({ kind: "halt" });
        arrived = await this.#replay(settle ? AWAITED_MILLISECONDS : REPLAYING_MILLISECONDS).finally(() =>
          this.#show(),
        );
        if (settle) this.connection.advanced();
        arrived ||= !settle;
      }
    });
  }

  /** Applies an edit for the page's own controls, which show a refusal instead of throwing it. */
  attempt(edit: Edit | (() => Edit)): Promise<void> {
    return this.edit(edit).catch((thrown) => this.report(thrown));
  }

  changeView(changes: View): Promise<void> {
    return this.attempt(() => ({ kind: "view", view: { ...this.view, ...changes } }));
  }

  /** Changes keys of the scenario. The run is replayed up to the present. */
  changeDocument(changes: Partial<Document>): Promise<void> {
    return this.attempt(() => ({
      kind: "replace",
      json: JSON.stringify({ ...this.info?.document, ...changes }),
      keepEvents: true,
    }));
  }

  /** `counts` has a grid's nodes along each axis, or a mesh's nodes in all. */
  setNodes(counts: number[]): void {
    if (!this.info) return;
    const nodes = this.info.description.axes.length ? counts : counts[0];
    this.changeDocument({ domain: { ...this.info.document.domain, nodes } });
  }

  /** Applies an edit with the next frame, in place of any waiting under the same key. */
  drag(key: string, edit: Edit): void {
    this.drags.move(key, edit);
    this.#frames.wake();
  }

  snapshot(): Promise<Snapshot> {
    return this.#enqueue(async () => {
      await this.#sendDrags();
      const names = this.info?.description.compartments.map(({ name }) => name) ?? [];
      return this.ask((engine, id) => engine.snapshot(id, names));
    });
  }

  /** The scenario that replays this run, as JSON. */
  scenario(): Promise<string> {
    return this.#enqueue(async () => {
      await this.#sendDrags();
      return this.connection.scenario();
    });
  }

  /** The steps that undo and redo would take, as JSON. */
  undoHistory(): Promise<string> {
    return this.#enqueue(() => this.ask((engine, id) => engine.undoHistory(id)));
  }

  /** The run on show, as a checkpoint. */
  checkpoint(): Promise<string> {
    return this.#enqueue(() => this.ask((engine, id) => engine.checkpoint(id)));
  }

  /** Resolves when everything asked for so far has been done and shown. */
  settled(): Promise<void> {
    return this.#enqueue(async () => {
      if (this.info) await this.#sendDrags().then(() => this.#show());
    });
  }

  play(): void {
    if (this.playing || !this.frame) return;
    if (this.frame.goal >= this.end) this.attempt({ kind: "seek", t: 0 });
    this.playing = true;
    this.pace.restart();
    this.tell("play");
    this.#frames.wake();
  }

  pause(): void {
    this.#endedAt = undefined;
    if (!this.playing) return;
    this.playing = false;
    this.tell("pause");
  }

  /** Stops the clock, and any replay or long advance. */
  halt(): void {
    this.#interruptions++;
    this.pause();
    this.attempt({ kind: "halt" });
  }

  setDisplay(changes: Partial<Display>): void {
    const display = { ...this.display, ...changes };
    if (JSON.stringify(display) === JSON.stringify(this.display)) return;
    [this.display, this.#stale] = [display, true];
    this.#frames.wake();
  }

  setVisible(visible: boolean): void {
    this.visible = visible;
    this.pace.restart();
    this.#frames.wake();
  }

  report(thrown: unknown): void {
    // Recovery reports a stopped worker itself, once it knows how things ended.
    if (thrown instanceof Stopped && this.#recovering) return;
    this.fault = asFault(thrown);
    this.tell("fault");
  }

  /** Frees the simulator and the pictures. */
  dispose(): void {
    this.#interruptions++;
    this.pause();
    this.#enqueue(async () => {
      this.connection.dispose();
      [this.info, this.frame, this.pictures] = [undefined, undefined, []];
    });
  }

  /** Goes back to the moment on show, in a new worker, and waits there. */
  #recover(reason: Stopped): void {
    const { frame } = this;
    if (!frame || this.#recovering) return;
    // Whatever a replay was heading for may be what went wrong.
    [this.#recovering, this.#stale, frame.goal] = [true, false, frame.t];
    this.#interruptions++;
    this.drags.waiting.clear();
    this.pause();
    // Asked now, so that it comes before any queued edit.
    const sought = this.ask((engine, id) => engine.edit(id, { kind: "seek", t: frame.t }));
    sought.catch(() => {});
    this.#enqueue(() => sought.then(() => this.#show(-1)))
      .then(
        () => new Error(`${reason.message} The run was started again, and waits where it was.`),
        () => reason,
      )
      .then((fault) => {
        this.#recovering = false;
        this.report(fault);
      });
  }

  async #send(edit: Edit): Promise<void> {
    await this.ask((engine, id) => engine.edit(id, edit));
    this.#edited(edit);
  }

  #edited(edit: Edit): void {
    [this.fault, this.#endedAt] = [undefined, undefined];
    if (edit.kind !== "seek" && edit.kind !== "halt") this.connection.edited();
    this.tell("edit", edit);
  }

  /** Sends them without waiting for one before the next, since the worker takes them in order. */
  async #sendDrags(): Promise<void> {
    await Promise.all(
      this.drags.take().map((edit) => this.#send(edit).catch((thrown) => this.report(thrown))),
    );
  }

  #replay(milliseconds: number): Promise<boolean> {
    return this.ask((engine, id) => engine.advance(id, 0, 0, milliseconds)).catch((thrown) => {
      this.pause();
      throw thrown;
    });
  }

  async #show(revision = this.info?.revision ?? -1): Promise<void> {
    this.#stale = false;
    this.#adopt(await this.ask((engine, id) => engine.live(id, this.display, revision)));
  }

  #adopt({ frame, pictures, info }: Live): void {
    this.#spare = this.pictures.flatMap((pixels) => (pixels ? [pixels[0]] : []));
    [this.frame, this.pictures, this.info] = [frame, pictures, completed(info, this.info)];
    this.tell("frame");
  }

  #wantsFrame(): boolean {
    if (!this.frame || this.#waiting > 0) return false;
    const moving = this.visible && (this.playing || this.frame.goal > this.frame.t);
    return moving || this.#stale || this.drags.waiting.size > 0;
  }

  async #tick(now: number): Promise<void> {
    const [before, running] = [this.frame, this.playing && this.visible];
    if (!before) return;
    const stop = this.view.stop ?? this.end;
    const limit = before.t < stop ? Math.min(stop, this.end) : this.end;
    const replaying = before.goal > before.t || this.drags.waiting.has("seek");
    const tick: Tick = {
      edits: this.drags.take(),
      by: running ? this.rate * this.pace.elapsed(now) : 0,
      limit,
      milliseconds: replaying ? REPLAYING_MILLISECONDS : PLAYING_MILLISECONDS,
      display: this.display,
      revision: this.info?.revision ?? -1,
      spare: this.#spare.splice(0),
    };
    this.#stale = false;
    const buffers = tick.spare.map(({ buffer }) => buffer);
    await this.ask((engine, id) => engine.tick(id, transfer(tick, buffers))).then(
      (ticked) => this.#present(tick, ticked),
      (thrown) => this.#fail(thrown),
    );
  }

  #present({ edits, by, limit, milliseconds }: Tick, ticked: Ticked): void {
    const [before, { t }] = [this.frame?.t ?? 0, ticked.frame];
    for (const [k, edit] of edits.entries())
      if (ticked.refusals[k]) this.report(fromDetails(ticked.refusals[k]));
      else this.#edited(edit);
    this.#adopt(ticked);
    // A checkpoint takes the worker about a frame, which a drag would show.
    if (t > before && edits.length === 0) this.connection.advanced();
    if (ticked.failure) this.#fail(fromDetails(ticked.failure));
    else if (this.playing && t >= limit) this.#arrive(limit);
    else if (milliseconds === PLAYING_MILLISECONDS) this.pace.record(by, t - before);
  }

  #fail(thrown: unknown): void {
    this.pause();
    this.report(thrown);
  }

  #arrive(limit: number): void {
    const now = performance.now();
    const loops = limit === this.end && (this.loop ?? this.view.loop);
    if (this.#endedAt === undefined && limit === this.end) this.tell("ended");
    this.#endedAt ??= now;
    if (!loops) this.pause();
    else if (now - this.#endedAt > LOOP_PAUSE_MILLISECONDS && this.#waiting === 0)
      this.attempt({ kind: "reset" });
  }
}
