// The app's own arrangement of the element's parts: one large map, what the run comes to, and a few controls.
import { html, nothing, type TemplateResult, unsafeCSS } from "lit";
import { plots } from "../../element/layout";
import { runNotes, setupNotes } from "../../element/parts/notes";
import type { Scene } from "../../element/scene";
import type { Frame, Info } from "../../generated/types";
import type { App } from "../app";
import text from "./sheet.css";
import { firstSliders } from "./tabs";

/** From this width of window, the charts are beside the map. */
const BESIDE_FROM = 1200;
/** A map that is lower than this share of its width needs the whole row. */
const LOWEST_BESIDE = 0.55;
/** The pixels that the header, the heading, the colour bar and the transport take from the window's height. */
const AROUND_THE_MAP = 290;

function layout(scene: Scene, info: Info, frame: Frame): TemplateResult {
  const interval = info.bounds.length === 1;
  const [left, bottom, right, top] = info.window;
  const oneMap = !frame.pinned && !scene.sideBySide;
  const beside =
    innerWidth >= BESIDE_FROM && (interval || (oneMap && top - bottom >= LOWEST_BESIDE * (right - left)));
  return html`<div class="page ${beside ? "beside" : ""}">
    <div class="stage">
      ${scene.toolsOpen ? html`<epifield-toolbar .scene=${scene}></epifield-toolbar>` : nothing}
      <div class="maps">
        ${interval ? html`<epifield-lines .scene=${scene}></epifield-lines>` : nothing}
        <epifield-maps .scene=${scene} .large=${oneMap} .tallest=${beside ? Math.max(320, innerHeight - AROUND_THE_MAP) : undefined}></epifield-maps>
        <epifield-transport .scene=${scene} .tools=${true}></epifield-transport>
        ${setupNotes(info)} ${runNotes(scene.player, frame)}
      </div>
      <div class="plots">${plots(scene, info, frame, { chart: true, border: true })}</div>
    </div>
    <div class="side">
      <epifield-sliders .scene=${scene} .only=${firstSliders(info)}></epifield-sliders>
      <epifield-tabs .scene=${scene}></epifield-tabs>
    </div>
  </div>`;
}

export function arrangePage({ element, scene }: App): void {
  const [root, sheet] = [element.shadowRoot, unsafeCSS(text).styleSheet];
  if (root && sheet) root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
  scene.pageLayout = layout;
}
