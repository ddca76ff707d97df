// Zooming, panning, and turning the tilted surface.
import type { Info, View } from "../../generated/types";
import { clamp } from "../../ui/format";
import type { Point } from "../../ui/projection";
import type { Player } from "../player";
import type { Gesture } from "./gesture";

const DEEPEST_ZOOM = 64;

function dragView(player: Player, changes: View): void {
  player.drag("view", { kind: "view", view: { ...player.view, ...changes } });
}

/** Shows the window with this lower left corner and this share of the domain, kept inside the domain. */
function frame(player: Player, info: Info, corner: Point, share: number): void {
  const ends = corner.map((start, axis) => {
    const [low, high] = info.bounds[axis] ?? [0, 1];
    const first = clamp(start, low, high - share * (high - low));
    return [first, first + share * (high - low)];
  });
  const [[left, right], [bottom, top]] = ends as [Point, Point];
  dragView(player, { window: share < 0.99 ? [left, bottom, right, top] : null });
}

function shareShown({ window, bounds }: Info): number {
  const [low, high] = bounds[0] ?? [0, 1];
  return (window[2] - window[0]) / (high - low);
}

/** Scales the window by `factor`, keeping `about` where it is. */
export function zoom(player: Player, info: Info, factor: number, about?: Point): void {
  const [left, bottom, right, top] = info.window;
  const [x, y] = about ?? [(left + right) / 2, (bottom + top) / 2];
  const share = clamp(shareShown(info) * factor, 1 / DEEPEST_ZOOM, 1);
  const scale = share / shareShown(info);
  frame(player, info, [x - scale * (x - left), y - scale * (y - bottom)], share);
}

/** Scales `info`'s window by `factor`, and brings what was at `from` to `to`. Both are in shares across and up the map. */
export function holdAt(player: Player, info: Info, factor: number, from: Point, to: Point): void {
  const [left, bottom, right, top] = info.window;
  const share = clamp(shareShown(info) * factor, 1 / DEEPEST_ZOOM, 1);
  const scale = share / shareShown(info);
  const [across, up] = [from[0] - scale * to[0], from[1] - scale * to[1]];
  frame(player, info, [left + across * (right - left), bottom + up * (top - bottom)], share);
}

export function pan(player: Player, info: Info, grabbed: Point): Gesture {
  return {
    move([x, y]) {
      const [left, bottom] = player.info?.window ?? info.window;
      frame(player, info, [left + grabbed[0] - x, bottom + grabbed[1] - y], shareShown(info));
    },
    end() {},
  };
}

export function turn(player: Player, info: Info, grabbed: Point): Gesture {
  const start = player.view.surface ?? 0;
  return {
    move: ([x]) =>
      dragView(player, {
        surface: Math.round(start - (180 * (x - grabbed[0])) / (info.window[2] - info.window[0])),
      }),
    end() {},
  };
}
