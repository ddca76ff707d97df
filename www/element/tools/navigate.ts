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

function homeLength({ home }: Info, axis: number): number {
  return (home[axis + 2] ?? 1) - (home[axis] ?? 0);
}

/** The ends of all that can be shown: the usual window, and any land beyond it. */
function extent({ home, bounds }: Info, axis: number): Point {
  const [low, high] = bounds[axis] ?? [0, 1];
  return [Math.min(low, home[axis] ?? low), Math.max(high, home[axis + 2] ?? high)];
}

/** Shows the window with this lower left corner and this share of the usual window, kept inside the domain. */
function frame(player: Player, info: Info, corner: Point, share: number): void {
  const ends = corner.map((start, axis) => {
    const [low, high] = extent(info, axis);
    const length = share * homeLength(info, axis);
    const first = clamp(start, Math.min(low, high - length), Math.max(low, high - length));
    return [first, first + length];
  });
  const [[left, right], [bottom, top]] = ends as [Point, Point];
  dragView(player, { window: Math.abs(share - 1) > 0.01 ? [left, bottom, right, top] : null });
}

function shareShown(info: Info): number {
  return (info.window[2] - info.window[0]) / homeLength(info, 0);
}

/** The share to show after scaling by `factor`. Zooming out stops at the usual window, then at any far land. */
function scaled(info: Info, factor: number): number {
  const share = shareShown(info);
  return clamp(share * factor, 1 / DEEPEST_ZOOM, share < 0.99 ? 1 : widest(info));
}

function widest(info: Info): number {
  return Math.max(
    ...[0, 1].map((axis) => (extent(info, axis)[1] - extent(info, axis)[0]) / homeLength(info, axis)),
  );
}

export function canZoomOut(info: Info): boolean {
  return shareShown(info) < 0.99 * widest(info);
}

/** Scales the window by `factor`, keeping `about` where it is. */
export function zoom(player: Player, info: Info, factor: number, about?: Point): void {
  const [left, bottom, right, top] = info.window;
  const [x, y] = about ?? [(left + right) / 2, (bottom + top) / 2];
  const share = scaled(info, factor);
  const scale = share / shareShown(info);
  frame(player, info, [x - scale * (x - left), y - scale * (y - bottom)], share);
}

/** Scales `info`'s window by `factor`, and brings what was at `from` to `to`. Both are in shares across and up the map. */
export function holdAt(player: Player, info: Info, factor: number, from: Point, to: Point): void {
  const [left, bottom, right, top] = info.window;
  const share = scaled(info, factor);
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
