// The pieces that answers are drawn from: plots, tables, and maps of values at the nodes.
import { html, nothing, svg, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { ref } from "lit/directives/ref.js";
import type { Player } from "../../element/player";
import type { Copy } from "../../engine/copies";
import type { Info, Layer, Panel } from "../../generated/types";
import { clamp, number, tick } from "../../ui/format";
import { type Axes, axes, evenly, line, path, plot, roundRange } from "../../ui/plot";
import type { Room } from "./pane";

const MAP_PIXELS = 480;
/** A logarithmic axis stops this far below its top. */
const MOST_DECADES = 16;

export interface Painted {
  panel: Panel;
  bitmap: ImageBitmap | null;
}

export function percent(share: number, digits = 2): string {
  return `${number(100 * share, digits)}%`;
}

export function frame({ width, em }: Room, lines: number, xs: number[], ys: number[], log = ""): Axes {
  return axes(Math.max(width, 120), Math.round(lines * em), xs, ys, log, em);
}

/** The whole powers of ten that hold the values above 0. */
export function decades(values: number[]): [number, number] {
  const powers = values.filter((value) => value > 0).map(Math.log10);
  const high = powers.length ? Math.ceil(Math.max(...powers)) : 0;
  const low = clamp(Math.floor(Math.min(...powers)), high - MOST_DECADES, high - 1);
  return [Number(`1e${low}`), Number(`1e${high}`)];
}

export function dots({ x, y }: Axes, xs: number[], ys: number[], color: string, size = 3.5): unknown {
  const [low = 0, high = 0] = y.domain();
  return xs.map((at, k) =>
    (ys[k] ?? Number.NaN) >= low && (ys[k] ?? 0) <= high
      ? svg`<circle class="dot tinted" .style=${`--tint:${color}`} cx=${x(at)} cy=${y(ys[k] ?? 0)} r=${size}></circle>`
      : nothing,
  );
}

export function level({ y, box }: Axes, value: number): unknown {
  return line(`M${box[0]} ${y(value)}H${box[2]}`, "var(--ink)", "forecast");
}

export function table(caption: string, heads: string[], rows: unknown[][]): TemplateResult {
  return html`<div class="scrolls" tabindex="0" role="group" aria-label=${caption}><table>
    <caption>${caption}</caption>
    <thead><tr>${heads.map((head) => html`<th scope="col">${head}</th>`)}</tr></thead>
    <tbody>${rows.map(([head, ...cells]) => html`<tr><th scope="row">${head}</th>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody>
  </table></div>`;
}

/** A few numbers side by side, each with a name and perhaps a remark. */
export function figures(...entries: [name: string, value: string, remark?: unknown][]): TemplateResult {
  return html`<dl class="figures">${entries.map(([name, value, remark]) => html`<div><dt>${name}</dt><dd><b>${value}</b>${remark ? html`<small>${remark}</small>` : nothing}</dd></div>`)}</dl>`;
}

export function colorBar(ramp: string[], [low, high]: number[], unit: string): TemplateResult {
  return html`<div class="bar" aria-hidden="true"><i .style=${`background:linear-gradient(to right,${ramp})`}></i>
    <span>${tick(low ?? 0)}</span><span>${unit}</span><span>${tick(high ?? 0)}</span></div>`;
}

export function paint(
  { engine, id }: Copy,
  player: Player,
  values: number[],
  layer?: Layer,
): Promise<Painted> {
  const [left = 0, bottom = 0, right = 1, top = 1] =
    player.info?.bounds.length === 1 ? [] : (player.info?.window ?? []);
  const height = Math.round(MAP_PIXELS * clamp((top - bottom) / (right - left), 0.12, 3));
  const display = { ...player.display, width: MAP_PIXELS, height, hover: null };
  return engine.paintValues(id, Float64Array.from(values), layer?.color ?? "#808080", display);
}

/** A map, or on an interval a curve. */
export function valueMap(
  info: Info,
  { panel, bitmap }: Painted,
  title: string,
  unit: string,
  room: Room,
): unknown {
  const [low, high] = panel.extremes;
  const label = `${title}: from ${number(low)} to ${number(high)}, highest at ${panel.hotspot.map((at) => number(at)).join(", ")}`;
  if (!bitmap) {
    const xs = info.bounds[0] ?? [0, 1];
    const grid = frame(room, 10, xs, roundRange([panel.line]));
    const curve = line(path(grid, evenly(xs, panel.line.length), panel.line), panel.color);
    return plot(grid, label, info.document.units?.length ?? "", curve);
  }
  const show = (canvas?: Element) => {
    const context = (canvas as HTMLCanvasElement | undefined)?.getContext("2d");
    context?.clearRect(0, 0, bitmap.width, bitmap.height);
    context?.drawImage(bitmap, 0, 0);
  };
  return html`<div class="picture-of-values">
    ${guard([bitmap], () => html`<canvas role="img" aria-label=${label} width=${bitmap.width} height=${bitmap.height} ${ref(show)}></canvas>`)}
    ${colorBar(panel.ramp, panel.range, unit)}
  </div>`;
}
