// Dragging along the edge: on bare edge it opens a stretch of border, at a stretch's end it resizes it,
// and in the middle it moves it. A tap on a stretch closes it.
import { svg } from "lit";
import type { Curve, Info, Stretch } from "../../generated/types";
import { clamp } from "../../ui/format";
import type { Point, Projection } from "../../ui/projection";
import type { Scene } from "../scene";
import type { Gesture } from "./gesture";

/** In pixels: how near the edge a press must be, and how near a stretch's end. */
const EDGE_REACH = 44;
const END_REACH = 14;

/** The indices of a stretch's points, wrapping round a closed curve of `count`. */
export function pointsOf({ ends: [first, last] }: Stretch, count: number): number[] {
  return Array.from({ length: ((last - first + count) % count) + 1 }, (_, k) => (first + k) % count);
}

/** The point of `curve` nearest to `point`, and its distance in pixels. */
function nearest(curve: Curve, point: Point, map: Projection, interval: boolean): [number, number] {
  const [x, y] = map.pixel(point);
  const distances = curve.points
    .map((on) => map.pixel(on))
    .map(([px, py]) => Math.hypot(px - x, interval ? 0 : py - y));
  const least = distances.reduce((a, b) => Math.min(a, b));
  return [distances.indexOf(least), least];
}

export function drawBorder(scene: Scene, info: Info, start: Point, map: Projection): Gesture | undefined {
  const interval = info.bounds.length === 1;
  const [found] = info.curves
    .map((curve, index) => ({ curve, index, at: nearest(curve, start, map, interval) }))
    .sort((a, b) => a.at[1] - b.at[1]);
  if (!found || found.at[1] > EDGE_REACH) return undefined;
  const {
    curve,
    index,
    at: [grabbed],
  } = found;
  const [compartment, count] = [scene.tools.targetIn(info), curve.points.length];
  const stretches =
    scene.player.frame?.borders.find((border) => border.compartment === compartment && border.curve === index)
      ?.stretches ?? [];
  const isNear = (k: number) =>
    nearest(
      { ...curve, points: curve.points.slice(k, k + 1) },
      curve.points[grabbed] ?? start,
      map,
      interval,
    )[1] < END_REACH;
  const held = stretches.find(
    (stretch) => pointsOf(stretch, count).includes(grabbed) || stretch.ends.some(isNear),
  );
  const length = held ? pointsOf(held, count).length - 1 : 0;
  const end = held?.ends.findIndex(isNear) ?? -1;

  // Positions count on past the ends of a closed curve, so that a drag keeps its direction.
  let [shift, last] = [0, grabbed];
  const result = (): Stretch | undefined => {
    if (info.bounds.length !== 2) return held ? undefined : { rule: null, ends: [0, count - 1], profile: [] };
    if (shift === 0) return undefined;
    const first = held?.ends[0] ?? grabbed;
    const slide = curve.closed ? shift : clamp(shift, -first, count - 1 - first - length);
    const ends = !held
      ? [first, first + shift]
      : end < 0
        ? [first + slide, first + length + slide]
        : [first + (end ? 0 : shift), first + length + (end ? shift : 0)];
    const [low, high] = [Math.min(...ends), Math.min(Math.max(...ends), Math.min(...ends) + count - 1)];
    const wrap = (k: number) => (curve.closed ? ((k % count) + count) % count : clamp(k, 0, count - 1));
    return { rule: held?.rule ?? null, profile: held?.profile ?? [], ends: [wrap(low), wrap(high)] };
  };
  return {
    move(point) {
      const [now] = nearest(curve, point, map, interval);
      shift += curve.closed ? ((now - last + 1.5 * count) % count) - count / 2 : now - last;
      [shift, last] = [Math.round(shift), now];
    },
    end() {
      const drawn = result();
      if (!drawn && !held) return;
      scene.tools.curve = index;
      scene.player.attempt({
        kind: "border",
        compartment,
        curve: index,
        stretches: [...stretches.filter((stretch) => stretch !== held), ...(drawn ? [drawn] : [])],
      });
    },
    sketch(map) {
      const drawn = result() ?? held;
      return (
        drawn &&
        svg`<path class="edge" d=${map.path(pointsOf(drawn, count).map((k) => curve.points[k] ?? start))}></path>`
      );
    },
  };
}
