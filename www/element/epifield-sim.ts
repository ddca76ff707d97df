// <epifield-sim>: its attributes, methods and events. docs/element.md describes them, and they are stable.
import { html, LitElement, nothing, type PropertyValues, unsafeCSS } from "lit";
import { parseKeepingSeeds, scenarioJson } from "../engine/json";
import type { Edit } from "../generated/types";
import type { EpifieldMethods, Snapshot } from "../public";
import { NEUTRAL, parse } from "../ui/numerals";
import {
  backgroundScheme,
  declaredScheme,
  isLight,
  prefersStillness,
  watchSurroundings,
} from "../ui/surroundings";
import { alert, layout, VIEWS } from "./layout";
import type { PlayerEvent } from "./player";
import { Scene } from "./scene";
import { checkNames, list, scenarioOf, startMaps, startValues, textOf } from "./source";
import sheet from "./styles/sheet.css";

const ATTRIBUTES = [
  "preset",
  "src",
  "values",
  "show",
  "controls",
  "views",
  "autoplay",
  "loop",
  "speed",
  "forecast",
  "poster",
  "alt",
  "theme",
];
const FIGURE_VIEWS = ["maps", "chart", "border", "transport"];

const scenes = new WeakMap<EpifieldSim, Scene>();

/** For the app, which is built with the element. It isn't part of the element's interface. */
export function sceneOf(element: EpifieldSim): Scene {
  return scenes.get(element) as Scene;
}

const queues = new WeakMap<EpifieldSim, (work: () => Promise<void>) => Promise<void>>();

/** Also for the app: does `work` in turn with calls to the element's methods, so that none falls in its middle. */
export function inTurn(element: EpifieldSim, work: () => Promise<void>): Promise<void> {
  return queues.get(element)?.(work) ?? work();
}

export class EpifieldSim extends LitElement implements EpifieldMethods {
  static override styles = unsafeCSS(sheet);

  static override get observedAttributes(): string[] {
    // biome-ignore lint/complexity/noThisInStatic: Lit finalises the class that this getter is called on.
    return [...super.observedAttributes, ...ATTRIBUTES];
  }

  #scene = new Scene((event, edit) => this.#announce(event, edit));
  #player = this.#scene.player;
  /** The loading of the scenario that the attributes name, once it has begun. */
  #started?: Promise<void>;
  /** What `load` was last given, to come back to if the element is removed and added again. */
  #given?: string;
  #unwatch?: () => void;
  #layout = { views: [...VIEWS] as string[], controls: undefined as string[] | undefined };
  #calls: Promise<unknown> = Promise.resolve();
  #announced = Number.NaN;
  /** Counts removals from the page, so that work begun before one can notice it. */
  #removals = 0;

  constructor() {
    super();
    scenes.set(this, this.#scene);
    queues.set(this, (work) => this.#do(work));
    this.#scene.watch((minor) => minor || this.requestUpdate());
    this.addEventListener("keydown", (event) => this.#shortcut(event));
  }

  /** Loads a scenario, given as an object, JSON or a preset's name, paused at t = 0. If it is refused, the last one carries on. */
  async load(scenario: object | string): Promise<void> {
    const json = typeof scenario === "string" ? scenario : scenarioJson(scenario);
    this.#started ??= Promise.resolve();
    await this.#do(() => this.#open(textOf(json), null));
    this.#given = json;
  }

  /** Changes a parameter from now on. */
  set(name: string, value: number): Promise<void> {
    return this.#do(async () => {
      if (!Number.isFinite(value)) throw new Error(`${name}: found ${value}; give a finite number`);
      await this.#player.edit({ kind: "set", name, value, continues: false });
    });
  }

  play(): Promise<void> {
    return this.#do(async () => this.#player.play());
  }

  pause(): Promise<void> {
    this.#player.pause();
    return this.#do(() => {
      this.#player.pause();
      return this.#player.settled();
    });
  }

  /** Goes back to t = 0, with the parameters as they are. */
  reset(): Promise<void> {
    return this.#do(() => this.#player.edit({ kind: "reset" }));
  }

  /** Goes to time `t`, forward or back, at full speed. */
  advanceTo(t: number): Promise<void> {
    return this.#do(async () => {
      if (!(Number.isFinite(t) && t >= 0))
        throw new Error(`can't advance to t = ${t}; give a finite number, 0 or more`);
      await this.#player.edit({ kind: "seek", t }, true);
    });
  }

  snapshot(): Promise<Snapshot> {
    return this.#do(() => this.#player.snapshot());
  }

  /** The scenario with every change made so far. It replays this run, here or on the command line. */
  scenario(): Promise<object> {
    return this.#do(async () => parseKeepingSeeds(await this.#player.scenario()) as object);
  }

  /** Calls run in the order that they were made, after the first scenario has loaded. */
  #do<T>(work: () => Promise<T>): Promise<T> {
    const removals = this.#removals;
    const done = Promise.all([this.#start(), this.#calls]).then(() => {
      if (removals !== this.#removals) throw new DOMException("the element was removed", "AbortError");
      return this.#shown(work());
    });
    this.#calls = done.catch(() => {});
    return done;
  }

  /** Resolves once the result is on the screen; a refusal is shown as well as thrown. */
  async #shown<T>(work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (thrown) {
      this.#player.report(thrown);
      throw thrown;
    } finally {
      await this.updateComplete;
      await Promise.all(
        [...(this.renderRoot?.querySelectorAll<LitElement>("epifield-maps, epifield-map") ?? [])].map(
          (part) => part.updateComplete,
        ),
      );
    }
  }

  async #open(json: () => Promise<string>, values: string | null): Promise<void> {
    const edits = startValues(values);
    await this.#player.load(async () => {
      const text = await json();
      // So that the scenario's own maps don't flash up before the chosen ones.
      if (values !== null) edits.push(...startMaps(text, this.getAttribute("show")));
      return text;
    }, edits);
    await this.#showMaps();
    if (values === null) return;
    const sliders = this.#player.info?.description.sliders.map(({ name }) => name) ?? [];
    const controls = this.#layout.controls?.filter((name) => name !== "@seed");
    const mistake =
      checkNames("controls", "parameter", controls, sliders) ??
      checkNames("views", "view", this.#layout.views, VIEWS);
    if (mistake) this.#player.report(mistake);
  }

  async #showMaps(): Promise<void> {
    const maps = list(this.getAttribute("show"));
    if (maps && this.#player.info && String(maps) !== String(this.#player.view.maps))
      await this.#player.changeView({ maps });
  }

  #start(): Promise<void> {
    const given = this.#given;
    const json = given === undefined ? scenarioOf(this, this.#player) : undefined;
    if (!this.#started && (json || given)) {
      const removals = this.#removals;
      const loading = json
        ? this.#open(json, this.getAttribute("values") ?? "")
        : this.#open(textOf(given ?? ""), null);
      this.#started = loading
        .then(() => (removals === this.#removals ? this.#autoplay() : undefined))
        .catch((thrown) => this.#player.report(thrown));
    }
    return this.#started ?? Promise.resolve();
  }

  /** For a reader who asks for no motion, it shows the scenario's `view.poster` time instead. */
  async #autoplay(): Promise<void> {
    if (!this.hasAttribute("autoplay")) return;
    const poster = this.#player.view.poster;
    if (!prefersStillness()) this.#player.play();
    else if (poster && !this.#player.frame?.t) await this.#player.edit({ kind: "seek", t: poster }, true);
  }

  override attributeChangedCallback(name: string, old: string | null, value: string | null): void {
    super.attributeChangedCallback(name, old, value);
    if (old === value) return;
    const [controls, views] = ["controls", "views"].map((attribute) =>
      list(this.getAttribute(attribute))?.filter((name) => name !== "none"),
    );
    this.#layout = { controls, views: views ?? (controls ? FIGURE_VIEWS : [...VIEWS]) };
    if (name === "loop") this.#player.loop = value === null ? undefined : value !== "false";
    if (name === "speed") this.#player.speed = Math.max(parse(value ?? "", NEUTRAL), 0) || 1;
    if (name === "forecast") this.#scene.change({ forecasting: value !== null });
    if (name === "show") this.#showMaps();
    if (name === "theme" && this.hasUpdated) this.#restyle();
    if (["preset", "src", "values"].includes(name) && this.#started && scenarioOf(this, this.#player)) {
      [this.#started, this.#given] = [undefined, undefined];
      // Attributes that change together load once.
      queueMicrotask(() => this.isConnected && this.#start());
    }
    this.requestUpdate();
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#unwatch = watchSurroundings(this, {
      near: () => this.#start(),
      visible: (visible) => this.#player.setVisible(visible),
      restyled: () => this.#restyle(),
    });
    if (this.hasUpdated) this.#restyle();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#unwatch?.();
    // An element that is only being moved is back by then.
    queueMicrotask(async () => {
      if (this.isConnected) return;
      const unfinished = Promise.all([this.#started, this.#calls]);
      this.#removals++;
      this.#started = undefined;
      this.#scene.dispose();
      // Work that was under way may have taken a worker again.
      await unfinished;
      if (!this.#started) this.#scene.dispose();
    });
  }

  #restyle(): void {
    const root = this.renderRoot?.querySelector<HTMLElement>(".root");
    if (!root || !this.isConnected || typeof OffscreenCanvas === "undefined") return;
    delete root.dataset.scheme;
    root.dataset.scheme = (!this.hasAttribute("theme") && backgroundScheme(root)) || declaredScheme(root);
    const { color, fontSize } = getComputedStyle(root);
    this.#scene.em = 0.93 * Number.parseFloat(fontSize);
    this.#player.setDisplay({ dark: isLight(color) });
    this.#scene.redraw();
  }

  #shortcut(event: KeyboardEvent): void {
    const typing = (event.composedPath()[0] as Element).matches(
      "textarea, input:not([type=range], [type=checkbox])",
    );
    const key = event.key.toLowerCase();
    if (typing || !(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    this.#player.attempt({ kind: key === "y" || event.shiftKey ? "redo" : "undo" });
  }

  #announce(event: PlayerEvent, edit?: Edit): void {
    const { info, frame, fault } = this.#player;
    const send = (type: string, detail?: unknown) => this.dispatchEvent(new CustomEvent(type, { detail }));
    if (event === "fault") send("error", { message: fault?.message });
    else if (event === "edit") {
      if (edit?.kind === "set" || edit?.kind === "setFromStart")
        send("change", { name: edit.name, value: edit.value });
      else if (edit && !["view", "seek", "halt", "pin", "unpin"].includes(edit.kind)) send("change", {});
    } else if (event !== "frame" && event !== "stuck") send(event);
    if (!info || !frame || !(event === "load" || (event === "frame" && frame.t !== this.#announced))) return;
    this.#announced = frame.t;
    const totals = Object.fromEntries(
      info.description.compartments.map(({ name }, c) => [name, frame.totals[c]]),
    );
    send("timeupdate", { t: frame.t, totals, exited: frame.account.exited });
  }

  /** The editor is drawn once its code has arrived, since a part that is defined late starts without its scene. */
  protected override shouldUpdate(): boolean {
    return !this.#scene.editing || customElements.get("epifield-editor") !== undefined;
  }

  protected override firstUpdated(changed: PropertyValues): void {
    super.firstUpdated(changed);
    queueMicrotask(() => this.#restyle());
  }

  protected override render(): unknown {
    const { info, frame, fault } = this.#player;
    const [poster, alt] = [this.getAttribute("poster"), this.getAttribute("alt")];
    const waiting = poster
      ? html`<img class="poster" src=${poster} alt=${alt ?? ""}>`
      : html`<div class="waiting">${fault ? nothing : (alt ?? "Loading…")}</div>`;
    return html`<div class="root" tabindex="-1" lang="en" dir="ltr" role="group" aria-label=${alt ?? (info?.document.title || "Epidemic simulation")}>
      ${alert(this.#scene)} ${info && frame ? layout(this.#scene, info, frame, this.#layout) : waiting}
    </div>`;
  }
}
