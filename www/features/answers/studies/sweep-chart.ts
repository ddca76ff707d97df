// A sweep as a curve or a phase diagram, whose points are picked by pointer or by key.
import { scaleLinear } from "d3-scale";
import { html, nothing, svg } from "lit";
import type { SweepAxis, SweepPoint } from "../../../generated/analysis";
import { clamp } from "../../../ui/format";
import { evenly, key, line, path, plot, roundRange } from "../../../ui/plot";
import { colorBar, dots, frame } from "../figures";
import type { Room } from "../pane";

export interface Lattice {
  axes: SweepAxis[];
  /** With the first axis running fastest; missing until they have run. */
  points: (SweepPoint | undefined)[];
  ramp: string[];
  color: string;
}

export interface Measure {
  title: string;
  of(point: SweepPoint): number | undefined;
  /** What 0 and 1 stand for, if it has only those values. */
  words?: string[];
}

interface Picker {
  picked: number;
  pick(index: number): void;
  open(): void;
}

const MOVES: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

/** The ends of an axis, with half a cell to spare at each. */
function padded({ from, to, count }: SweepAxis): number[] {
  const half = (to - from) / (count - 1) / 2;
  return [from - half, to + half];
}

export function sweepChart(
  { axes: [across, up], points, ramp, color }: Lattice,
  measure: Measure,
  labels: string[],
  room: Room,
  { picked, pick, open }: Picker,
): unknown {
  if (!across) return nothing;
  const values = points.map((point) => (point && measure.of(point)) ?? Number.NaN);
  const range = measure.words ? [0, 1] : roundRange([values]);
  const grid = frame(room, up ? 22 : 16, padded(across), up ? padded(up) : range);
  const [[left, top, right, bottom], columns, rows] = [grid.box, across.count, up?.count ?? 1];
  const [width, height] = [(right - left) / columns, (bottom - top) / rows];
  const at = (column: number, row: number) =>
    clamp(column, 0, columns - 1) + columns * clamp(row, 0, rows - 1);
  const cell = (index: number) =>
    `M${left + (index % columns) * width} ${bottom - Math.floor(index / columns) * height}h${width}v${-height}h${-width}z`;
  const shade = scaleLinear<string>(evenly(range, ramp.length), ramp).clamp(true);
  // The ramp starts at the colour of the page, which would look like a run that hasn't finished.
  const tones = [0.12, 0.7].map(shade);
  const fill = (value: number) => (measure.words ? tones[value] : shade(value));
  const xs = evenly([across.from, across.to], columns);
  const content = up
    ? [
        values.map((value, index) =>
          Number.isNaN(value)
            ? nothing
            : svg`<path class="cell" d=${cell(index)} fill=${fill(value) ?? ""}></path>`,
        ),
        ["halo", ""].map((kind) => svg`<path class="chosen-point ${kind}" d=${cell(picked)}></path>`),
      ]
    : [
        line(path(grid, xs, values), color),
        dots(grid, xs, values, color),
        Number.isNaN(values[picked])
          ? nothing
          : svg`<circle class="chosen-point" cx=${grid.x(xs[picked] ?? 0)} cy=${grid.y(values[picked] ?? 0)} r="7"></circle>`,
      ];

  const point = (event: MouseEvent) => {
    const { x, y } = (event.currentTarget as HTMLElement).getBoundingClientRect();
    pick(
      at(Math.floor((event.clientX - x - left) / width), Math.floor((bottom - event.clientY + y) / height)),
    );
  };
  const press = (event: KeyboardEvent) => {
    const move = MOVES[event.key];
    if (move) pick(at((picked % columns) + move[0], Math.floor(picked / columns) + move[1]));
    else if (event.key === "Enter") open();
    else return;
    event.preventDefault();
  };
  const name = `${measure.title} against ${labels.join(" and ")}`;
  const scale = measure.words
    ? html`<div class="legend">${measure.words.map((word, k) => key(tones[k] ?? "", word, "thick"))}</div>`
    : colorBar(ramp, range, measure.title);
  return html`<h3>${up ? labels[1] : measure.title}</h3>
    <div class="points" role="application" tabindex="0" aria-label="${name}. Arrow keys pick a run, and Enter opens it."
      @pointermove=${point} @click=${(event: MouseEvent) => [point(event), open()]} @keydown=${press}>${plot(grid, name, "", content)}</div>
    <h3 class="across">${labels[0]}</h3>
    ${up ? scale : nothing}`;
}
