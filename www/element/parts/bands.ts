// Measures as labelled bands over the chart. A band is dragged whole, or by either end.
import { html, nothing, svg } from "lit";
import type { Frame, Info, Mark } from "../../generated/types";
import { follow, keySteps } from "../../ui/drag";
import { clamp, number, tick } from "../../ui/format";
import type { Axes } from "../../ui/plot";
import type { Projection } from "../../ui/projection";
import type { Player } from "../player";
import { onStep, timeStep, timeWord } from "../time";

export type MeasureMark = Mark & { measure: NonNullable<Mark["measure"]> };
type Span = [from: number, to: number];
type Grip = "start" | "whole" | "end";

const COLORS = { lockdown: "#7a5bd0", vaccination: "#1f8fb8", ring: "#b8568f", other: "#6b8e23" };
/** The least width of a band, in pixels, which a finger can still take hold of. */
const NARROWEST = 24;
/** About the width of a letter of a label, in ems. */
const LETTER = 0.56;

/** By name, so that a band keeps its row when it is dragged past another. */
export function measuresOf({ marks }: Frame): MeasureMark[] {
  return marks
    .filter((mark): mark is MeasureMark => Boolean(mark.measure))
    .sort((a, b) => a.label.localeCompare(b.label, "en"));
}

/** It follows from what the measure does, so that it stays the same when others are added. */
export function measureColor({ measure: { action, level } }: MeasureMark): string {
  return level === null && action ? COLORS[action] : COLORS.other;
}

/** When it is in force. */
export function spansOf({ t, measure }: MeasureMark): Span[] {
  return measure.level === null ? [[t, t + measure.lasts]] : measure.spans;
}

/** The zones of measures on a map, each dashed while it is not in force. */
export function discs(frame: Frame, map: Projection): unknown {
  return measuresOf(frame).map((mark) => {
    if (!mark.measure.disc) return nothing;
    const [[east = 0, north = 0], radius] = mark.measure.disc;
    const [x, y] = map.pixel([east, north]);
    const inForce = spansOf(mark).some(([from, to]) => from <= frame.t && frame.t < to);
    return svg`<g class="zone ${inForce ? "" : "idle"} tinted" .style=${`--tint:${measureColor(mark)}`}>
      ${["halo", "rim"].map((kind) => svg`<circle class=${kind} cx=${x} cy=${y} r=${map.length(radius)}></circle>`)}</g>`;
  });
}

export function editMeasure(
  player: Player,
  { first, t, measure: { lasts, strength, level } }: MeasureMark,
  changes: { t?: number; lasts?: number; strength?: number; level?: number },
): Promise<void> {
  return player.attempt({ kind: "editMeasure", first, t, lasts, strength, level, ...changes });
}

function shifted(info: Info, [from, to]: Span, grip: Grip, by: number): Span {
  const [step, { end }] = [timeStep(info), info.document.time];
  if (grip === "end") return [from, clamp(onStep(info, to + by), from + step, Math.max(end, to))];
  const start = clamp(
    onStep(info, from + by),
    0,
    Math.max(0, (grip === "start" ? Math.min(to, end) : end) - step),
  );
  return [start, grip === "start" ? to : start + to - from];
}

export class Bands {
  /** The band that is being dragged, by its first event, and where it has got to. */
  #held?: { first: number; span: Span };

  constructor(private readonly redraw: () => void) {}

  #hold(held?: { first: number; span: Span }): void {
    this.#held = held;
    this.redraw();
  }

  #spans(mark: MeasureMark): Span[] {
    const spans = spansOf(mark);
    return this.#held?.first === mark.first ? [this.#held.span, ...spans.slice(1)] : spans;
  }

  /** What goes behind the curves. */
  shade(frame: Frame, { x, box }: Axes): unknown {
    const at = (t: number) => Math.min(x(t), box[2]);
    return measuresOf(frame).map((mark) => {
      const areas = this.#spans(mark).map(([from, to]) => `M${at(from)} 0H${at(to)}V${box[3]}H${at(from)}Z`);
      return svg`<path class="shade tinted" .style=${`--tint:${measureColor(mark)}`} d=${areas.join("")}></path>`;
    });
  }

  draw(player: Player, info: Info, frame: Frame, grid: Axes, em: number): unknown {
    return measuresOf(frame).map(
      (mark) =>
        html`<div class="lane tinted" .style=${`--tint:${measureColor(mark)}`}>${this.#band(player, info, mark, grid, em)}</div>`,
    );
  }

  #band(player: Player, info: Info, mark: MeasureMark, { x, box }: Axes, em: number): unknown {
    const { first, label, measure } = mark;
    const [span, ...repeats] = this.#spans(mark);
    if (!span)
      return html`<span class="band waits" .style=${`left:${box[0]}px;width:${box[2] - box[0]}px`}><span>${label}: waits for ${tick(measure.level ?? 0)}</span></span>`;
    const place = ([from, to]: Span): Span => {
      const left = Math.min(x(from), box[2] - NARROWEST);
      return [left, clamp(x(to), left + NARROWEST, box[2])];
    };
    const [[left, right], timed] = [place(span), measure.level === null];
    const days = `${number(span[0], 4)} to ${number(span[1], 4)}`;
    const commit = ([from, to]: Span) =>
      editMeasure(player, mark, { t: timed ? from : mark.t, lasts: Number((to - from).toPrecision(10)) });
    const grip = (kind: Grip, name: string, style: string) => {
      const grab = (down: PointerEvent) => {
        const at = (event: PointerEvent) =>
          shifted(info, span, kind, x.invert(box[0] + event.clientX - down.clientX));
        follow(down, {
          move: (event) => this.#hold({ first, span: at(event) }),
          end: async (event, cancelled) => {
            if (!cancelled && Math.abs(event.clientX - down.clientX) >= 3) await commit(at(event));
            this.#hold();
          },
        });
      };
      const press = async (event: KeyboardEvent) => {
        const steps = keySteps(event);
        if (steps) commit(shifted(info, span, kind, steps * timeStep(info)));
        if (event.key !== "Delete" && event.key !== "Backspace") return;
        // The band is about to go, and Ctrl+Z works only while the focus is in the element.
        (event.target as Element).closest<HTMLElement>(".root")?.focus({ preventScroll: true });
        player.attempt({ kind: "move", first, count: mark.count, t: null });
      };
      const value = span[kind === "end" ? 1 : 0];
      return html`<div class=${kind === "whole" ? "band" : `band-end ${kind}`} .style=${style} role="slider" tabindex="0" aria-label=${name} aria-valuemin="0" aria-valuemax=${Math.max(player.end, value)}
        aria-valuenow=${value} aria-valuetext=${`${timeWord(info)} ${kind === "whole" ? days : number(value, 4)}`} @pointerdown=${grab} @keydown=${press}></div>`;
    };
    const fixed = ([from, to]: Span) =>
      html`<span class="band" .style=${`left:${from}px;width:${to - from}px`}></span>`;
    // The label goes inside if it fits, and otherwise on the side with more room.
    const [text, before, after] = [`${label}, ${days}`, left - 16, box[2] - right - 16];
    const inside = right - left > Math.min(LETTER * em * text.length, Math.max(before, after));
    const [start, width, align] = inside
      ? [left, right - left, "center"]
      : after > before
        ? [right + 16, after, "left"]
        : [0, before, "right"];
    return html`
      ${timed ? grip("start", `${label}: start`, `left:${left}px`) : nothing}
      ${timed ? grip("whole", `${label}: move`, `left:${left}px;width:${right - left}px`) : fixed([left, right])}
      ${grip("end", `${label}: end`, `left:${right}px`)} ${repeats.map((each) => fixed(place(each)))}
      <span class="band-label" .style=${`left:${start}px;width:${width}px;text-align:${align}`}>${text}</span>`;
  }
}
