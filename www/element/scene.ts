// What an element's parts share: the player, and the choices that belong to this viewer, not the scenario.
import type { Edit, Slider } from "../generated/types";
import { Forecaster } from "./forecaster";
import { type Happening, Player } from "./player";
import { type ToolName, ToolSettings } from "./tools/settings";

const CHART_MILLISECONDS = 75;

export interface Annotation {
  value: number;
  label: string;
}

export class Scene {
  /** Defines `<epifield-editor>`. Each entry point sets this, since the element imports no feature. */
  static loadEditor: () => Promise<unknown>;

  readonly player = new Player((happening, edit) => this.#happened(happening, edit));
  readonly forecaster = new Forecaster(this.player, () => this.player.playing || this.redraw());
  readonly tools = new ToolSettings();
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
  /** The size of the type, in pixels, which plots scale with. */
  em = 13;
  /** Values that the pointer has reached, and the solver perhaps not yet. */
  readonly held = new Map<string, number>();
  /** Points to mark on sliders, by parameter, and levels to mark on the chart. Replace them whole. */
  sliderNotes = new Map<string, Annotation>();
  chartNotes: Annotation[] = [];
  #parts = new Set<(minor: boolean) => void>();
  #drawnInFull = 0;

  constructor(private readonly tell: (happening: Happening, edit?: Edit) => void) {}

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
    const interval = (this.player.strained && this.held.size > 0 ? 2 : 1) * CHART_MILLISECONDS;
    const minor = this.player.playing && performance.now() - this.#drawnInFull < interval;
    if (!minor) this.#drawnInFull = performance.now();
    for (const part of this.#parts) part(minor);
  }

  change(
    changes: Partial<Pick<Scene, "tool" | "toolsOpen" | "editing" | "fromStart" | "forecasting">>,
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
    if (changes.forecasting || changes.editing || changes.toolsOpen) {
      const forecast = () => this.forecasting && this.player.frame && this.forecaster.request();
      this.player.upgrade().then(forecast, (thrown) => this.player.report(thrown));
    }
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

  #happened(happening: Happening, edit?: Edit): void {
    const { frame, playing } = this.player;
    if (happening === "load") {
      this.forecaster.clear();
      this.held.clear();
    }
    if (this.forecasting && frame) {
      const changesRun =
        happening === "sent" && edit && !["view", "pin", "unpin", "halt"].includes(edit.kind);
      if (happening === "load" || happening === "pause" || changesRun) this.forecaster.request();
      else if (happening === "frame" && playing) this.forecaster.renew();
    }
    if (happening === "sent") return;
    // A frame follows every edit.
    if (happening === "frame") this.#drawFrame();
    else if (happening !== "edit") this.redraw();
    this.tell(happening, edit);
  }
}
