// What an element's parts share: the player, and the choices that belong to this viewer, not the scenario.
import type { Edit, Frame, Info, Slider } from "../generated/types";
import { Forecaster } from "./forecaster";
import { Player, type PlayerEvent } from "./player";
import { type ToolName, ToolSettings } from "./tools/settings";

const CHART_MILLISECONDS = 75;

export interface Annotation {
  value: number;
  label: string;
}

export type Tab = "Compare" | "Districts" | "Answers" | "More";

export class Scene {
  /** Defines `<epifield-editor>`. Each entry point sets this, since the element imports no feature. */
  static loadEditor: () => Promise<unknown>;

  readonly player = new Player((event, edit) => this.#happened(event, edit));
  readonly forecaster: Forecaster = new Forecaster(
    this.player,
    () => this.lastChange,
    () => this.player.playing || this.redraw(),
  );
  tools = new ToolSettings();
  tool?: ToolName;
  toolsOpen = false;
  editing = false;
  /** Whether sliders act as if from day 0, not from now on. */
  fromStart = false;
  forecasting = false;
  presenting = false;
  /** Whether a lesson shares the screen. */
  guided = false;
  /** The app's dialogs for maps and data, which an embed doesn't have. */
  places?: { choose(): void; addFile(): void };
  /** The app's arrangement of the parts, for when no attribute chooses among them. */
  pageLayout?: (scene: Scene, info: Info, frame: Frame) => unknown;
  /** In that arrangement, the tab that is open, and whether the maps are all of one size. */
  tab?: Tab;
  sideBySide = false;
  /** The size of the type, in pixels, which plots scale with. */
  em = 13;
  /** Values that the pointer has reached, and the solver perhaps not yet. */
  readonly held = new Map<string, number>();
  /** Points to mark on sliders, by parameter, and levels to mark on the chart. Replace them whole. */
  sliderNotes = new Map<string, Annotation>();
  chartNotes: Annotation[] = [];
  /** The latest edit that changed the run. */
  lastChange?: Edit;
  #parts = new Set<(minor: boolean) => void>();
  #drawnInFull = 0;
  /** The time that the last forecast was asked from, unless the run has changed since. */
  #forecastFrom?: number;
  /** Until the next load. Frames still arrive for a moment, and a forecast of one would take workers again. */
  #disposed = false;

  constructor(private readonly tell: (event: PlayerEvent, edit?: Edit) => void) {}

  get plotHeight(): number {
    return Math.round(14 * this.em);
  }

  /** Calls `part` whenever anything changes, until the returned function is called. */
  watch(part: (minor: boolean) => void): () => void {
    this.#parts.add(part);
    return () => this.#parts.delete(part);
  }

  redraw(): void {
    for (const part of this.#parts) part(false);
  }

  /** While playing, most frames are minor: the maps must follow them, but charts and numbers need not. */
  #drawFrame(): void {
    const minor = this.player.playing && performance.now() - this.#drawnInFull < CHART_MILLISECONDS;
    if (!minor) this.#drawnInFull = performance.now();
    for (const part of this.#parts) part(minor);
  }

  change(
    changes: Partial<
      Pick<Scene, "tool" | "toolsOpen" | "editing" | "fromStart" | "forecasting" | "tab" | "sideBySide">
    >,
  ): void {
    Object.assign(this, changes);
    if (changes.forecasting === false) this.forecaster.clear();
    if (changes.editing) {
      Scene.loadEditor().then(
        () => this.redraw(),
        () => {
          this.change({ editing: false });
          this.player.report(
            new Error("The editor could not be downloaded. Check the connection, and try again."),
          );
        },
      );
    }
    if (changes.forecasting && this.player.frame) this.forecaster.request();
    this.redraw();
  }

  valueOf(name: string): number {
    const index = this.player.info?.description.sliders.findIndex((slider) => slider.name === name) ?? -1;
    return this.held.get(name) ?? this.player.frame?.parameters[index] ?? Number.NaN;
  }

  /** A parameter that only the initial state uses can't act from now on. */
  #actsFromStart(name: string): boolean {
    const slider: Slider | undefined = this.player.info?.description.sliders.find(
      (slider) => slider.name === name,
    );
    return (this.fromStart || slider?.initial_only === true) && (this.player.frame?.goal ?? 0) > 0;
  }

  /** A slider is at `value`, in the middle of a gesture. */
  slide(name: string, value: number): void {
    const continues = this.held.has(name);
    this.held.set(name, value);
    if (!this.#actsFromStart(name)) this.player.drag(name, { kind: "set", name, value, continues });
    else {
      if (this.forecasting) this.forecaster.request({ name, value });
      this.redraw();
    }
  }

  /** The gesture has ended. */
  async release(name: string): Promise<void> {
    const value = this.held.get(name);
    if (value === undefined) return;
    await (this.#actsFromStart(name)
      ? this.player.attempt({ kind: "setFromStart", name, value })
      : this.player.settled());
    if (this.held.get(name) === value) this.held.delete(name);
    this.redraw();
  }

  /** Frees the run and its workers. */
  dispose(): void {
    this.#disposed = true;
    this.player.dispose();
    this.forecaster.dispose();
  }

  /** While the run plays, the forecast is renewed now and then. Otherwise it is always from the moment on show. */
  #updateForecast(): void {
    if (this.#disposed) return;
    const { frame, playing } = this.player;
    if (!this.forecasting || !frame || frame.goal > frame.t || frame.t === this.#forecastFrom) return;
    if (playing && this.#forecastFrom !== undefined) this.forecaster.renew();
    else {
      this.#forecastFrom = frame.t;
      this.forecaster.request();
    }
  }

  #happened(event: PlayerEvent, edit?: Edit): void {
    if (event === "load") {
      this.#disposed = false;
      this.forecaster.clear();
      this.held.clear();
      this.tools = new ToolSettings();
    }
    if (event === "load" || (edit && !["view", "pin", "unpin"].includes(edit.kind)))
      this.#forecastFrom = undefined;
    if (edit && !["view", "pin", "unpin", "seek", "halt"].includes(edit.kind)) this.lastChange = edit;
    if (event === "load" || event === "pause" || event === "frame") this.#updateForecast();
    // A frame follows every edit.
    if (event === "frame") this.#drawFrame();
    else if (event !== "edit") this.redraw();
    this.tell(event, edit);
  }
}
