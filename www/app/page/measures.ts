// Buttons that each add a measure, and a card for each measure with its numbers to type.
import { html, nothing } from "lit";
import { editMeasure, type MeasureMark, measureColor, measuresOf } from "../../element/parts/bands";
import { define, Part } from "../../element/parts/part";
import { onStep, timeStep, timeUnit, timeWord } from "../../element/time";
import type { Edit, Frame, Info } from "../../generated/types";
import { numberInput } from "../../ui/fields";
import { iconButton } from "../../ui/icons";
import { shareOfPeak } from "./chart-options";

type Measure = Extract<Edit, { kind: "measure" }>["measure"];

const OFFERS: { label: string; action: Measure["action"]; strength: number; waits?: true }[] = [
  { label: "Lockdown", action: "lockdown", strength: 0.6 },
  { label: "Vaccination", action: "vaccination", strength: 0.6 },
  { label: "Ring a town", action: "ring", strength: 0.9 },
  { label: "If cases rise", action: "lockdown", strength: 0.6, waits: true },
];
/** A new measure lasts this share of the run. */
const SHARE_OF_RUN = 0.25;

class Measures extends Part {
  #add(info: Info, frame: Frame, { action, strength, waits }: (typeof OFFERS)[number]): void {
    const { end } = this.scene.player;
    const lasts = Math.max(onStep(info, Number((SHARE_OF_RUN * end).toPrecision(1))), timeStep(info));
    // At the end of the run it would change nothing.
    const t = frame.t > 0.9 * end ? lasts : onStep(info, frame.t);
    const level = waits ? shareOfPeak(this.scene, frame, "peak", 0.25) : null;
    this.scene.player.attempt({
      kind: "measure",
      measure: { action, t: waits ? 0 : t, lasts, strength, level, at: null, radius: null },
    });
  }

  protected draw(info: Info, frame: Frame): unknown {
    const offers = OFFERS.filter(({ action }) => info.measures.includes(action));
    const marks = measuresOf(frame);
    if (offers.length + marks.length === 0) return nothing;
    return html`<h2>Try to stop it</h2>
      <div class="offers">${offers.map((offer) => html`<button type="button" @click=${() => this.#add(info, frame, offer)}>${offer.label}</button>`)}</div>
      ${marks.map((mark) => this.#card(info, mark))}`;
  }

  #card(info: Info, mark: MeasureMark): unknown {
    const { player } = this.scene;
    const { label, first, count, t, measure } = mark;
    const { lasts, strength, level } = measure;
    const field = (
      name: string,
      value: number,
      changes: (value: number) => Parameters<typeof editMeasure>[2],
    ) =>
      numberInput({
        label: `${label}: ${name}`,
        value,
        set: (value = 0) => editMeasure(player, mark, changes(value)),
        refuse: (error) => player.report(error),
      });
    const remove = () => {
      // The card is about to go, and the keyboard should stay nearby.
      this.querySelector("button")?.focus({ preventScroll: true });
      player.attempt({ kind: "move", first, count, t: null });
    };
    const word = timeWord(info).toLowerCase();
    const ill = info.description.compartments[info.description.featured]?.label;
    return html`<div class="measure" role="group" aria-label=${label} .style=${`--tint:${measureColor(mark)}`}>
      <h3>${label}${iconButton("close", `Remove: ${label}`, remove)}</h3>
      ${
        level === null
          ? html`<p>From ${word} ${field(`first ${word}`, t, (from) => ({ t: from, lasts: from < t + lasts ? t + lasts - from : lasts }))}
              to ${field(`last ${word}`, t + lasts, (to) => ({ lasts: to - t }))}</p>`
          : html`<p class="level">When ${ill} pass ${field("level", level, (level) => ({ level }))}</p>
              <p>For ${field("length", lasts, (lasts) => ({ lasts }))} ${timeUnit(info)}</p>`
      }
      ${strength === null ? nothing : html`<p>Strength ${field("strength, in percent", 100 * strength, (percent) => ({ strength: percent / 100 }))} %</p>`}
    </div>`;
  }
}

define("epifield-measures", Measures);
