// The app's own arrangement of the element's parts: one large map, what the run comes to, and a few controls.
import { html, nothing, type TemplateResult, unsafeCSS } from "lit";
import { plots } from "../../element/layout";
import { runNotes, setupNotes } from "../../element/parts/notes";
import { signoriniBorders } from "../../element/parts/profile";
import type { Scene } from "../../element/scene";
import type { Frame, Info } from "../../generated/types";
import { clamp } from "../../ui/format";
import type { App } from "../app";
import { chartOptions } from "./chart-options";
import "./figures";
import "./measures";
import { Outlook } from "./outlook";
import text from "./sheet.css";
import { firstSliders } from "./tabs";

/** From this width of window, the charts are beside the map. */
const BESIDE_FROM = 1200;
/** A map that is lower than this share of its width needs the whole row. */
const LOWEST_BESIDE = 0.55;
/** The pixels that the header, the heading, the colour bar and the transport take from the window's height. */
const AROUND_THE_MAP = 290;
/** The same for the search for a town, and the credit. */
const AROUND_A_COUNTRY = 70;
/** Below this width the page is one column, and this many pixels are kept for the figures and the first slider too. */
const [ONE_COLUMN_BELOW, AROUND_IN_A_COLUMN] = [960, 465];

function layout(scene: Scene, info: Info, frame: Frame, outlook: Outlook): TemplateResult {
  const interval = info.bounds.length === 1;
  const [left, bottom, right, top] = info.window;
  const oneMap = !frame.pinned && !scene.sideBySide;
  const beside =
    innerWidth >= BESIDE_FROM && (interval || (oneMap && top - bottom >= LOWEST_BESIDE * (right - left)));
  const tallest = Math.max(320, innerHeight - AROUND_THE_MAP - (info.atlas ? AROUND_A_COUNTRY : 0));
  const sharesScreen = innerWidth < ONE_COLUMN_BELOW && !info.atlas && !interval;
  const aboveSlider = sharesScreen
    ? clamp(innerHeight - AROUND_IN_A_COLUMN, 230, 0.46 * innerHeight)
    : undefined;
  const alone = (interval || signoriniBorders(frame).length === 0) && !info.document.observed?.length;
  const height = beside
    ? Math.round(clamp(tallest * (alone ? 0.5 : 0.3), 13 * scene.em, 24 * scene.em))
    : undefined;
  return html`<div class="page ${beside ? "beside" : ""}">
    <div class="stage">
      ${scene.toolsOpen ? html`<epifield-toolbar .scene=${scene}></epifield-toolbar>` : nothing}
      <div class="maps">
        ${interval ? html`<epifield-lines .scene=${scene}></epifield-lines>` : nothing}
        <epifield-maps .scene=${scene} .towns=${true} .large=${oneMap} .tallest=${beside ? tallest : aboveSlider}></epifield-maps>
        <epifield-transport .scene=${scene} .tools=${true}></epifield-transport>
        ${setupNotes(info)} ${runNotes(scene.player, frame)}
      </div>
      <div class="plots">
        <epifield-figures .scene=${scene} .outlook=${outlook}></epifield-figures>
        ${plots(scene, info, frame, { chart: true, border: true, heading: chartOptions, height })}
      </div>
    </div>
    <div class="side">
      <epifield-sliders .scene=${scene} .only=${firstSliders(info)}></epifield-sliders>
      <epifield-measures .scene=${scene}></epifield-measures>
      <epifield-tabs .scene=${scene}></epifield-tabs>
    </div>
  </div>`;
}

export function arrangePage({ element, scene }: App): void {
  const [root, sheet] = [element.shadowRoot, unsafeCSS(text).styleSheet];
  if (root && sheet) root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
  const outlook = new Outlook();
  scene.watch(() => outlook.follow(scene));
  scene.pageLayout = (scene, info, frame) => layout(scene, info, frame, outlook);
}
