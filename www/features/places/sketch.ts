// A pad on which to draw an outline: by tapping its corners, by dragging round it, or with the keys.
import { html, svg, type TemplateResult } from "lit";
import { follow } from "../../ui/drag";
import { clamp } from "../../ui/format";
import type { Point } from "../../ui/projection";

const [WIDTH, HEIGHT] = [150, 90];
const KEY_MOVES: Record<string, Point> = {
  ArrowLeft: [-5, 0],
  ArrowRight: [5, 0],
  ArrowUp: [0, 5],
  ArrowDown: [0, -5],
};

export class Sketch {
  points: Point[] = [];
  #cursor: Point = [WIDTH / 2, HEIGHT / 2];

  constructor(private readonly changed: () => void) {}

  clear(): void {
    this.points = [];
    this.changed();
  }

  #go([x, y]: Point, mark: boolean): void {
    this.#cursor = [Math.round(10 * clamp(x, 0, WIDTH)) / 10, Math.round(10 * clamp(y, 0, HEIGHT)) / 10];
    const [lastX, lastY] = this.points.at(-1) ?? [-9, -9];
    if (mark && Math.hypot(x - lastX, y - lastY) > 2) this.points.push(this.#cursor);
    this.changed();
  }

  draw(): TemplateResult {
    const down = (first: PointerEvent) => {
      const { left, bottom, width } = (first.currentTarget as Element).getBoundingClientRect();
      const move = (event: PointerEvent) =>
        this.#go(
          [((event.clientX - left) * WIDTH) / width, ((bottom - event.clientY) * WIDTH) / width],
          true,
        );
      move(first);
      follow(first, { move, end() {} });
    };
    const press = (event: KeyboardEvent) => {
      const [dx, dy] = KEY_MOVES[event.key] ?? [0, 0];
      if (event.key === "Backspace") this.points.pop();
      else if (!(dx || dy || event.key === " ")) return;
      event.preventDefault();
      this.#go([this.#cursor[0] + dx, this.#cursor[1] + dy], event.key === " ");
    };
    const flip = ([x, y]: Point) => `${x},${HEIGHT - y}`;
    return html`<p class="note">Tap the corners of your land, or drag round it. By keyboard: arrows move, Space adds a corner.</p>
      <svg class="sketch" viewBox="0 0 ${WIDTH} ${HEIGHT}" tabindex="0" role="application" aria-label=${`Drawing pad, with ${this.points.length} corners`} @pointerdown=${down} @keydown=${press}>
        ${svg`<polygon points=${this.points.map(flip).join(" ")}></polygon><circle cx=${this.#cursor[0]} cy=${HEIGHT - this.#cursor[1]} r="1.2"></circle>`}
      </svg>`;
  }
}
