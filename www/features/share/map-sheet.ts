// The maps with their titles, scales and border, on one canvas: a still, or a frame of a film.

import { NAME_SIZE, outlines, townLabels } from "../../element/parts/atlas";
import { panelTitle, panelUnit } from "../../element/parts/titles";
import { clock, timeWord } from "../../element/time";
import type { Shown } from "../../engine/simulators";
import type { Display, Frame, Info, Panel } from "../../generated/types";
import { clamp, number, tick, withUnit } from "../../ui/format";
import { Projection } from "../../ui/projection";
import { EDGE, FONT, INK, MUTED, OPEN, PAPER, RULE } from "./print";

/** Lengths are in the units of a sheet this wide. */
const WIDTH = 960;
const [MARGIN, GAP, HEAD, CAPTION, BAR, TALLEST] = [28, 28, 62, 26, 52, 520];
const MOST_COLUMNS = 4;

export class MapSheet {
  readonly canvas = document.createElement("canvas");
  /** What to ask the solver for. */
  readonly display: Display;
  readonly context: CanvasRenderingContext2D;
  readonly #map: Projection;
  readonly #columns: number;

  /** It is `pixels` wide, with room for the maps that `shown` has. */
  constructor(
    private readonly info: Info,
    shown: Pick<Shown, "bitmaps">,
    pixels: number,
  ) {
    const [count, scale] = [Math.max(shown.bitmaps.filter(Boolean).length, 1), pixels / WIDTH];
    const rows = Math.ceil(count / MOST_COLUMNS);
    this.#columns = Math.ceil(count / rows);
    const [left, bottom, right, top] = info.window;
    const aspect = info.bounds.length === 1 ? 0.62 : clamp((top - bottom) / (right - left), 0.12, 3);
    const width = Math.min((WIDTH - 2 * MARGIN + GAP) / this.#columns - GAP, TALLEST / aspect);
    this.#map = new Projection(info.window, width, width * aspect);
    const height = HEAD + rows * (CAPTION + this.#map.height + BAR);
    // Video encoders need even sizes.
    [this.canvas.width, this.canvas.height] = [pixels, 2 * Math.ceil((height * scale) / 2)];
    this.context = this.canvas.getContext("2d", { willReadFrequently: true }) as CanvasRenderingContext2D;
    this.context.scale(scale, scale);
    const [across, up] = [width, this.#map.height].map((length) => Math.round(length * scale)) as [
      number,
      number,
    ];
    this.display = { width: across, height: up, dark: false, single: false, pick: null, hover: null };
  }

  /** Draws a frame, and frees its bitmaps. */
  draw({ frame, bitmaps }: Shown): void {
    const { context, info } = this;
    context.fillStyle = PAPER;
    context.fillRect(0, 0, WIDTH, 1e4);
    this.#text(info.document.title ?? "", MARGIN, 42, { size: 22, color: INK, room: WIDTH - 240 });
    this.#text(`${timeWord(info)} ${clock(info, frame.t)}`, WIDTH - MARGIN, 42, {
      size: 17,
      color: INK,
      align: "right",
    });
    if (info.atlas)
      this.#text("Data: GeoNames (CC BY 4.0), Natural Earth", WIDTH - MARGIN, 58, {
        size: 10,
        align: "right",
      });
    const { width, height } = this.#map;
    const left = (WIDTH + GAP - this.#columns * (width + GAP)) / 2;
    const pictured = frame.panels.flatMap((panel, k) => (bitmaps[k] ? [{ panel, bitmap: bitmaps[k] }] : []));
    for (const [k, { panel, bitmap }] of pictured.entries()) {
      const [column, row] = [k % this.#columns, Math.floor(k / this.#columns)];
      context.save();
      context.translate(left + column * (width + GAP), HEAD + CAPTION + row * (CAPTION + height + BAR));
      this.#text(panelTitle(info, panel), 0, -9, { size: 15, color: INK, room: width });
      const flat = typeof info.document.view?.surface !== "number";
      if (flat) this.#clipped(() => this.#around());
      context.drawImage(bitmap, 0, 0, width, height);
      bitmap.close();
      if (flat) this.#clipped(() => this.#geography());
      if (flat) this.#overlay(frame, panel, k === 0);
      this.#bar(panel);
      context.restore();
    }
  }

  #text(
    text: string,
    x: number,
    y: number,
    { size = 12, color = MUTED, align = "left", room = WIDTH } = {},
  ): void {
    const font = `${size > 12 ? 600 : 400} ${size}px ${FONT}`;
    Object.assign(this.context, { font, fillStyle: color, textAlign: align });
    this.context.fillText(text, x, y, room);
  }

  #stroke(path: string, color: string, thickness: number): void {
    Object.assign(this.context, { strokeStyle: color, lineWidth: thickness });
    this.context.stroke(new Path2D(path));
  }

  #clipped(draw: () => void): void {
    this.context.save();
    this.context.clip(new Path2D(`M0 0H${this.#map.width}V${this.#map.height}H0Z`));
    draw();
    this.context.restore();
  }

  #around(): void {
    const { around } = outlines(this.info, this.#map);
    this.context.fillStyle = RULE;
    this.context.fill(new Path2D(around));
    this.#stroke(around, PAPER, 1);
  }

  #geography(): void {
    const { context, info } = this;
    const { districts, frontiers, coast } = outlines(info, this.#map);
    context.lineJoin = "round";
    this.#stroke(districts, "#0003", 0.6);
    this.#stroke(frontiers + coast, EDGE, 1);
    for (const { town, dot, at, anchor } of townLabels(info, this.#map)) {
      Object.assign(context, {
        font: `${NAME_SIZE}px ${FONT}`,
        textAlign: anchor,
        strokeStyle: "#fffb",
        lineWidth: 3,
      });
      context.strokeText(town.name, at[0], at[1] + 4);
      this.#text(town.name, at[0], at[1] + 4, { size: NAME_SIZE, color: INK, align: anchor });
      context.fill(new Path2D(`M${dot[0] - 2} ${dot[1]}a2 2 0 1 0 4 0a2 2 0 1 0-4 0`));
    }
  }

  #overlay(frame: Frame, panel: Panel, first: boolean): void {
    const { info, context } = this;
    const { width, height } = this.#map;
    if (info.description.axes.length) this.#stroke(`M0 0H${width}V${height}H0Z`, RULE, 1);
    if (info.bounds.length === 1) {
      const [low, high] = info.bounds[0] ?? [];
      const across = withUnit(`→ ${number(low)} to ${number(high)}`, info.document.units?.length);
      this.#text(
        `↑ ${timeWord(info).toLowerCase()} 0 to ${number(info.document.time.end)}   ${across}`,
        8,
        18,
      );
      return;
    }
    if (panel.role === "only" || panel.role === "current") this.#border(frame, panel);
    const [unit, length] = [info.document.units?.length, this.#map.roundLength()];
    if (!first || !unit) return;
    const span = this.#map.length(length);
    context.fillStyle = "#fffd";
    context.fillRect(8, height - 26, span, 18);
    this.#stroke(`M8 ${height - 8}h${span}`, INK, 1.5);
    this.#text(withUnit(number(length), unit), 8 + span / 2, height - 13, { color: INK, align: "center" });
  }

  #border({ borders }: Frame, panel: Panel): void {
    const { width, height } = this.#map;
    this.context.save();
    this.context.clip(new Path2D(`M-3 -3H${width + 3}V${height + 3}H-3Z`));
    for (const border of borders.filter(
      ({ compartment }) => compartment === panel.compartment || panel.key === "@composite",
    )) {
      const { points = [], closed = false } = this.info.curves[border.curve] ?? {};
      const stretches = (has: (k: number) => unknown) =>
        points
          .map((point, k) => {
            const next = closed ? (k + 1) % points.length : Math.min(k + 1, points.length - 1);
            return has(k) && has(next) ? this.#map.path([point, points[next] ?? point]) : "";
          })
          .join("");
      this.context.lineCap = "round";
      this.#stroke(
        stretches((k) => border.walls[k]),
        EDGE,
        2,
      );
      this.#stroke(
        stretches((k) => border.thresholds[k] !== null),
        INK,
        4,
      );
      this.#stroke(
        stretches((k) => border.thresholds[k] !== null && (border.outflow[k] ?? 0) > 0),
        OPEN,
        5,
      );
    }
    this.context.restore();
  }

  #bar(panel: Panel): void {
    const { context, info } = this;
    const { width, height } = this.#map;
    if (panel.key === "@composite" && panel.role !== "difference") {
      const room = width / info.description.compartments.length;
      for (const [c, { label, color }] of info.description.compartments.entries()) {
        this.#stroke(`M${c * room} ${height + 16}h10`, color, 8);
        this.#text(label, c * room + 14, height + 20, { room: room - 18 });
      }
      return;
    }
    const ramp = context.createLinearGradient(0, 0, width, 0);
    for (const [k, color] of panel.ramp.entries())
      ramp.addColorStop(k / Math.max(panel.ramp.length - 1, 1), color);
    context.fillStyle = ramp;
    context.fillRect(0, height + 9, width, 8);
    const [low, high] = panel.range;
    const beyond = panel.extremes[1] > high + 0.01 * (high - low) ? "+" : "";
    this.#text(tick(low), 0, height + 32);
    this.#text(panelUnit(info, panel) + (panel.log ? ", log scale" : ""), width / 2, height + 32, {
      align: "center",
      room: width - 80,
    });
    this.#text(tick(high) + beyond, width, height + 32, { align: "right" });
  }
}
