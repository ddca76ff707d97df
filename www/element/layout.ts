// Which parts an element shows, and in what order.
import { html, nothing, type TemplateResult } from "lit";
import type { Frame, Info } from "../generated/types";
import { clamp } from "../ui/format";
import { iconButton } from "../ui/icons";
import { measuresOf } from "./parts/bands";
import "./parts/comparison";
import "./parts/folds";
import "./parts/lines";
import "./parts/maps";
import { runNotes, setupNotes } from "./parts/notes";
import "./parts/observed";
import "./parts/probes";
import { signoriniBorders } from "./parts/profile";
import "./parts/sliders";
import "./parts/toolbar";
import "./parts/totals";
import "./parts/transport";
import type { Scene } from "./scene";

export const VIEWS = ["maps", "chart", "border", "transport", "tools", "settings"] as const;

export interface Layout {
  views: string[];
  /** The sliders to show; by default all, in a panel at the side. */
  controls?: string[];
}

export function alert(scene: Scene): TemplateResult | typeof nothing {
  const { player } = scene;
  const dismiss = () => {
    player.fault = undefined;
    scene.redraw();
  };
  const stop = () => {
    scene.forecaster.dispose();
    player.connection.stop();
  };
  if (player.connection.stuck)
    return html`<div class="alert calm" role="status"><span>The solver is taking a long time.</span><button type="button" @click=${stop}>Stop it</button></div>`;
  return player.fault
    ? html`<div class="alert" role="alert"><span>${player.fault.message}</span>${iconButton("close", "Dismiss", dismiss)}</div>`
    : nothing;
}

interface Plots {
  chart: boolean;
  border: boolean;
  /** The chart's own heading and height, where they aren't the usual ones. */
  heading?: (scene: Scene, info: Info, frame: Frame) => unknown;
  height?: number;
}

/** The charts that a run has, with those of the tools. */
export function plots(scene: Scene, info: Info, frame: Frame, shown: Plots): TemplateResult {
  const interval = info.bounds.length === 1;
  return html`
    ${frame.pinned ? html`<epifield-comparison .scene=${scene}></epifield-comparison>` : nothing}
    ${shown.chart ? html`<epifield-totals .scene=${scene} .heading=${shown.heading} .height=${shown.height}></epifield-totals>` : nothing}
    ${shown.chart && info.document.observed?.length ? html`<epifield-observed .scene=${scene}></epifield-observed>` : nothing}
    ${shown.border && !interval && signoriniBorders(frame).length ? html`<epifield-profile .scene=${scene}></epifield-profile>` : nothing}
    ${!interval && scene.player.view.section ? html`<epifield-lines .scene=${scene}></epifield-lines>` : nothing}
    ${frame.probes.length ? html`<epifield-probes .scene=${scene}></epifield-probes>` : nothing}`;
}

/** From this width of window, a presentation has its charts beside the map. */
const PRESENT_BESIDE_FROM = 900;

/** The heights in pixels at which a presentation fits the screen. The figures are what the other parts take, in ems. */
function slideHeights(scene: Scene, info: Info, frame: Frame, shown: Plots, sliders: number) {
  const border = shown.border && info.bounds.length > 1 && signoriniBorders(frame).length > 0;
  if (!scene.presenting || innerWidth < PRESENT_BESIDE_FROM || !(shown.chart || border || frame.pinned))
    return undefined;
  const left = (taken: number) =>
    Math.round(clamp(innerHeight - taken * scene.em, 8 * scene.em, 30 * scene.em));
  const extras = [info.atlas, info.bounds.length === 3, info.document.view?.jumps?.length].filter(
    Boolean,
  ).length;
  return {
    map: left(13 + 3.8 * extras + 4.2 * Math.ceil(sliders / 2)),
    chart: left(12 + 2 * measuresOf(frame).length + (frame.pinned ? 14 : 0) + (border ? 16 : 0)),
  };
}

export function layout(scene: Scene, info: Info, frame: Frame, { views, controls }: Layout): unknown {
  const shows = (view: (typeof VIEWS)[number]) => views.includes(view);
  if (scene.pageLayout && !controls && !scene.editing && VIEWS.every(shows))
    return scene.pageLayout(scene, info, frame);
  const interval = info.bounds.length === 1;
  const lines = html`<epifield-lines .scene=${scene}></epifield-lines>`;
  const sliders = html`<epifield-sliders .scene=${scene} .only=${controls}></epifield-sliders>`;
  const transport = shows("transport")
    ? html`<epifield-transport .scene=${scene} .tools=${shows("tools")}></epifield-transport>`
    : nothing;
  const docked = scene.guided && controls && shows("transport");
  const shown = { chart: shows("chart"), border: shows("border") };
  const slide = shows("maps") ? slideHeights(scene, info, frame, shown, controls?.length ?? 0) : undefined;
  return html`<div class="layout ${controls ? "plain" : "panelled"} ${scene.editing ? "editing" : ""} ${slide ? "slide" : ""}">
    <div class="stage">
      ${scene.toolsOpen ? html`<epifield-toolbar .scene=${scene}></epifield-toolbar>` : nothing}
      ${shows("maps") ? html`${interval ? lines : nothing}<epifield-maps .scene=${scene} .towns=${shows("tools")} .large=${Boolean(slide)} .tallest=${slide?.map}></epifield-maps>` : nothing}
      ${docked ? html`<div class="dock">${transport}${sliders}</div>` : transport}
      ${controls && !info.atlas ? nothing : setupNotes(info)}
      ${controls && !docked ? sliders : nothing}
      ${runNotes(scene.player, frame)}
      <div class="plots">${plots(scene, info, frame, { ...shown, height: slide?.chart })}</div>
      ${scene.editing && !controls ? sliders : nothing}
    </div>
    <div class="panel">
      ${scene.editing && customElements.get("epifield-editor") ? html`<epifield-editor .scene=${scene}></epifield-editor>` : nothing}
      ${controls || scene.editing ? nothing : sliders}
      ${shows("settings") && !scene.editing ? html`<epifield-folds .scene=${scene}></epifield-folds>` : nothing}
    </div>
  </div>`;
}
