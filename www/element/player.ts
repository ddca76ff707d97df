// Drives one simulator in a worker: the clock, the edits, and the frames that come back.
import type { Document, Edit, Frame, Info, Look, View } from "../generated/types";
import { asFault, type Fault, fromDetails, Stopped } from "../worker/errors";
import { useFullSolver } from "../worker/pool";
import type { Shown, Snapshot, Tick, Ticked } from "../worker/simulators";
import { type Call, Connection } from "./connection";
import { Pace } from "./pace";
import { Reel } from "./reel";

/** The solver's share of a frame while playing, and while hurrying to a given time. */
const PLAYING_MILLISECONDS = 10;
const HURRYING_MILLISECONDS = 60;
/** And while a program waits for it, when frames are only a sign of progress. */
const AWAITED_MILLISECONDS = 300;
const LONGEST_REST_MILLISECONDS = 400;
/** Under strain, background work waits up to this long for a drag to come to rest. */
const STRAINED_REST_MILLISECONDS = 1500;
const STILL_MILLISECONDS = 100;
const DEFAULT_SECONDS_A_RUN = 30;
const LOOP_PAUSE_MILLISECONDS = 900;

/** An edit is "sent" once the worker is sure to see it before any later call, and is an "edit" once it is accepted. */
export type Happening = "load" | "frame" | "sent" | "edit" | "play" | "pause" | "ended" | "fault" | "stuck";

const rest = (milliseconds: number) => new Promise((rested) => setTimeout(rested, milliseconds));

/** A light info leaves out the maps and data that the last one has. */
function completed(info: Info | undefined, last: Info | undefined): Info | undefined {
  if (!info?.light || !last) return info ?? last;
  const { domain, data, observed } = last.document;
  return { ...info, districts: last.districts, document: { ...info.document, domain, data, observed } };
}

export class Player {
  info?: Info;
  frame?: Frame;
  bitmaps: (ImageBitmap | null)[] = [];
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
  readonly connection = new Connection({
    stopped: (reason) => this.#recover(reason),
    stuckChanged: () => this.tell("stuck"),
  });

  #queue: Promise<unknown> = Promise.resolve();
  #waiting = 0;
  /** Counts interruptions, so that a long advance can notice one. */
  #interruptions = 0;
  #animation = 0;
  #reel = new Reel();
  /** The time of an animation frame at which the worker could not be asked for more. */
  #overdue?: number;
  #stale = false;
  #endedAt?: number;
  /** The latest edit of each drag that the worker has yet to be given. */
  #drags = new Map<string, Edit>();
  #draggedAt = 0;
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
      .then(() => this.#reel.flush())
      .then(work)
      .finally(() => {
        this.#waiting--;
        this.#schedule();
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
      this.#drags.clear();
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
    const waiting = this.#drags.get(key);
    const startsGesture = waiting?.kind === "set" && !waiting.continues;
    this.#drags.set(key, edit.kind === "set" && startsGesture ? { ...edit, continues: false } : edit);
    this.#draggedAt = performance.now();
    this.#schedule();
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
    this.#schedule();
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
    return this.playing && this.#reel.strained;
  }

  /** For background work that has more to do: waits while the run is playing, so that it keeps its frames. */
  async giveWay(milliseconds: number): Promise<void> {
    const start = performance.now();
    if (this.playing) await rest(Math.min(milliseconds, LONGEST_REST_MILLISECONDS));
    const dragging = () => performance.now() - this.#draggedAt < STILL_MILLISECONDS;
    while (this.strained && dragging() && performance.now() - start < STRAINED_REST_MILLISECONDS)
      await rest(STILL_MILLISECONDS / 2);
  }

  /** Resolves once a run that is about to play has moved, so that other work can let it go first. */
  async underWay(): Promise<void> {
    const [start, from] = [performance.now(), this.frame?.t];
    do await rest(STILL_MILLISECONDS / 4);
    while (this.playing && this.frame?.t === from && performance.now() - start < LONGEST_REST_MILLISECONDS);
  }

  setLook(changes: Partial<Look>): void {
    const look = { ...this.look, ...changes };
    if (JSON.stringify(look) === JSON.stringify(this.look)) return;
    [this.look, this.#stale] = [look, true];
    this.#schedule();
  }

  setVisible(visible: boolean): void {
    this.visible = visible;
    this.pace.restart();
    this.#schedule();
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
      for (const bitmap of this.bitmaps) bitmap?.close();
      [this.info, this.frame, this.bitmaps] = [undefined, undefined, []];
    });
  }

  /** Goes back to the moment on show, in a new worker, and waits there. */
  #recover(reason: Stopped): void {
    const { frame } = this;
    if (!frame || this.#recovering) return;
    // Whatever a replay was heading for may be what went wrong.
    [this.#recovering, this.#stale, frame.goal] = [true, false, frame.t];
    this.#interruptions++;
    this.#drags.clear();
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

  #takeDrags(): Edit[] {
    const edits = [...this.#drags.values()];
    this.#drags.clear();
    return edits;
  }

  /** Sends them without waiting for one before the next, since the worker takes them in order. */
  async #sendDrags(): Promise<void> {
    await Promise.all(
      this.#takeDrags().map((edit) => this.#send(edit).catch((thrown) => this.report(thrown))),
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
    this.#adopt(await this.ask((engine, id) => engine.show(id, this.look, revision)));
  }

  #adopt({ frame, bitmaps, info }: Shown): void {
    for (const bitmap of this.bitmaps) bitmap?.close();
    if (frame.t > (this.frame?.t ?? 0)) this.connection.advanced();
    [this.frame, this.bitmaps, this.info] = [frame, bitmaps, completed(info, this.info)];
    this.tell("frame");
  }

  #schedule(): void {
    if (this.#animation || !this.frame) return;
    if (!this.#wantsFrame() && this.#reel.empty) return;
    this.#animation = requestAnimationFrame((now) => {
      const arrival = this.#reel.take();
      [this.#animation, this.#overdue] = [0, now];
      // Asked first, so that the worker is busy while this frame is drawn.
      if (this.playing) this.#tick();
      arrival?.show();
      this.#tick();
      this.#schedule();
    });
  }

  #wantsFrame(): boolean {
    const moving = this.visible && (this.playing || (this.frame?.goal ?? 0) > (this.frame?.t ?? 0));
    return moving || this.#stale || this.#drags.size > 0;
  }

  /** Asks for the next frame, if one is due and there is room for it. */
  async #tick(): Promise<void> {
    const [now, before, running] = [this.#overdue, this.frame, this.playing && this.visible];
    if (now === undefined || !before || this.#waiting > 0) return;
    if (!this.#wantsFrame() || !this.#reel.hasRoom(running)) return;
    const stop = this.view.stop ?? this.end;
    const limit = before.t < stop ? Math.min(stop, this.end) : this.end;
    const hurrying = before.goal > before.t || this.#drags.has("seek");
    const tick: Tick = {
      edits: this.#takeDrags(),
      by: running ? this.rate * this.pace.elapsed(now) : 0,
      limit,
      milliseconds: hurrying ? HURRYING_MILLISECONDS : PLAYING_MILLISECONDS,
      look: this.look,
      revision: this.info?.revision ?? -1,
    };
    [this.#overdue, this.#stale] = [undefined, false];
    const arrived = this.#reel.add(
      this.ask((engine, id) => engine.tick(id, tick)).then(
        (ticked) => ({ milliseconds: ticked.milliseconds, show: () => this.#present(tick, ticked) }),
        (thrown) => ({ milliseconds: 0, show: () => this.#fail(thrown) }),
      ),
    );
    for (const edit of tick.edits) this.tell("sent", edit);
    await arrived;
    // Only a playing run has a beat to keep.
    if (!this.playing) this.#reel.take()?.show();
    this.#tick();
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
