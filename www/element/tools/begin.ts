// What pressing on a map starts. The pointer and the keyboard drive the same gestures.
import { svg } from "lit";
import type { Info } from "../../generated/types";
import type { Point, Projection } from "../../ui/projection";
import type { Scene } from "../scene";
import { drawBorder } from "./border";
import type { Gesture } from "./gesture";
import { pan, turn } from "./navigate";
import type { ToolName } from "./settings";

/** A press within this many pixels of a probe removes it. */
const PROBE_REACH = 12;

function tidy(value: number, info: Info): number {
  const decimals = 4 - Math.floor(Math.log10(info.window[2] - info.window[0]));
  return Number(value.toFixed(Math.min(Math.max(decimals, 0), 20)));
}

/** The domain's coordinates of a point on the map. */
function inDomain(info: Info, point: Point): number[] {
  return info.bounds.map((_, axis) => tidy(point[info.axes.indexOf(axis)] ?? info.depth, info));
}

/** The top of the colour scale of the compartment that is seeded. */
export function fullDensity({ player, tools }: Scene, info: Info): number {
  const panels = player.frame?.panels ?? [];
  return (panels.find(({ compartment }) => compartment === tools.targetIn(info)) ?? panels[0])?.range[1] ?? 1;
}

function brush(scene: Scene, info: Info, tool: ToolName, start: Point, radius: number): Gesture {
  const points = [start];
  let last = start;
  return {
    move(point) {
      const [x, y] = points.at(-1) ?? point;
      if (Math.hypot(point[0] - x, point[1] - y) > radius / 3) points.push(point);
      last = point;
    },
    end() {
      const path = (last === points.at(-1) ? points : [...points, last]).map((point) =>
        inDomain(info, point),
      );
      const effect = scene.tools.effect(tool, info, fullDensity(scene, info));
      scene.player.attempt({ kind: "record", event: { t: 0, brush: { path, radius, ...effect } } });
    },
    sketch: (map) =>
      svg`<path class="brush" d=${map.path([...points, last])} stroke-width=${2 * map.length(radius)}></path>`,
  };
}

function probe({ player }: Scene, info: Info, start: Point, map: Projection): Gesture {
  let at = start;
  return {
    move(point) {
      at = point;
    },
    end() {
      const [probes, point] = [player.view.probes ?? [], inDomain(info, at)];
      const others = probes.filter(
        (probe) =>
          map.length(Math.hypot(...probe.map((value, axis) => value - (point[axis] ?? 0)))) > PROBE_REACH,
      );
      player.changeView({ probes: others.length < probes.length ? others : [...probes, point] });
    },
  };
}

function section({ player }: Scene, info: Info, start: Point): Gesture {
  const ends = (end: Point) =>
    [start, end].map((point) => point.map((value) => tidy(value, info))) as [Point, Point];
  return {
    move(point) {
      if (String(point) !== String(start))
        player.drag("view", { kind: "view", view: { ...player.view, section: ends(point) } });
    },
    end() {},
  };
}

export function begin(scene: Scene, info: Info, point: Point, map: Projection): Gesture | undefined {
  const { tool, player } = scene;
  const radius = scene.tools.radius(tool, info);
  if (typeof player.view.surface === "number") return turn(player, info, point);
  if (tool && radius) return brush(scene, info, tool, point, radius);
  if (tool === "border") return drawBorder(scene, info, point, map);
  if (tool === "probe") return probe(scene, info, point, map);
  if (tool === "section") return section(scene, info, point);
  return player.view.window ? pan(player, info, point) : undefined;
}
