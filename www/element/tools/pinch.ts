// Two fingers on a map zoom and pan it. One finger is left to the page, or to a tool.
import type { Info } from "../../generated/types";
import type { Point } from "../../ui/projection";
import type { Player } from "../player";
import { holdAt } from "./navigate";

/** The middle of two fingers, in shares across and up `box`, and the pixels between them. */
function span([a, b]: [Touch, Touch], box: DOMRect): [Point, number] {
  const [x, y] = [(a.clientX + b.clientX) / 2, (a.clientY + b.clientY) / 2];
  const apart = Math.max(Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY), 1);
  return [[(x - box.left) / box.width, (box.bottom - y) / box.height], apart];
}

function zoomable(player: Player, info: Info): boolean {
  // On a page that is zoomed in, the map may fill the screen, and a pinch is the only way back.
  const pageZoomed = (visualViewport?.scale ?? 1) > 1.01;
  return info.bounds.length === 2 && typeof player.view.surface !== "number" && !pageZoomed;
}

/**
 * A map's listener for `touchstart`. Pointer events won't do, since they can't take two fingers from the
 * browser and leave it one. `began` is called when the second finger lands.
 */
export function pinch(player: Player, began: () => void): AddEventListenerOptions & EventListenerObject {
  const handleEvent = (start: TouchEvent) => {
    const [surface, { info }] = [start.currentTarget as HTMLElement, player];
    const fingers = ({ touches }: TouchEvent) =>
      touches.length === 2 ? ([...touches] as [Touch, Touch]) : undefined;
    const first = fingers(start);
    if (!first || !info || !start.cancelable || !zoomable(player, info)) return;
    const box = surface.getBoundingClientRect();
    const [middle, apart] = span(first, box);
    // One finger may miss a small map.
    if (middle.some((share) => share < 0 || share > 1)) return;
    start.preventDefault();
    began();
    const over = new AbortController();
    const move = (event: TouchEvent) => {
      const now = fingers(event);
      if (event.cancelable) event.preventDefault();
      if (!now) return;
      const [to, distance] = span(now, box);
      holdAt(player, info, apart / distance, middle, to);
    };
    addEventListener("touchmove", move, { passive: false, signal: over.signal });
    for (const type of ["touchend", "touchcancel"])
      addEventListener(type, () => over.abort(), { signal: over.signal });
  };
  return { handleEvent, passive: false };
}
