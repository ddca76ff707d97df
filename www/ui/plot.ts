// Line plots as SVG, so that they stay sharp and can be exported as they are.
import { nice } from "d3-array";
import { html, nothing, type SVGTemplateResult, svg, type TemplateResult } from "lit";
import { tick } from "./format";
import { type Scale, scale } from "./scale";

type Values = ArrayLike<number | null>;

export interface Axes {
  width: number;
  height: number;
  x: Scale;
  y: Scale;
  /** Left, top, right and bottom of the plotting area. */
  box: [number, number, number, number];
  /** Logarithmic axes. */
  log: string;
}

export function axes(width: number, height: number, xs: number[], ys: number[], log = "", em = 13): Axes {
  const box: Axes["box"] = [3.2 * em, 0.7 * em, Math.max(width - 0.9 * em, 60), height - 1.8 * em];
  return {
    width,
    height,
    box,
    log,
    x: scale(xs, box[0], box[2], log.includes("x")),
    y: scale(ys, box[3], box[1], log.includes("y")),
  };
}

/** The range from 0 that holds all the values, with round ends. */
export function roundRange(columns: Values[]): [number, number] {
  let [low, high] = [0, 0];
  for (const column of columns) {
    for (let k = 0; k < column.length; k++) {
      const value = column[k] ?? 0;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return nice(low > -0.01 * high ? 0 : low, high > low ? 0.999 * high : low + 1, 5);
}

/** The range for a log scale: whole powers of ten, down to the least value that matters. */
export function logRange(columns: Values[]): [number, number] {
  let [low, high] = [Number.POSITIVE_INFINITY, 0];
  for (const value of columns.flatMap((column) => Array.from(column))) {
    if (value === null || !(value > 0)) continue;
    [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  const top = Math.ceil(Math.log10(high || 1));
  // Among thousands, less than one is of no interest.
  const floor = top >= 4 ? Math.max(0, top - 9) : top - 4;
  return [Number(`1e${Math.min(Math.max(Math.floor(Math.log10(low)), floor), top - 1)}`), Number(`1e${top}`)];
}

/** A path through the points from `from` up to `to`, broken where a value is missing. */
export function path({ x, y, box, log }: Axes, xs: Values, ys: Values, from = 0, to = xs.length): string {
  let [d, command, lastX, lastY] = ["", "M", -9, -9];
  for (let k = from; k < to; k++) {
    const [px, py] = [x(xs[k] ?? Number.NaN), y(ys[k] ?? Number.NaN)];
    if (!Number.isFinite(px + py) || px > box[2] + 0.5 || (log.includes("y") && py > box[3] + 4)) {
      command = "M";
    } else if (command === "M" || k === to - 1 || Math.abs(px - lastX) + Math.abs(py - lastY) > 1.5) {
      d += `${command}${Math.round(px * 10) / 10} ${Math.round(Math.min(Math.max(py, -4), box[3] + 4) * 10) / 10}`;
      [command, lastX, lastY] = ["L", px, py];
    }
  }
  return d;
}

export function line(d: string, color: string, kind = ""): SVGTemplateResult {
  return svg`<path class="line tinted ${kind}" d=${d} .style=${`--tint:${color}`}></path>`;
}

export function evenly([low, high]: number[], count: number): number[] {
  return Array.from(
    { length: count },
    (_, k) => (low ?? 0) + (((high ?? 1) - (low ?? 0)) * k) / Math.max(count - 1, 1),
  );
}

/** The grid and the tick labels, around `content`. The last tick along x also carries `unit`. */
/** `xText` writes the ticks along the bottom, in place of numbers and their unit. */
export function plot(
  frame: Axes,
  label: string,
  unit: string,
  content: unknown,
  xText?: (value: number) => string,
): TemplateResult {
  const { x, y, box, width, height } = frame;
  const xs = x.ticks(Math.max(2, Math.floor((box[2] - box[0]) / (xText ? 130 : 85))));
  const ys = y.ticks(Math.max(2, Math.floor((box[3] - box[1]) / 42)));
  const anchor = (value: number, k: number) =>
    k === xs.length - 1 && x(value) > box[2] - 30 ? "end" : "middle";
  return html`<svg class="plot" width=${width} height=${height} role="img" aria-label=${label}>
    ${ys.map((value) => svg`<path class=${value === 0 ? "baseline" : "gridline"} d="M${box[0]} ${Math.round(y(value)) + 0.5}H${box[2]}"></path><text x=${box[0] - 7} y=${y(value)} dy="0.34em" text-anchor="end">${tick(value)}</text>`)}
    ${xs.map((value, k) => svg`<path class="baseline" d="M${Math.round(x(value)) + 0.5} ${box[3]}v4"></path><text x=${x(value) + (anchor(value, k) === "end" ? 8 : 0)} y=${box[3]} dy="1.45em" text-anchor=${anchor(value, k)}>${(xText ?? tick)(value)}${k === xs.length - 1 && unit && !xText ? ` ${unit}` : nothing}</text>`)}
    ${content}
  </svg>`;
}

export function key(color: string, label: unknown, kind = ""): TemplateResult {
  return html`<span class="key"><i class="tinted ${kind}" .style=${`--tint:${color}`}></i>${label}</span>`;
}
