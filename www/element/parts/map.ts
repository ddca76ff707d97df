// One map: its picture, what is drawn over it, and the pointer and keys on it.
import { html, nothing, type PropertyDeclarations, svg } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Pixels } from "../../engine/simulators";
import type { Frame, Info, Panel } from "../../generated/types";
import { follow } from "../../ui/drag";
import { clamp, number, withUnit } from "../../ui/format";
import { iconButton } from "../../ui/icons";
import { type Point, Projection } from "../../ui/projection";
import { clock, timeWord } from "../time";
import { begin } from "../tools/begin";
import type { Gesture } from "../tools/gesture";
import { zoom } from "../tools/navigate";
import { pinch } from "../tools/pinch";
import { Crossings } from "./crossings";
import { define, Part } from "./part";
import { panelTitle, panelUnit, summary } from "./titles";

const KEY_MOVES: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const KEY_STEPS_ACROSS = 40;

/** A mesh's coasts and districts. */
function outlines({ curves, districts }: Info, map: Projection): unknown {
  const rings = (all: Point[][]) => all.map((ring) => `${map.path(ring)}Z`).join("");
  return svg`<path class="districts" d=${rings(districts.length > 1 ? districts.flatMap(({ rings }) => rings) : [])}></path>
    <path class="coast" d=${rings(curves.filter(({ closed }) => closed).map(({ points }) => points))}></path>`;
}

function degrees([longitude, latitude]: Point): string {
  return `${Math.abs(latitude).toFixed(2)}° ${latitude < 0 ? "S" : "N"}, ${Math.abs(longitude).toFixed(2)}° ${longitude < 0 ? "W" : "E"}`;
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
      <div class="surface ${grabs ? `grabs ${tool ?? "pan"}` : ""} ${info.description.axes.length && flat ? "framed" : ""}" tabindex="0" role="application" aria-roledescription="map"
        aria-label=${`${this.#spoken.text} Arrow keys move a cursor.`}
        @pointerdown=${this.#down} @pointermove=${(event: PointerEvent) => this.#point(this.#at(event))} @pointerleave=${(event: PointerEvent) => event.pointerType === "touch" || this.#leave()}
        @blur=${this.#leave} @keydown=${this.#press} @wheel=${{ handleEvent: this.#wheel, passive: false }} @touchstart=${pinch(player, () => this.#end(true))}>
        <canvas class="picture" data-map=${panel.key} data-role=${panel.role}></canvas>
        <canvas class="crossings" ?hidden=${!flat}></canvas>
        ${flat && this.width ? this.#overlay(info, frame, panel) : nothing}
      </div>
      ${
        zoomable && flat && this.parentElement?.matches(":last-of-type")
          ? html`<div class="zoom ${player.view.window || !info.description.axes.length ? "shown" : ""}">
              ${iconButton("plus", "Zoom in", () => zoom(player, info, 0.6))}${iconButton("minus", "Zoom out", () => zoom(player, info, 1 / 0.6), !player.view.window)}
            </div>`
          : nothing
      }`;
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
        ${guard([info, map.width, map.height], () => outlines(info, map))}
        ${svg`<path class="halo" d=${strokes}></path><path class="stroke" d=${strokes}></path>`}
        ${this.#gesture?.sketch?.(map)} ${probes}
        ${cursor ? svg`<circle class="cursor" cx=${cursor[0]} cy=${cursor[1]} r=${brush ? map.length(brush) : 4}></circle>` : nothing}
      </svg>
      ${this.parentElement?.matches(":first-of-type") ? this.#scaleNote(info, map) : nothing}
      ${cursor && this.#pointing && !this.#gesture ? this.#readout(info, frame, cursor, map) : nothing}`;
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

  #readout(info: Info, frame: Frame, [x, y]: Point, map: Projection): unknown {
    const hover = this.scene.player.display.hover ?? [0, 0];
    if (frame.panels.every((panel) => panel.hover === null)) return nothing;
    const names = info.axes.map((axis) => "xyz"[axis]);
    const position =
      info.bounds.length === 1
        ? `x ${number(hover[0])}, ${timeWord(info).toLowerCase()} ${clock(info, frame.t)}`
        : withUnit(
            `${names[0]} ${number(hover[0])}, ${names[1]} ${number(hover[1])}`,
            info.document.units?.length,
          );
    const side = `${x > map.width / 2 ? `right:${map.width - x + 14}` : `left:${x + 14}`}px;${y > map.height / 2 ? `bottom:${map.height - y + 10}` : `top:${y + 10}`}px`;
    return html`<div class="readout" role="status" .style=${side}>
      <small>${frame.degrees ? degrees(frame.degrees) : position}</small>
      ${frame.panels.map((panel) => html`<div><span>${panelTitle(info, panel)}</span><b>${number(panel.hover)}</b></div>`)}
      <small>${frame.panels[0] && panelUnit(info, frame.panels[0])}</small>
    </div>`;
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

  #point(point: Point): void {
    this.#pointing = true;
    this.#gesture?.move(point);
    this.scene.player.setDisplay({ hover: point });
    this.requestUpdate();
  }

  #leave(): void {
    if (this.#gesture) return;
    this.#pointing = false;
    this.scene.player.setDisplay({ hover: null });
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
    const stride = (event.shiftKey ? 5 : 1) / KEY_STEPS_ACROSS;
    if (move)
      this.#point([
        clamp(x + move[0] * stride * (right - left), left, right),
        clamp(y + move[1] * stride * (top - bottom), bottom, top),
      ]);
    else if (event.key === "Escape" && this.#gesture) this.#end(true);
    else if (event.key !== "Enter" && event.key !== " ") return;
    else if (this.#gesture) this.#end(false);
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
