// The density along a Signorini border, under its threshold.
import { html, nothing, svg } from "lit";
import type { BorderProfile, Frame, Info, Stretch } from "../../generated/types";
import { follow, keySteps } from "../../ui/drag";
import { select } from "../../ui/fields";
import { clamp, number } from "../../ui/format";
import { type Axes, axes, key, line, path, plot, roundRange } from "../../ui/plot";
import { pointsOf } from "../tools/border";
import { define, Part } from "./part";
import { highest, thresholdHandle } from "./threshold";

const KNOTS = 7;
/** A knot at 0 could never be raised again, since it is moved by a ratio. */
const LEAST_FACTOR = 0.01;

export function signoriniBorders(frame: Frame): BorderProfile[] {
  return frame.borders.filter((border) => border.stretches.length > 0);
}

class Profile extends Part {
  #chosen = "";
  /** The parameters as last drawn. */
  #drawn = "";
  #top = 0;
  /** A knot being dragged, and its level. */
  #knot?: { id: string; level: number };

  protected override follow(): void {
    if (
      this.#drawn !== String(this.scene.player.frame?.parameters) &&
      this.querySelector(".threshold:active")
    )
      this.requestUpdate();
  }

  protected draw(info: Info, frame: Frame): unknown {
    this.#drawn = String(frame.parameters);
    const borders = signoriniBorders(frame);
    const nameOf = (border: BorderProfile) =>
      `${info.description.compartments[border.compartment]?.name}, ${info.curves[border.curve]?.name}`;
    const edited = borders.find(
      ({ curve }) => this.scene.tool === "border" && curve === this.scene.tools.curve,
    );
    const border = edited ?? borders.find((border) => nameOf(border) === this.#chosen) ?? borders[0];
    const [curve, layer] = [
      info.curves[border?.curve ?? -1],
      info.description.compartments[border?.compartment ?? -1],
    ];
    if (!border || !curve || !layer) return nothing;

    const usual =
      frame.panels.find((panel) => panel.compartment === border.compartment && !panel.log)?.range[1] ?? 0;
    const needed = roundRange([border.values, [highest([border], usual)]])[1];
    // The axis doesn't shrink under a drag.
    this.#top = this.scene.held.size > 0 ? Math.max(needed, this.#top) : needed;
    // On a closed curve, only the border and its surroundings are shown.
    const shown = curve.closed ? surroundings(border, curve.along.length) : curve.along.map((_, k) => k);
    const along = distances(
      shown.map((k) => curve.points[k] ?? [0, 0]),
      curve.closed ? 0 : (curve.along[0] ?? 0),
    );
    const pick = <T>(values: T[]) => shown.map((k) => values[k] ?? null);
    const grid = axes(
      this.width,
      this.scene.plotHeight,
      [along[0] ?? 0, along.at(-1) ?? 1],
      [0, this.#top],
      "",
      this.scene.em,
    );
    const xs = curve.along.map(() => Number.NaN);
    for (const [index, k] of shown.entries()) xs[k] = grid.x(along[index] ?? 0);
    const density = path(grid, along, pick(border.values));
    const threshold = path(grid, along, pick(border.thresholds));
    const open = path(
      grid,
      along,
      pick(border.thresholds.map((level, k) => ((border.outflow[k] ?? 0) > 0 ? level : null))),
    );
    const choose = (name: string) => {
      this.#chosen = name;
      this.scene.tools.curve = undefined;
      this.requestUpdate();
    };
    return html`
      <h2>${layer.label} along the border <small>${info.document.units?.density ?? nothing}</small></h2>
      <div class="legend">
        ${key("var(--ink)", "Shut")} ${key("var(--open)", "Open: people leave", "thick")}
        ${
          borders.length > 1
            ? select(
                "Which border",
                nameOf(border),
                borders.map((border) => [nameOf(border), nameOf(border)]),
                choose,
              )
            : nothing
        }
      </div>
      <div class="canvas">
        ${
          this.width
            ? html`${plot(
                grid,
                `${layer.label} along the border, and its threshold`,
                info.document.units?.length ?? "",
                [
                  svg`<path class="area tinted" .style=${`--tint:${layer.color}`} d="${density}V${grid.box[3]}H${grid.box[0]}Z"></path>`,
                  line(density, layer.color),
                  line(threshold, "var(--ink)", "level"),
                  line(open, "var(--open)", "thick"),
                ],
              )}
            ${this.scene.tool === "border" && info.bounds.length === 2 ? border.stretches.map((stretch) => this.#knots(border, stretch, grid, xs)) : thresholdHandle(this.scene, info, border, grid, threshold, xs)}`
            : nothing
        }
      </div>`;
  }

  /** Points that shape a stretch's threshold along its length. */
  #knots(border: BorderProfile, stretch: Stretch, grid: Axes, xs: number[]): unknown {
    const points = pointsOf(stretch, xs.length);
    const profile =
      stretch.profile.length > 1 ? stretch.profile : Array<number>(KNOTS).fill(stretch.profile[0] ?? 1);
    return profile.map((factor, knot) => {
      const point = points[Math.round((knot / (profile.length - 1)) * (points.length - 1))] ?? 0;
      const [id, now] = [`${stretch.ends} ${knot}`, border.thresholds[point] ?? 0];
      const level = this.#knot?.id === id ? this.#knot.level : now;
      const hold = (level?: number) => {
        this.#knot = level === undefined ? undefined : { id, level };
        this.requestUpdate();
      };
      const commit = async (wanted: number) => {
        const shaped = {
          ...stretch,
          profile: profile.with(
            knot,
            Math.max(Number(((factor * wanted) / now).toPrecision(3)), LEAST_FACTOR),
          ),
        };
        const stretches = border.stretches.map((other) => (other === stretch ? shaped : other));
        if (now > 0)
          await this.scene.player.attempt({
            kind: "border",
            compartment: border.compartment,
            curve: border.curve,
            stretches,
          });
        else this.scene.player.report(new Error("Raise the threshold above 0 before shaping it."));
        hold();
      };
      const grab = (down: PointerEvent) => {
        const at = (event: PointerEvent) =>
          grid.y.invert(clamp(grid.y(now) + event.clientY - down.clientY, grid.box[1], grid.box[3]));
        follow(down, {
          move: (event) => hold(at(event)),
          end: (event, cancelled) => (cancelled ? hold() : commit(at(event))),
        });
      };
      const press = (event: KeyboardEvent) => {
        const steps = keySteps(event);
        if (steps) commit(now + (steps * this.#top) / 20);
      };
      return html`<div class="knot" role="slider" tabindex="0" aria-label=${`Threshold at point ${knot + 1}`} aria-orientation="vertical" aria-valuemin="0" aria-valuemax=${this.#top}
        aria-valuenow=${level} title=${number(level)} .style=${`left:${xs[point]}px;top:${grid.y(level)}px`} @pointerdown=${grab} @keydown=${press}></div>`;
    });
  }
}

/** The points of a closed curve from a little before its first stretch to a little after its last. */
function surroundings(border: BorderProfile, count: number): number[] {
  const [first, last] = [border.stretches[0]?.ends[0] ?? 0, border.stretches.at(-1)?.ends[1] ?? 0];
  const length = ((last - first + count) % count) + 1;
  const margin = Math.min(Math.ceil(length / 8), Math.floor((count - length) / 2));
  return Array.from({ length: length + 2 * margin }, (_, k) => (first - margin + k + count) % count);
}

function distances(points: [number, number][], start: number): number[] {
  let travelled = start;
  return points.map(([x, y], k) => {
    const [lastX, lastY] = points[k - 1] ?? [x, y];
    travelled += Math.hypot(x - lastX, y - lastY);
    return travelled;
  });
}

define("epifield-profile", Profile);
