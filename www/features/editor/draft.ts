// The scenario being written. It is tried after each change, and replaces the running one only if it is good.
import type { Player } from "../../element/player";
import { asFault, type Fault } from "../../engine/errors";
import type { Document, Event } from "../../generated/types";
import { recall, remember } from "../../ui/storage";
import { prefersStillness } from "../../ui/surroundings";
import { firstValue } from "./first-value";
import { renamed } from "./names";
import { solver } from "./solver";

const TRY_AFTER_MILLISECONDS = 250;

export type Path = (string | number)[];

/** As the solver's messages write it, such as `flows[0].rate`. */
export function pathText(path: Path): string {
  return path.map((part, k) => (typeof part === "number" ? `[${part}]` : k ? `.${part}` : part)).join("");
}

export function parsePath(text: string): Path {
  return text.split(/\.|(?=\[)/).map((part) => (part.startsWith("[") ? Number(part.slice(1, -1)) : part));
}

/** JSON with short lists and objects on one line. */
export function tidyJson(value: unknown, indent = ""): string {
  const line = JSON.stringify(value, null, 1)
    .replace(/([[{])\n */g, "$1")
    .replace(/\n *([\]}])/g, "$1")
    .replace(/\n */g, " ");
  if (typeof value !== "object" || value === null || (indent && line.length < 72) || indent.length > 6)
    return line;
  const inner = `${indent}  `;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const items = entries.map(
    ([key, item]) => inner + (Array.isArray(value) ? "" : `${JSON.stringify(key)}: `) + tidyJson(item, inner),
  );
  return `${Array.isArray(value) ? "[" : "{"}\n${items.join(",\n")}\n${indent}${Array.isArray(value) ? "]" : "}"}`;
}

export class Draft {
  document!: Document;
  /** The JSON tab's text, while it is being typed in. */
  text?: string;
  fault?: Fault;
  notice?: string;
  equations: string[][] = [];
  /** The running scenario that the draft was last in step with. */
  #running = "";
  #timer = 0;
  #pending = 0;
  /** One try at a time, since each starts from the events that the last one left. */
  #trying = Promise.resolve();
  /** The renamings that the run's events, which the draft doesn't hold, have yet to follow. */
  #renamings: [string, string][] = [];
  /** New parameters that nothing uses yet, and whose values nobody has typed. */
  #unplaced = new Set<string>();

  constructor(
    private readonly player: Player,
    private readonly changed: () => void,
  ) {
    this.follow();
    const [running, document, text] = JSON.parse(recall("draft", "tab") ?? "[]");
    if (running === this.#running) this.#changed(document, text ?? undefined);
  }

  /** Takes up changes made elsewhere, such as an undo or another scenario. */
  follow(): void {
    const { info } = this.player;
    const running = JSON.stringify(info?.document);
    if (!info || this.#pending || running === this.#running) return;
    [this.#running, this.document, this.text, this.fault] = [
      running,
      JSON.parse(running),
      undefined,
      undefined,
    ];
    this.equations = info.description.equations;
    this.#renamings = [];
    this.#unplaced.clear();
  }

  get(path: Path): unknown {
    return path.reduce<unknown>(
      (parent, key) => (parent as Record<string, unknown> | undefined)?.[key],
      this.document,
    );
  }

  /** Sets a key, or with `undefined` removes it or the list's item. */
  set(path: Path, value: unknown): void {
    if (path[0] === "parameters" && path[2] !== "label") this.#unplaced.delete(String(path[1]));
    this.change((document) => {
      let parent = document as unknown as Record<string, unknown>;
      for (const [k, key] of path.slice(0, -1).entries()) {
        parent[key] ??= typeof path[k + 1] === "number" ? [] : {};
        parent = parent[key] as Record<string, unknown>;
      }
      const key = path.at(-1) ?? "";
      if (value !== undefined) parent[key] = value;
      else if (Array.isArray(parent)) parent.splice(Number(key), 1);
      else delete parent[key];
    });
  }

  change(act: (document: Document) => void): void {
    act(this.document);
    this.#changed(this.document);
  }

  /** Renames a compartment, a parameter or a definition, and whatever refers to it. */
  async rename(old: string, next: string): Promise<void> {
    const before = JSON.stringify(this.document);
    const document = await renamed(this.document, old, next, solver.substitute);
    // The reader may have typed on while the worker answered.
    if (JSON.stringify(this.document) !== before) return this.rename(old, next);
    this.#renamings.push([old, next]);
    if (this.#unplaced.delete(old)) this.#unplaced.add(next);
    this.#changed(document);
    await this.placeParameters();
  }

  /** Adds a parameter, at a value that suits the place where it is used, now or later. */
  async addParameter(name: string): Promise<void> {
    const parameter = await this.#firstValue(name);
    this.set(["parameters", name], parameter ?? { value: 1 });
    if (!parameter) this.#unplaced.add(name);
  }

  /** Gives their values to the new parameters that have come into use. */
  async placeParameters(): Promise<void> {
    for (const name of [...this.#unplaced]) {
      const [parameter, present] = [await this.#firstValue(name), this.document.parameters?.[name]];
      if (parameter && typeof present === "object" && this.#unplaced.has(name))
        this.set(["parameters", name], { ...present, ...parameter });
    }
  }

  #firstValue(name: string): ReturnType<typeof firstValue> {
    return firstValue(solver, this.document, this.player.info?.bounds ?? [[0, 1]], name);
  }

  /** Puts another model in this one's place, as one step that can be undone, and plays it. */
  async startFrom(document: Document): Promise<void> {
    clearTimeout(this.#timer);
    [this.#pending, this.notice] = [0, undefined];
    await this.#trying;
    remember("draft", undefined);
    await this.player.edit({ kind: "seek", t: 0 });
    await this.player.edit({ kind: "replace", json: JSON.stringify(document), keepEvents: false });
    this.#running = "";
    if (!prefersStillness()) this.player.play();
    this.changed();
  }

  /** `act` as a listener, which shows a failure under the form. */
  action(act: () => Promise<unknown>): () => void {
    return () => act().catch((thrown) => this.refuse(asFault(thrown).message));
  }

  /** Says why a change was not made, until the next one. */
  refuse(reason: string): void {
    this.notice = reason;
    this.changed();
  }

  type(text: string): void {
    this.#changed(this.document, text);
  }

  #changed(document: Document, text?: string): void {
    [this.document, this.text] = [document, text];
    this.notice = undefined;
    const attempt = ++this.#pending;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#trying = this.#trying.then(() => this.#try(attempt));
    }, TRY_AFTER_MILLISECONDS);
    this.changed();
  }

  /** The run's events, in the draft's names. */
  async #events(): Promise<Event[]> {
    let { events = [] }: Document = JSON.parse(await this.player.scenario());
    for (const [old, next] of this.#renamings)
      ({ events } = await renamed({ events }, old, next, solver.substitute));
    return events;
  }

  /** Runs the draft with the run's events; failing that, with only its first cases; failing that, with none. */
  async #replace(json: string): Promise<void> {
    const attempt = (events?: Event[]) =>
      this.player.edit({
        kind: "replace",
        json: events ? JSON.stringify({ events, ...JSON.parse(json) }) : json,
        keepEvents: !events,
      });
    const unlessEvents = (next: () => Promise<void>) => (thrown: unknown) => {
      if (!asFault(thrown).path?.startsWith("events")) throw thrown;
      return next();
    };
    const renamings = this.#renamings.length;
    await attempt(renamings && this.text === undefined ? await this.#events() : undefined).catch(
      unlessEvents(async () => {
        const firstCases = (await this.#events()).filter(({ introduce }) => introduce);
        await attempt(firstCases).catch(unlessEvents(() => attempt([])));
        this.notice =
          "Changes recorded on the chart don’t fit this model, so they were removed. Undo brings them back.";
      }),
    );
    this.#renamings.splice(0, renamings);
  }

  async #try(attempt: number): Promise<void> {
    if (attempt !== this.#pending) return;
    const json = this.text ?? JSON.stringify(this.document);
    const equations = await this.player.ask((engine) => engine.typeset(json)).catch(() => this.equations);
    const compared = this.player.frame?.pinned;
    const fault = await this.#replace(json).then(() => undefined, asFault);
    if (compared && !this.player.frame?.pinned)
      this.notice = "The pinned run doesn’t compare with this model, so it was unpinned.";
    if (attempt !== this.#pending) return;
    [this.fault, this.equations, this.#pending, this.#running] = [
      fault,
      equations,
      0,
      JSON.stringify(this.player.info?.document),
    ];
    if (!fault && this.text !== undefined) this.document = JSON.parse(this.#running);
    // A good model is in the page's address; only an unfinished one needs keeping here.
    const kept = remember("draft", fault && JSON.stringify([this.#running, this.document, this.text]), "tab");
    if (fault && !kept)
      this.notice =
        "This browser’s storage is blocked or full, so an unfinished change won’t survive a reload.";
    this.changed();
  }
}
