// The events on the chart. Each can be dragged in time, or deleted.
import { html, nothing, type TemplateResult } from "lit";
import type { Frame, Info, Mark } from "../../generated/types";
import { follow, keySteps } from "../../ui/drag";
import { clamp } from "../../ui/format";
import { iconButton } from "../../ui/icons";
import type { Axes } from "../../ui/plot";
import type { Player } from "../player";
import { clock, timeWord } from "../time";

const MOST_SHOWN = 150;

export class Marks {
  /** The selected mark, by its first event, and where it has been dragged to. */
  #chosen?: { first: number; t?: number };

  constructor(private readonly redraw: () => void) {}

  #choose(chosen?: { first: number; t?: number }): void {
    this.#chosen = chosen;
    this.redraw();
  }

  draw(player: Player, info: Info, frame: Frame, grid: Axes): TemplateResult[] {
    const marks = frame.marks
      .filter(({ t, measure }) => !measure && grid.x(t) <= grid.box[2] + 1)
      .slice(-MOST_SHOWN);
    return marks.map((mark) => this.#mark(player, info, mark, grid));
  }

  #mark(player: Player, info: Info, mark: Mark, { x, box }: Axes): TemplateResult {
    const { first, count } = mark;
    const chosen = this.#chosen?.first === first;
    const t = (chosen ? this.#chosen?.t : undefined) ?? mark.t;
    const end = x.domain()[1] ?? 1;
    const move = (to: number | null) =>
      player
        .attempt({ kind: "move", first, count, t: to })
        .then(() => this.#choose(to === null ? undefined : { first }));
    const grab = (down: PointerEvent) => {
      const at = (event: PointerEvent) =>
        clamp(Number(x.invert(x(mark.t) + event.clientX - down.clientX).toPrecision(3)), 0, end);
      this.#choose({ first });
      follow(down, {
        move: (event) => this.#choose({ first, t: at(event) }),
        end: (event, cancelled) =>
          cancelled || Math.abs(event.clientX - down.clientX) < 3 ? this.#choose({ first }) : move(at(event)),
      });
    };
    const press = (event: KeyboardEvent) => {
      const steps = keySteps(event);
      if (steps) move(clamp(mark.t + (steps * end) / 100, 0, end));
      else if (event.key === "Delete" || event.key === "Backspace") move(null);
      else if (event.key === "Escape") this.#choose();
    };
    const leave = (event: FocusEvent) =>
      (event.currentTarget as Node).contains(event.relatedTarget as Node) || this.#choose();
    const when = `${timeWord(info)} ${clock(info, t)}`;
    return html`<div class="mark ${x(t) > (box[0] + box[2]) / 2 ? "late" : ""}" .style=${`left:${x(t)}px;top:${box[1]}px`} @focusout=${leave}>
      <div class="pin" role="slider" tabindex="0" aria-label=${`Event: ${mark.label}`} aria-valuemin="0" aria-valuemax=${end} aria-valuenow=${t} aria-valuetext=${when}
        title=${mark.label} @pointerdown=${grab} @keydown=${press} @focus=${() => chosen || this.#choose({ first })}></div>
      ${chosen ? html`<div class="flag" @pointerdown=${(event: Event) => event.preventDefault()}><span><b>${when}</b> ${mark.label}</span>${iconButton("close", "Delete this event", () => move(null))}</div>` : nothing}
    </div>`;
  }
}
