// One map: its picture, what is drawn over it, and the pointer and keys on it.
import { html, nothing, type PropertyDeclarations, svg } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Pixels } from "../../engine/simulators";
import type { Frame, Info, Panel, Town } from "../../generated/types";
import { follow } from "../../ui/drag";
import { clamp, number, withUnit } from "../../ui/format";
import { iconButton } from "../../ui/icons";
import { type Point, Projection } from "../../ui/projection";
import { timeWord } from "../time";
import { begin } from "../tools/begin";
import type { Gesture } from "../tools/gesture";
import { canZoomOut, zoom } from "../tools/navigate";
import { pinch } from "../tools/pinch";
import { NAME_SIZE, outlines, type TownLabel, townAt, townLabels } from "./atlas";
import { discs } from "./bands";
import { Crossings } from "./crossings";
import { define, Part } from "./part";
import { readout } from "./readout";
import { isLive, summary } from "./titles";
import { startIn } from "./towns";

const KEY_MOVES: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const KEY_STEPS_ACROSS = 40;

/** A press that moves further than this many pixels is no tap. */
const TAP_PIXELS = 6;

/** A mesh's coasts and districts, and a country's towns. */
function geography(info: Info, map: Projection): unknown {
  const { districts, frontiers, coast } = outlines(info, map);
  const label = ({ town, dot: [x, y], at, anchor }: TownLabel) =>
    svg`<g class="town ${town === info.origin ? "origin" : ""}"><circle cx=${x} cy=${y} r=${town === info.origin ? 5 : 2.2}></circle>
      <text x=${at[0]} y=${at[1]} dy="0.35em" font-size=${NAME_SIZE} text-anchor=${anchor}>${town.name}</text></g>`;
  return svg`<path class="districts" d=${districts}></path><path class="frontiers" d=${frontiers}></path>
    <path class="coast" d=${coast}></path>${townLabels(info, map).map(label)}`;
}

class MapView extends Part {
  static override properties: PropertyDeclarations = {
    index: { attribute: false },
    margin: { attribute: false },
  };
  declare index: number;
  declare margin: number;
  #crossings = new Crossings();
  #painted?: Pixels;
  #gesture?: Gesture;
  /** Whether the pointer, or the keyboard's cursor, is on this map. */
  #pointing = false;
  #pressedAt: Point = [0, 0];
  #spoken = { at: 0, text: "" };

  #projection(info: Info): Projection {
    return new Projection(info.window, this.width, Number.parseFloat(this.style.height));
  }

  protected draw(info: Info, frame: Frame): unknown {
    const panel = frame.panels[this.index];
    if (!panel) return nothing;
    const { player, tool } = this.scene;
    const [flat, zoomable] = [typeof player.view.surface !== "number", info.bounds.length === 2];
    const grabs = tool !== undefined || !flat || Boolean(player.view.window);
    // A label that changed with every frame couldn't be listened to.
    if (!player.playing || performance.now() - this.#spoken.at > 2000)
      this.#spoken = { at: performance.now(), text: summary(info, frame, panel) };
    return html`
      <div class="surface ${grabs ? `grabs ${tool ?? "pan"}` : ""} ${(info.description.axes.length || info.atlas) && flat ? "framed" : ""} ${frame.town && !tool ? "on-town" : ""}" tabindex="0" role="application" aria-roledescription="map"
        aria-label=${`${this.#spoken.text} Arrow keys move a cursor.${info.atlas ? " Space starts the outbreak in the town there." : ""}`}
        @pointerdown=${this.#down} @click=${this.#tap} @pointermove=${(event: PointerEvent) => this.#point(this.#at(event))} @pointerleave=${(event: PointerEvent) => event.pointerType === "touch" || this.#leave()}
        @blur=${this.#leave} @keydown=${this.#press} @wheel=${{ handleEvent: this.#wheel, passive: false }} @touchstart=${pinch(player, () => this.#end(true))}>
        ${flat && info.atlas && this.width ? guard([info, this.width, this.style.height], () => this.#around(info)) : nothing}
        <canvas class="picture" data-map=${panel.key} data-role=${panel.role}></canvas>
        <canvas class="crossings" ?hidden=${!flat}></canvas>
        ${flat && this.width ? this.#overlay(info, frame, panel) : nothing}
      </div>
      ${
        zoomable && flat && this.parentElement?.matches(":last-of-type")
          ? html`<div class="zoom ${player.view.window || !info.description.axes.length ? "shown" : ""}">
              ${iconButton("plus", "Zoom in", () => zoom(player, info, 0.6))}${iconButton("minus", "Zoom out", () => zoom(player, info, 1 / 0.6), !canZoomOut(info))}
            </div>`
          : nothing
      }`;
  }

  #around(info: Info): unknown {
    return html`<svg class="around" aria-hidden="true"><path d=${outlines(info, this.#projection(info)).around}></path></svg>`;
  }

  #overlay(info: Info, frame: Frame, panel: Panel): unknown {
    const { view, display } = this.scene.player;
    const map = this.#projection(info);
    const interval = info.bounds.length === 1;
    const reach = Math.max(map.width, map.height) / 17;
    const arrows = panel.arrows.map(([x, y, u, v]) => {
      const scale = reach / Math.sqrt(Math.hypot(u, v));
      const [[px, py], dx, dy] = [map.pixel([x, y]), u * scale, -v * scale];
      return `M${px - dx / 2} ${py - dy / 2}l${dx} ${dy}m${-0.35 * dx + 0.22 * dy} ${-0.35 * dy - 0.22 * dx}L${px + dx / 2} ${py + dy / 2}l${-0.35 * dx - 0.22 * dy} ${-0.35 * dy + 0.22 * dx}`;
    });
    const strokes = [arrows.join(""), view.section && !interval ? map.path(view.section) : ""].join("");
    const probes = frame.probes.map(({ point }, k) => {
      const [x, y] = interval
        ? [map.pixel([point[0] ?? 0, 0])[0], 12]
        : map.pixel([point[info.axes[0]] ?? 0, point[info.axes[1]] ?? 0]);
      return svg`<circle class="probe" cx=${x} cy=${y} r="9"></circle><text class="probe" x=${x} y=${y} dy="0.35em">${k + 1}</text>`;
    });
    const cursor = display.hover && map.pixel(display.hover);
    const brush = this.#pointing ? this.scene.tools.radius(this.scene.tool, info) : undefined;
    return html`
      <svg class="overlay" width=${map.width} height=${map.height} aria-hidden="true">
        ${info.bounds.length === 2 && isLive(panel) ? discs(frame, map) : nothing}
        ${guard([info, map.width, map.height], () => geography(info, map))}
        ${svg`<path class="halo" d=${strokes}></path><path class="stroke" d=${strokes}></path>`}
        ${this.#gesture?.sketch?.(map)} ${probes}
        ${cursor ? svg`<circle class="cursor" cx=${cursor[0]} cy=${cursor[1]} r=${brush ? map.length(brush) : 4}></circle>` : nothing}
      </svg>
      ${this.parentElement?.matches(":first-of-type") ? this.#scaleNote(info, map) : nothing}
      ${display.hover && this.#pointing && !this.#gesture ? readout(info, frame, display.hover, map) : nothing}`;
  }

  #scaleNote(info: Info, map: Projection): unknown {
    if (info.bounds.length === 1)
      return html`<span class="scale">↑ ${timeWord(info).toLowerCase()} 0 to ${number(this.scene.player.end)}</span>`;
    const length = map.roundLength();
    const unit = info.document.units?.length;
    return unit
      ? html`<span class="scale ruled" .style=${`width:${map.length(length)}px`}>${withUnit(number(length), unit)}</span>`
      : nothing;
  }

  protected override updated(): void {
    this.follow();
  }

  protected override follow(): void {
    const { info, frame, pictures } = this.scene.player;
    const [picture, crossings] = this.querySelectorAll("canvas");
    const [pixels, panel] = [pictures[this.index], frame?.panels[this.index]];
    if (!picture || !crossings || !info || !frame || !panel) return;
    if (pixels && pixels !== this.#painted) {
      const image = new ImageData(new Uint8ClampedArray(pixels[0].buffer), pixels[1]);
      if (picture.width !== image.width || picture.height !== image.height)
        [picture.width, picture.height] = [image.width, image.height];
      picture.getContext("2d")?.putImageData(image, 0, 0);
      this.#painted = pixels;
    }
    if (this.width && !crossings.hidden)
      this.#crossings.draw(crossings, this.scene.player, panel, this.#projection(info), this.margin + 4);
  }

  #at(event: MouseEvent): Point {
    const { left, top } = this.getBoundingClientRect();
    const { info } = this.scene.player;
    return info ? this.#projection(info).point([event.clientX - left, event.clientY - top]) : [0, 0];
  }

  /** The town at a point, unless a tool has the pointer. */
  #town(point: Point): Town | undefined {
    const { info, view } = this.scene.player;
    const free = info?.atlas && !this.scene.tool && typeof view.surface !== "number";
    return free ? townAt(info, this.#projection(info), point) : undefined;
  }

  #tap(event: MouseEvent): void {
    const [x, y] = this.#pressedAt;
    const town = this.#town(this.#at(event));
    if (!town || Math.hypot(event.clientX - x, event.clientY - y) > TAP_PIXELS) return;
    // The figures would hide the start of the outbreak.
    this.#leave();
    startIn(this.scene.player, town);
  }

  #point(point: Point): void {
    this.#pointing = true;
    this.#gesture?.move(point);
    this.scene.player.setDisplay({ hover: point, town: this.#town(point)?.index });
    this.requestUpdate();
  }

  #leave(): void {
    if (this.#gesture) return;
    this.#pointing = false;
    this.scene.player.setDisplay({ hover: null, town: undefined });
  }

  #begin(point: Point): void {
    const { info } = this.scene.player;
    this.#gesture = info && begin(this.scene, info, point, this.#projection(info));
    this.#point(point);
  }

  #end(cancelled: boolean): void {
    if (!cancelled) this.#gesture?.end();
    this.#gesture = undefined;
    this.requestUpdate();
  }

  #down(event: PointerEvent): void {
    if (event.button !== 0 || !event.isPrimary) return;
    this.#pressedAt = [event.clientX, event.clientY];
    this.#begin(this.#at(event));
    if (this.#gesture) follow(event, { move() {}, end: (_, cancelled) => this.#end(cancelled) });
  }

  /** Space taps at the cursor; Enter puts the pen down, and lifts it again. */
  #press(event: KeyboardEvent): void {
    const { info, display } = this.scene.player;
    if (!info) return;
    const [left, bottom, right, top] = info.window;
    const [x, y] = display.hover ?? [(left + right) / 2, (bottom + top) / 2];
    const move = KEY_MOVES[event.key];
    const town = this.#town([x, y]);
    const stride = (event.shiftKey ? 5 : 1) / KEY_STEPS_ACROSS;
    if (move)
      this.#point([
        clamp(x + move[0] * stride * (right - left), left, right),
        clamp(y + move[1] * stride * (top - bottom), bottom, top),
      ]);
    else if (event.key === "Escape" && this.#gesture) this.#end(true);
    else if (event.key !== "Enter" && event.key !== " ") return;
    else if (this.#gesture) this.#end(false);
    else if (town && event.key === " ") startIn(this.scene.player, town);
    else {
      this.#begin([x, y]);
      if (event.key === " ") this.#end(false);
    }
    event.preventDefault();
  }

  /** Only a pinch, or the wheel with Ctrl held, zooms. The plain wheel is the page's. */
  #wheel = (event: WheelEvent): void => {
    const { player } = this.scene;
    if (!event.ctrlKey || player.info?.bounds.length !== 2) return;
    event.preventDefault();
    zoom(player, player.info, Math.exp(clamp(event.deltaY / 100, -0.4, 0.4)), this.#at(event));
  };
}

define("epifield-map", MapView);
