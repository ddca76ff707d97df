// The threshold as a line to grab, over a plot of the density.
import { html, nothing, svg, type TemplateResult } from "lit";
import type { BorderProfile, Info } from "../../generated/types";
import { follow, KEEP_TOUCH, keySteps } from "../../ui/drag";
import { clamp, number } from "../../ui/format";
import { type Axes, evenly } from "../../ui/plot";
import type { Scene } from "../scene";

/** The heights at which the parameter is found exactly. Between them it is interpolated. */
const SETTINGS = 33;
/** The handle's height in pixels. */
const GRIP = 26;

/** The top of the axis for a compartment's densities, with room for its thresholds. */
export function highest(borders: BorderProfile[], top: number): number {
  return borders
    .flatMap((border) => border.thresholds)
    .reduce((top: number, level) => Math.max(top, level ?? 0), top);
}

/**
 * `d` is the threshold's path, and `xs` the pixel of each of the curve's points. Dragging anywhere on it
 * sets the parameter that puts the threshold under the pointer.
 */
export function thresholdHandle(
  scene: Scene,
  info: Info,
  border: BorderProfile,
  grid: Axes,
  d: string,
  xs: number[],
): TemplateResult | typeof nothing {
  const slider = info.description.sliders.find(({ name }) => name === border.parameter);
  const points = border.thresholds.flatMap((level, k) => (level === null ? [] : [k]));
  const [first] = points;
  if (!slider || first === undefined) return nothing;
  const { name, min, max } = slider;
  const decimals = clamp(3 - Math.ceil(Math.log10(max - min)), 0, 100);
  const level = border.thresholds[first] ?? 0;

  const grab = (down: PointerEvent) => {
    const origin = (down.currentTarget as HTMLElement).getBoundingClientRect();
    const miss = (k: number) => Math.abs((xs[k] ?? 0) - (down.clientX - origin.left));
    const point = points.reduce((best, k) => (miss(k) < miss(best) ? k : best));
    const [node, start] = [
      info.curves[border.curve]?.nodes[point] ?? 0,
      grid.y(border.thresholds[point] ?? 0),
    ];
    const [, top, , bottom] = grid.box;
    // Asked once, so that no move has to wait for the worker.
    const settings = scene.player
      .ask((engine, id) =>
        engine.thresholdSettings(
          id,
          border.compartment,
          node,
          evenly([top, bottom], SETTINGS).map(grid.y.invert),
        ),
      )
      .catch(() => []);
    follow(down, {
      async move(event) {
        const position =
          clamp((start + event.clientY - down.clientY - top) / (bottom - top), 0, 1) * (SETTINGS - 1);
        const [above, below = above] = (await settings).slice(Math.floor(position));
        if (above && below)
          scene.slide(name, Number((above[1] + (position % 1) * (below[1] - above[1])).toFixed(decimals)));
      },
      end: () => settings.then(() => scene.release(name)),
    });
  };
  const press = (event: KeyboardEvent) => {
    const steps = keySteps(event);
    if (steps)
      scene.slide(
        name,
        clamp(Number((scene.valueOf(name) + (steps * (max - min)) / 100).toPrecision(6)), min, max),
      );
  };
  const left = clamp((xs[first] ?? 0) + 60, grid.box[0] + 56, grid.box[2] - 56);
  // The density stays under the threshold, so a handle above the line hides none of it.
  const top = clamp(grid.y(level) - GRIP / 2, grid.box[1], grid.box[3]);
  return html`<div class="threshold" @pointerdown=${grab} @touchstart=${KEEP_TOUCH}>
    <svg width=${grid.width} height=${grid.height} aria-hidden="true">${svg`<path d=${d}></path>`}</svg>
    <div class="grip" role="slider" tabindex="0" aria-label="Threshold line" aria-orientation="vertical" aria-valuemin=${min} aria-valuemax=${max} aria-valuenow=${scene.valueOf(name)}
      .style=${`left:${left}px;top:${top}px`} @keydown=${press} @keyup=${() => scene.release(name)} @blur=${() => scene.release(name)}>
      Threshold <b>${number(level)}</b>
    </div>
  </div>`;
}
