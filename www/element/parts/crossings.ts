// Draws a compartment's border on its map: a wall where it is shut, light where it is open, and people leaving.
import { extent } from "d3-array";
import type { BorderProfile, Curve, Panel } from "../../generated/types";
import { clamp } from "../../ui/format";
import type { Point, Projection } from "../../ui/projection";
import type { Player } from "../player";
import { isLive } from "./titles";

const OPEN = "#ffb21e";
/** Dots a second from each pixel of border, at the strongest outflow. */
const DOTS_A_PIXEL = 1.3;
const LIFETIME_SECONDS = 1.1;
const MOST_DOTS = 600;

interface Dot {
  origin: Point;
  /** Where it ends, in margins from its origin. */
  travel: Point;
  age: number;
}

/** The piece of the edge that belongs to one node, in pixels, and its outflow from 0 to 1. */
interface Piece {
  ends: [Point, Point, Point];
  normal: Point;
  kind: "wall" | "shut" | "open";
  strength: number;
}

export class Crossings {
  #dots: Dot[] = [];
  #time = 0;

  draw(canvas: HTMLCanvasElement, player: Player, panel: Panel, map: Projection, margin: number): void {
    const { info, frame, display } = player;
    const own = isLive(panel);
    const borders =
      frame?.borders.filter(
        (border) => own && (border.compartment === panel.compartment || panel.key === "@composite"),
      ) ?? [];
    if (!info || !frame) return;
    // The outflow that would empty a full map in about a minute of play counts as strong.
    const strong = (panel.range[1] * (info.window[2] - info.window[0]) * player.speed) / (60 * player.rate);
    const shown = info.bounds.length === 1 ? [] : borders;
    const pieces = shown.flatMap((border) => piecesOf(border, info.curves[border.curve], map, strong));
    const context = cleared(canvas, pieces, map, margin);
    if (!context) return;
    const seconds = (frame.t - this.#time) / player.rate;
    this.#time = frame.t;
    if (seconds < 0 || seconds > LIFETIME_SECONDS) this.#dots = [];
    else this.#move(pieces, map, seconds);

    context.lineJoin = "round";
    const stroke = (kind: Piece["kind"], color: string, thickness: number, least = 0) => {
      context.beginPath();
      let last: Point | undefined;
      for (const { ends } of pieces.filter((piece) => piece.kind === kind && piece.strength >= least)) {
        if (last?.[0] !== ends[0][0] || last[1] !== ends[0][1]) context.moveTo(...ends[0]);
        context.lineTo(...ends[1]);
        context.lineTo(...ends[2]);
        last = ends[2];
      }
      [context.strokeStyle, context.lineWidth] = [color, thickness];
      context.stroke();
    };
    context.lineCap = "round";
    for (const [least, thickness] of [
      [0.55, 17],
      [0.3, 13],
      [0.1, 9],
    ] as const)
      stroke("open", `${OPEN}38`, thickness, least);
    context.lineCap = "butt";
    stroke("wall", display.dark ? "#6d7480" : "#a9adb5", 2);
    stroke("shut", display.dark ? "#e8e9ec" : "#1d2027", 4);
    stroke("open", OPEN, 5);
    context.fillStyle = display.dark ? OPEN : panel.color;
    for (const { origin, travel, age } of this.#dots) {
      const [[x, y], gone] = [map.pixel(origin), age / LIFETIME_SECONDS];
      const reach = 4 + (margin - 7) * gone * (1.5 - 0.5 * gone);
      context.globalAlpha = 1 - gone * gone;
      context.beginPath();
      context.arc(x + travel[0] * reach, y + travel[1] * reach, 1.7, 0, 2 * Math.PI);
      context.fill();
    }
    context.globalAlpha = 1;
  }

  #move(pieces: Piece[], map: Projection, seconds: number): void {
    for (const dot of this.#dots) dot.age += seconds;
    this.#dots = this.#dots.filter(({ age }) => age < LIFETIME_SECONDS);
    for (const { ends, normal, strength } of pieces) {
      const [dx, dy] = [ends[2][0] - ends[0][0], ends[2][1] - ends[0][1]];
      const expected =
        this.#dots.length < MOST_DOTS ? DOTS_A_PIXEL * Math.hypot(dx, dy) * strength * seconds : 0;
      for (let count = Math.floor(expected + Math.random()); count > 0; count--) {
        const [along, far, aside] = [Math.random(), 0.55 + 0.45 * Math.random(), 0.5 * (Math.random() - 0.5)];
        const travel: Point = [far * normal[0] - aside * normal[1], far * normal[1] + aside * normal[0]];
        this.#dots.push({
          origin: map.point([ends[0][0] + along * dx, ends[0][1] + along * dy]),
          travel,
          age: 0,
        });
      }
    }
  }
}

/** Fits the canvas round the pieces, since all of it is blended at every frame, and clears it. */
function cleared(
  canvas: HTMLCanvasElement,
  pieces: Piece[],
  map: Projection,
  margin: number,
): CanvasRenderingContext2D | null {
  const [[left = 0, right = 0], [top = 0, bottom = 0]] = [map.width, map.height].map((size, axis) => {
    const [low, high] = extent(
      pieces.flatMap(({ ends }) => ends.map((end) => clamp(end[axis] ?? 0, 0, size))),
    );
    return low === undefined ? [] : [Math.floor(low - margin), Math.ceil(high + margin)];
  }) as [number[], number[]];
  const [width, height, ratio] = [right - left, bottom - top, devicePixelRatio];
  const style = `left: ${left}px; top: ${top}px; width: ${width}px; height: ${height}px;`;
  if (canvas.style.cssText !== style || canvas.width !== Math.round(width * ratio))
    [canvas.style.cssText, canvas.width, canvas.height] = [
      style,
      Math.round(width * ratio),
      Math.round(height * ratio),
    ];
  const context = pieces.length ? canvas.getContext("2d") : null;
  context?.setTransform(ratio, 0, 0, ratio, -left * ratio, -top * ratio);
  context?.clearRect(left, top, width, height);
  return context;
}

function piecesOf(border: BorderProfile, curve: Curve | undefined, map: Projection, strong: number): Piece[] {
  if (!curve) return [];
  const pixels = curve.points.map((point) => map.pixel(point));
  return pixels.flatMap((here, k) => {
    const inView = here[0] > -1 && here[1] > -1 && here[0] < map.width + 1 && here[1] < map.height + 1;
    if (!inView || (border.thresholds[k] === null && !border.walls[k])) return [];
    const halfway = (other: number): Point => {
      const [x, y] = (curve.closed ? pixels.at(other % pixels.length) : pixels[other]) ?? here;
      return [(x + here[0]) / 2, (y + here[1]) / 2];
    };
    const [outflow, [nx, ny]] = [border.outflow[k] ?? 0, curve.normals[k] ?? [0, 0]];
    const kind = border.walls[k] ? "wall" : outflow > 0 ? "open" : "shut";
    return [
      {
        ends: [halfway(k - 1), here, halfway(k + 1)],
        normal: [nx, -ny],
        kind,
        strength: Math.sqrt(Math.min(Math.max(outflow, 0) / strong, 1)),
      },
    ];
  });
}
