export interface Drag {
  move(event: PointerEvent): void;
  /** `cancelled` when the browser took the gesture over. */
  end(event: PointerEvent, cancelled: boolean): void;
}

/** For `touchstart` on a shape inside an SVG, where browsers ignore `touch-action`: the page won't scroll. */
export const KEEP_TOUCH = {
  handleEvent: (event: Event) => event.cancelable && event.preventDefault(),
  passive: false,
};

/** Follows a pointer from `down` until it is released, even outside the frame. */
export function follow(down: PointerEvent, drag: Drag): void {
  const target = down.currentTarget as HTMLElement;
  const over = new AbortController();
  const on = (type: string, act: (event: PointerEvent) => void) => {
    const own = (event: Event) =>
      (event as PointerEvent).pointerId === down.pointerId && act(event as PointerEvent);
    target.addEventListener(type, own, { signal: over.signal });
  };
  target.setPointerCapture(down.pointerId);
  // WebKit selects the text that a drag passes over, even with the pointer captured.
  for (const root of [target.getRootNode(), document])
    root.addEventListener("selectstart", (event) => event.preventDefault(), { signal: over.signal });
  on("pointermove", drag.move);
  for (const type of ["pointerup", "pointercancel", "lostpointercapture"]) {
    on(type, (event) => {
      over.abort();
      drag.end(event, type !== "pointerup");
    });
  }
}

/** How many small steps a key moves a slider by. */
export function keySteps(event: KeyboardEvent): number | undefined {
  const steps: Record<string, number> = {
    ArrowUp: 1,
    ArrowRight: 1,
    ArrowDown: -1,
    ArrowLeft: -1,
    PageUp: 10,
    PageDown: -10,
  };
  if (event.key in steps) event.preventDefault();
  return steps[event.key];
}
