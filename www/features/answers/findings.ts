// Keeps the answers in step with the live run: the quick ones always, the slow ones while they are on show.

import { restWhilePlaying } from "../../element/background";
import type { Host } from "../../element/host";
import type { Annotation } from "../../element/scene";
import { type Copy, type Reply, type Source, StandingCopy, withCopy } from "../../engine/copies";
import { asFault } from "../../engine/errors";
import type { Document } from "../../generated/types";
import { type Painted, paint } from "./figures";
import { Task } from "./task";

const SETTLE_MILLISECONDS = 300;
const EFFECTIVE_SAMPLES = 30;
/** Each move is an event in the copy, so it is made afresh after this many. */
const MOST_MOVES = 200;

export const TOPICS = ["r0", "theorems", "marks", "takeoff", "effective", "front"] as const;
export type Topic = (typeof TOPICS)[number];

export interface Course {
  times: number[];
  values: (number | null)[];
  reason?: string | null;
}

export class Findings {
  r0?: Pick<Reply<"r0">, "value" | "reason">;
  theorems?: Reply<"theorems">;
  predictedFront?: Reply<"predictedFront">;
  takeoff?: Painted;
  readonly marks = new Task<Map<string, number>>(() => this.#annotate());
  readonly effective = new Task<Course>(() => this.app.scene.redraw());
  readonly front = new Task<Reply<"measuredFront">>(() => this.app.scene.redraw());

  #wants = new Map<object, readonly Topic[]>();
  /** What the answers were last asked about. */
  #seen: unknown[] = [];
  #asked = new Map<Topic, string>();
  #standing = new StandingCopy();
  /** The copy's parameters, while it differs from the live run in nothing else that the quick answers use. */
  #copied?: { parameters: number[]; moves: number };
  #loads = 0;
  #stale = false;
  #refreshing = false;
  #settling = 0;

  constructor(readonly app: Host) {
    app.scene.watch(() => this.#notice());
    app.element.addEventListener("load", () => this.#forget());
    this.#notice();
  }

  /** Whether some answer is yet to catch up with the run. */
  get busy(): boolean {
    const tasks = [this.marks, this.effective, this.front];
    return this.#refreshing || this.#settling !== 0 || tasks.some(({ busy }) => busy);
  }

  /** Says which topics `viewer` has on show. */
  want(viewer: object, topics: readonly Topic[]): void {
    if (String(this.#wants.get(viewer) ?? []) === String(topics)) return;
    if (topics.length) this.#wants.set(viewer, topics);
    else this.#wants.delete(viewer);
    this.#refresh();
  }

  /** The run on the screen, with its timed changes, but for those of the sliders in `constant`. */
  async runOnShow(constant: string[] = []): Promise<Source> {
    const { player, scene } = this.app;
    const document: Document = JSON.parse(await player.scenario());
    const timed = constant.filter((name) => document.events?.some(({ set }) => set && name in set));
    const events = document.events?.flatMap((event) => {
      const kept = Object.entries(event.set ?? {}).filter(([name]) => !timed.includes(name));
      return kept.length || event.brush || event.boundary
        ? [{ ...event, set: Object.fromEntries(kept) }]
        : [];
    });
    return {
      text: JSON.stringify({ ...document, events }),
      values: timed.map((name) => [name, scene.valueOf(name)]),
    };
  }

  /** The scenario with every slider held at its present value, for results that are set beside R0 or a theorem. */
  presentSettings(): Promise<Source> {
    return this.runOnShow(this.#sliderNames);
  }

  get #sliderNames(): string[] {
    return this.app.player.info?.description.sliders.map(({ name }) => name) ?? [];
  }

  #wanted(topic: Topic): boolean {
    return [...this.#wants.values()].some((topics) => topics.includes(topic));
  }

  #forget(): void {
    this.#loads++;
    this.#copied = undefined;
    this.#asked.clear();
    this.r0 = this.theorems = this.predictedFront = this.takeoff = undefined;
    for (const task of [this.marks, this.effective, this.front]) task.clear();
    this.#refresh();
  }

  #notice(): void {
    const { info, frame, display } = this.app.player;
    if (!info || !frame) return;
    const happened = frame.marks.reduce((sum, { t, count }) => sum + (t <= frame.t ? count : 0), 0);
    const dragging = this.app.scene.held.size > 0;
    const seen = [info, String(frame.parameters), happened, display.dark, dragging];
    if (seen.every((part, k) => part === this.#seen[k])) return;
    if (!dragging || info !== this.#seen[0]) this.#copied = undefined;
    this.#seen = seen;
    this.#refresh();
  }

  /** One round is in flight at a time, so a drag skips to its latest value. */
  async #refresh(): Promise<void> {
    this.#stale = true;
    clearTimeout(this.#settling);
    if (this.#refreshing) return;
    this.#refreshing = true;
    while (this.#stale && this.app.player.info) {
      this.#stale = false;
      const start = performance.now();
      await this.#askQuick().catch((thrown) => {
        this.#copied = undefined;
        this.theorems = this.predictedFront = this.takeoff = undefined;
        this.r0 = { value: null, reason: asFault(thrown).message };
      });
      this.#annotate();
      if (this.#stale) await restWhilePlaying(this.app.player, 4 * (performance.now() - start));
    }
    this.#refreshing = false;
    const settling = setTimeout(async () => {
      await this.#askSlow().catch(() => {});
      if (this.#settling === settling) this.#settling = 0;
      this.#redraw();
    }, SETTLE_MILLISECONDS);
    this.#settling = settling;
  }

  async #now(): Promise<Source> {
    return { text: await this.app.player.checkpoint() };
  }

  /** In a drag, passing on a slider's value costs far less than a checkpoint, which also holds up the live run. */
  async #catchUp({ engine, id }: Copy): Promise<void> {
    const { info, frame } = this.app.player;
    const [old, parameters] = [this.#copied, frame?.parameters ?? []];
    const moves = old ? (old.moves + 1) % MOST_MOVES : 0;
    this.#copied = { parameters, moves };
    if (moves === 0) return engine.load(id, (await this.#now()).text);
    const set = Object.fromEntries(
      info?.description.sliders
        .map(({ name }, k) => [name, parameters[k] ?? 0] as const)
        .filter(([, value], k) => value !== old?.parameters[k]) ?? [],
    );
    if (Object.keys(set).length) await engine.edit(id, { kind: "record", event: { t: 0, set } });
  }

  async #askQuick(): Promise<void> {
    const [{ player }, loads] = [this.app, this.#loads];
    const keep = (found: Partial<Findings>) => {
      if (loads === this.#loads) Object.assign(this, found);
      this.#redraw();
    };
    await this.#standing.use(async (copy) => {
      await this.#catchUp(copy);
      const r0 = await copy.ask({ kind: "r0" });
      keep({ r0 });
      if (this.#stale && !this.theorems?.stochastic) return;
      keep({ theorems: await copy.ask({ kind: "theorems" }) });
      if (this.#wanted("front")) keep({ predictedFront: await copy.ask({ kind: "predictedFront" }) });
      if (!this.#wanted("takeoff")) return;
      const { compartments = [], featured = 0 } = player.info?.description ?? {};
      const mode = r0.value?.eigenfunction;
      keep({ takeoff: mode?.length ? await paint(copy, player, mode, compartments[featured]) : undefined });
    });
  }

  async #askSlow(): Promise<void> {
    const { player } = this.app;
    const slow = (["marks", "effective", "front"] as const).filter((topic) => {
      const wanted = this.#wanted(topic) && (topic !== "marks" || this.r0?.value);
      if (!wanted && this.#asked.delete(topic)) this[topic].clear();
      return wanted;
    });
    for (const topic of slow) {
      const source = await (topic === "front" ? this.presentSettings() : this.runOnShow());
      const model = JSON.stringify([{ ...JSON.parse(source.text), view: null }, source.values]);
      const question = topic === "marks" ? model + this.#seen.slice(1, 3) : model;
      if (this.#asked.get(topic) === question) continue;
      this.#asked.set(topic, question);
      if (topic === "marks") this.#findMarks(this.#sliderNames);
      else if (topic === "effective") this.#followEffective(source, player.end);
      else {
        this.front.value = undefined;
        this.front.start((signal, show) =>
          withCopy("front", source, signal, (copy) => copy.ask({ kind: "measuredFront" }).then(show)),
        );
      }
    }
  }

  #findMarks(names: string[]): void {
    this.marks.start(async (signal, show) =>
      withCopy("marks", await this.#now(), signal, async (copy) => {
        const marks = new Map<string, number>();
        for (const name of names) {
          const { value } = await copy.ask({ kind: "threshold", name });
          if (value !== null) marks.set(name, value);
        }
        show(marks);
      }),
    );
  }

  #followEffective(source: Source, end: number): void {
    this.effective.start((signal, show) =>
      withCopy("effective", source, signal, async ({ engine, id, ask }) => {
        const course: Course = { times: [], values: [] };
        for (let k = 0; k <= EFFECTIVE_SAMPLES; k++) {
          const t = end * (k / EFFECTIVE_SAMPLES);
          while (!(await engine.advance(id, end, t, 1000)));
          const { value, reason } = await ask({ kind: "effective" });
          course.times.push(t);
          course.values.push(value);
          course.reason ??= reason;
          show(course);
        }
      }),
    );
  }

  /** In mid-drag, the playing run's next frames show a finding soon enough. */
  #redraw(): void {
    if (!this.#stale || !this.app.player.playing) this.app.scene.redraw();
  }

  #annotate(): void {
    const { scene } = this.app;
    const bound = this.theorems?.population?.total;
    const notes = [...((!this.marks.error && this.marks.value) || [])].map(
      ([name, value]): [string, Annotation] => [name, { value, label: "R₀ = 1" }],
    );
    scene.sliderNotes = new Map(notes);
    scene.chartNotes =
      bound === undefined ? [] : [{ value: bound, label: "Long-run bound on everyone together" }];
    this.#redraw();
  }
}

const all = new WeakMap<Host, Findings>();

export function findingsOf(app: Host): Findings {
  const findings = all.get(app) ?? new Findings(app);
  all.set(app, findings);
  return findings;
}
