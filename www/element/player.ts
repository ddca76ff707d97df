// Drives one simulator in a worker: the clock, the edits, and the frames that come back.
import { transfer } from "comlink";
import { type Call, Connection } from "../engine/connection";
import { asFault, type Fault, fromDetails, Stopped } from "../engine/errors";
import { useFullSolver } from "../engine/pool";
import type { Live, Snapshot, Tick, Ticked } from "../engine/simulators";
import type { Document, Edit, Frame, Info, Look, View } from "../generated/types";
import { Drags } from "./drags";
import { FrameLoop } from "./frame-loop";
import { Pace } from "./pace";
import type { Arrival } from "./reel";

/** The solver's share of a frame while playing, and while hurrying to a given time. */
const PLAYING_MILLISECONDS = 10;
const HURRYING_MILLISECONDS = 60;
/** And while a program waits for it, when frames are only a sign of progress. */
const AWAITED_MILLISECONDS = 300;
const DEFAULT_SECONDS_A_RUN = 30;
const LOOP_PAUSE_MILLISECONDS = 900;

/** An edit is "sent" once the worker is sure to see it before any later call, and is an "edit" once it is accepted. */
export type Happening = "load" | "frame" | "sent" | "edit" | "play" | "pause" | "ended" | "fault" | "stuck";

/** A light info leaves out the maps and data that the last one has. */
function completed(info: Info | undefined, last: Info | undefined): Info | undefined {
  if (!info?.light || !last) return info ?? last;
  const { domain, data, observed } = last.document;
  return { ...info, districts: last.districts, document: { ...info.document, domain, data, observed } };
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
  look: Look = { width: 64, height: 64, dark: false, single: false, pick: null, hover: null };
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
    playing: () => this.playing,
    steady: () => this.playing && this.visible,
    wantsFrame: () => this.#wantsFrame(),
    request: (now) => this.#tick(now),
  });
  #stale = false;
  #spare: Tick["spare"] = [];
  #endedAt?: number;
  #recovering = false;

  constructor(private readonly tell: (happening: Happening, edit?: Edit) => void) {}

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
      .then(() => this.#frames.reel.flush())
      .then(work)
      .finally(() => {
        this.#waiting--;
        this.#frames.wake();
      });
    this.#queue = done.catch(() => {});
    return done;
  }

  /** Loads the scenario that `json` gives, paused at its start. If it is refused, the last one carries on. */
  load(json: () => Promise<string>, prepare: Edit[] = []): Promise<void> {
    this.#interruptions++;
    return this.#enqueue(async () => {
      await this.connection.load(await json());
      this.pause();
      [this.fault, this.look.pick] = [undefined, null];
      this.drags.waiting.clear();
      try {
        for (const edit of prepare) await this.ask((engine, id) => engine.edit(id, edit));
      } finally {
        if (prepare.length > 0) this.connection.edited();
        await this.#show(-1);
        this.tell("load");
      }
    });
  }

  /** Carries the run over to the larger module, if it is on the smaller. */
  upgrade(): Promise<void> {
    useFullSolver();
    return this.#enqueue(async () => {
      if (!this.frame || !(await this.connection.upgrade())) return;
      await this.#send({ kind: "seek", t: this.frame.goal });
      await this.#show(-1);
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
        arrived = await this.#replay(settle ? AWAITED_MILLISECONDS : HURRYING_MILLISECONDS).finally(() =>
          this.#show(),
        );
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

  /** Whether the device is finding it hard to make frames in time. */
  get strained(): boolean {
    return this.playing && this.#frames.reel.strained;
  }

  setLook(changes: Partial<Look>): void {
    const look = { ...this.look, ...changes };
    if (JSON.stringify(look) === JSON.stringify(this.look)) return;
    [this.look, this.#stale] = [look, true];
    this.#frames.wake();
  }

  setVisible(visible: boolean): void {
    this.visible = visible;
    this.pace.restart();
    this.#frames.wake();
  }

  report(thrown: unknown): void {
    // Recovery has its own say.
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
    this.tell("sent", edit);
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
    this.#adopt(await this.ask((engine, id) => engine.live(id, this.look, revision)));
  }

  #adopt({ frame, pictures, info }: Live): void {
    this.#spare = this.pictures.flatMap((pixels) => (pixels ? [pixels[0]] : []));
    // A checkpoint takes the worker about a frame, which a drag would show.
    if (frame.t > (this.frame?.t ?? 0) && !this.drags.moving) this.connection.advanced();
    [this.frame, this.pictures, this.info] = [frame, pictures, completed(info, this.info)];
    this.tell("frame");
  }

  #wantsFrame(): boolean {
    if (!this.frame) return false;
    const moving = this.visible && (this.playing || this.frame.goal > this.frame.t);
    return moving || this.#stale || this.drags.waiting.size > 0;
  }

  #tick(now: number): Promise<Arrival> | undefined {
    const [before, running] = [this.frame, this.playing && this.visible];
    if (!before || this.#waiting > 0) return undefined;
    const stop = this.view.stop ?? this.end;
    const limit = before.t < stop ? Math.min(stop, this.end) : this.end;
    const hurrying = before.goal > before.t || this.drags.waiting.has("seek");
    const tick: Tick = {
      edits: this.drags.take(),
      by: running ? this.rate * this.pace.elapsed(now, this.drags.moving) : 0,
      limit,
      milliseconds: hurrying ? HURRYING_MILLISECONDS : PLAYING_MILLISECONDS,
      look: this.look,
      revision: this.info?.revision ?? -1,
      spare: this.#spare.splice(0),
    };
    this.#stale = false;
    const buffers = tick.spare.map(({ buffer }) => buffer);
    const coming = this.ask((engine, id) => engine.tick(id, transfer(tick, buffers)));
    for (const edit of tick.edits) this.tell("sent", edit);
    return coming.then(
      (ticked) => ({ milliseconds: ticked.milliseconds, show: () => this.#present(tick, ticked) }),
      (thrown) => ({ milliseconds: 0, show: () => this.#fail(thrown) }),
    );
  }

  #present({ edits, by, limit, milliseconds }: Tick, ticked: Ticked): void {
    const [before, { t }] = [this.frame?.t ?? 0, ticked.frame];
    for (const [k, edit] of edits.entries())
      if (ticked.refusals[k]) this.report(fromDetails(ticked.refusals[k]));
      else this.#edited(edit);
    this.#adopt(ticked);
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
