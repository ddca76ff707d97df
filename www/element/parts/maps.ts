// Lays the maps out, side by side or one large, and asks the worker for pictures of the size that they get.
import { html, nothing, type PropertyDeclarations } from "lit";
import type { Frame, Info, Panel } from "../../generated/types";
import { choice, inputValue } from "../../ui/fields";
import { clamp, number, tick, withUnit } from "../../ui/format";
import { key } from "../../ui/plot";
import { define, Part } from "./part";
import "./map";
import { signoriniBorders } from "./profile";
import "./small-maps";
import "./towns";
import { mapTitle, panelTitle, panelUnit } from "./titles";

/** Below this width there is one map, and buttons to choose it. */
const SINGLE_BELOW = 500;
const NARROWEST = 150;
/** Pictures have at most this many pixels in all; the browser smooths the rest. */
const PIXELS = 420_000;
/** The width of the column of small maps, and the least height of each, in ems. */
const [SMALL_WIDTH, SMALL_HEIGHT] = [6.2, 5];

class Maps extends Part {
  static override properties: PropertyDeclarations = {
    large: { attribute: false },
    towns: { attribute: false },
    tallest: { attribute: false },
  };
  /** Whether to show one map, with small ones to switch to. */
  declare large?: boolean;
  /** Whether a country's map has the search for a town over it. */
  declare towns?: boolean;
  /** The most pixels that a map may be high; by default a share of the window. */
  declare tallest?: number;

  protected draw(info: Info, frame: Frame): unknown {
    const { player } = this.scene;
    const interval = info.bounds.length === 1;
    const single = this.width > 0 && this.width < SINGLE_BELOW && !interval;
    const painted = [...frame.panels.entries()].filter(([index]) => !interval || player.pictures[index]);
    const large = Boolean(this.large) && !single && !interval && !frame.pinned && painted.length > 1;
    const chosen = this.#chosen(info, frame);
    const panels = large ? painted.slice(chosen, chosen + 1) : painted;
    const small = large ? Math.round(SMALL_WIDTH * this.scene.em) : 0;
    // People leaving need room outside the map.
    const margin = info.description.signorini && !interval ? clamp(this.width * 0.042, 26, 46) : 0;
    const atEdge = [frame.panels[0], frame.panels.at(-1)].some((panel) =>
      signoriniBorders(frame).some(
        ({ compartment }) => compartment === panel?.compartment || panel?.key === "@composite",
      ),
    );
    const gap = Math.max(margin, 20);
    const taken = large ? small + gap + margin / 2 : single || atEdge ? 2 * (margin + 4) : 0;
    const [width, height] = this.#fit(info, panels.length, single, gap, Math.max(this.width - taken, 1));
    if (this.width) {
      const pixels = (info.description.axes.length ? 1 : 2) * PIXELS;
      const sharpness = Math.min(devicePixelRatio, Math.sqrt(pixels / (width * height * painted.length)));
      player.setDisplay({
        width: Math.round(width * sharpness),
        height: Math.round(height * sharpness),
        single,
      });
    }
    // Rows are as even as they can be: two and two, not three and one.
    const rows = Math.ceil(panels.length / Math.max(1, Math.floor((this.width + gap) / (width + gap))));
    const perRow = Math.ceil(panels.length / rows);
    const keys = player.view.maps?.length
      ? player.view.maps
      : info.description.compartments.map(({ name }) => name);
    const isTerse = keys.length > 3;
    const picker = choice(
      "Which map",
      keys.indexOf(frame.panels[0]?.key ?? ""),
      keys.map((key, k) => [k, isTerse && !key.startsWith("@") ? key : mapTitle(info, key)]),
      (pick) => player.setDisplay({ pick }),
    );
    return html`
      ${this.towns && info.atlas ? html`<epifield-towns .scene=${this.scene}></epifield-towns>` : nothing}
      ${single && keys.length > 1 ? picker : nothing}
      <div class="row ${single ? "single" : large ? "large" : ""}" .style=${`column-gap:${gap}px;width:100%;max-width:${small + perRow * (width + gap)}px;margin:auto`}>
        ${large ? html`<epifield-small-maps .scene=${this.scene} .chosen=${chosen} .style=${`width:${small}px;--small-height:${Math.max((height + 50) / painted.length, SMALL_HEIGHT * this.scene.em)}px`}></epifield-small-maps>` : nothing}
        ${panels.map(
          ([index, panel]) => html`<figure .style=${`width:${width}px`}>
            <figcaption ?hidden=${single && keys.length > 1 && !isTerse && !frame.pinned}>${this.#caption(info, panel)}</figcaption>
            <epifield-map .scene=${this.scene} .index=${index} .margin=${margin} .style=${`height:${height}px`}></epifield-map>
            ${this.#bar(info, panel)}
          </figure>`,
        )}
      </div>
      ${info.bounds.length === 3 ? this.#slice(info) : nothing}`;
  }

  /** The panel that is large: the one picked, or else the infected. */
  #chosen(info: Info, { panels }: Frame): number {
    const { pick } = this.scene.player.display;
    if (pick !== null && pick < panels.length) return pick;
    return Math.max(
      0,
      panels.findIndex(({ compartment }) => compartment === info.description.featured),
    );
  }

  /** The width and height of each map. */
  #fit(info: Info, count: number, single: boolean, gap: number, room: number): [number, number] {
    const [left, bottom, right, top] = info.window;
    const aspect = clamp((top - bottom) / (right - left), 0.12, 3);
    if (info.bounds.length === 1) {
      const columns = clamp(Math.floor((room + gap) / (0.8 * NARROWEST + gap)), 1, count);
      // The line plot above takes its share of `tallest`.
      const height = clamp(
        (this.tallest ?? Number.POSITIVE_INFINITY) - 20 * this.scene.em,
        5 * this.scene.em,
        11 * this.scene.em,
      );
      return [Math.floor((room + gap) / columns - gap), Math.round(height)];
    }
    const { presenting, guided } = this.scene;
    const tallest =
      this.tallest ??
      Math.max(200, innerHeight * (single ? (guided ? 0.32 : 0.46) : presenting ? 0.5 : 0.43));
    let best = 0;
    for (let columns = single ? 1 : count; columns >= 1; columns--) {
      const rows = single ? 1 : Math.ceil(count / columns);
      const across = (room - gap * (columns - 1)) / columns;
      const width = Math.min(
        across,
        Math.max((rows > 1 ? 1.35 * tallest - 35 * rows : tallest) / rows / aspect, NARROWEST),
      );
      // A short last row has to gain more.
      if (width > (count % columns ? 1.5 : 1.15) * best || best < NARROWEST * 0.9)
        best = Math.max(width, best);
    }
    return [Math.floor(best), Math.round(best * aspect)];
  }

  #caption(info: Info, panel: Panel): unknown {
    const layer = info.description.compartments[panel.compartment ?? -1];
    const error = this.scene.player.frame?.errors[panel.compartment ?? -1];
    const hasRoom = panel.role === "only" && typeof error !== "number";
    const symbol = layer && layer.label !== layer.name && hasRoom ? html`<var>${layer.name}</var>` : nothing;
    return html`<span class="tinted" .style=${`--tint:${layer && panel.role !== "difference" ? layer.color : "var(--ink)"}`}>${panelTitle(info, panel)}</span> ${symbol}
      ${typeof error === "number" ? html`<small class="error">error ${number(error, 2)}</small>` : nothing}`;
  }

  #bar(info: Info, panel: Panel): unknown {
    if (panel.key === "@composite" && panel.role !== "difference") {
      return html`<div class="legend">${info.description.compartments.map(({ color, label }) => key(color, label, "thick"))}</div>`;
    }
    const [low, high] = panel.range;
    const beyond = (panel.extremes[1] ?? 0) > high + 0.01 * (high - low) ? "+" : "";
    return html`<div class="bar" aria-hidden="true">
      <i .style=${`background:linear-gradient(to right,${panel.ramp})`}></i>
      <span>${tick(low)}</span><span>${panelUnit(info, panel)}${panel.log ? ", log scale" : nothing}</span><span>${tick(high)}${beyond}</span>
    </div>`;
  }

  #slice(info: Info): unknown {
    const { player } = this.scene;
    const names = ["x", "y", "z"] as const;
    const index = 3 - info.axes[0] - info.axes[1];
    const [axis, [low, high]] = [names[index] ?? "z", info.bounds[index] ?? [0, 1]];
    const cut = (next: number) =>
      player.changeView({
        slice: {
          axis: names[next] ?? "z",
          at: ((info.bounds[next]?.[0] ?? 0) + (info.bounds[next]?.[1] ?? 1)) / 2,
        },
      });
    const move = (event: Event) =>
      player.drag("view", {
        kind: "view",
        view: { ...player.view, slice: { axis, at: Number(inputValue(event)) } },
      });
    return html`<div class="slice">
      <span>Slice at</span>${choice(
        "Slice axis",
        index,
        names.map((name, k) => [k, name]),
        cut,
      )}
      <input type="range" aria-label="Slice position" min=${low} max=${high} step=${(high - low) / 100} .value=${String(info.depth)} .style=${`--share:${(info.depth - low) / (high - low)}`} @input=${move}>
      <output>${withUnit(number(info.depth), info.document.units?.length)}</output>
    </div>`;
  }
}

define("epifield-maps", Maps);
