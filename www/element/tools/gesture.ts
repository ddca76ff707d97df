import type { Point, Projection } from "../../ui/projection";

/** A drag on a map, by the pointer or by the keyboard. */
export interface Gesture {
  move(point: Point): void;
  end(): void;
  /** SVG that shows the gesture until it ends. */
  sketch?(map: Projection): unknown;
}
