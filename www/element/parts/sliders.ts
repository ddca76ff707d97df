// A slider with a number field for each parameter, in groups.
import { html, nothing, type PropertyDeclarations, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { live } from "lit/directives/live.js";
import type { Frame, Info, Slider } from "../../generated/types";
import { inputValue, math, numberInput, selectField } from "../../ui/fields";
import { clamp } from "../../ui/format";
import { icon } from "../../ui/icons";
import type { Scene } from "../scene";
import { define, Part } from "./part";

/** Groups fold away once this many sliders are showing. */
const MOST_UNFOLDED = 9;

/** In a drag, only the slider that moves is drawn again. */
function slider(scene: Scene, of: Slider): unknown {
  const { name } = of;
  const state = [
    of,
    scene.valueOf(name),
    scene.held.has(name),
    scene.player.fault,
    scene.sliderNotes.get(name),
  ];
  return guard(state, () => control(scene, of));
}

/** Whether a measure added this parameter, which its own card sets. */
export function isOfMeasure({ group }: Slider): boolean {
  return group === "Measures";
}

function control(scene: Scene, of: Slider): unknown {
  const { name, symbol, label, unit, min, max, log, choices } = of;
  const value = scene.valueOf(name);
  const set = (value?: number) => {
    scene.slide(name, value ?? 0);
    scene.release(name);
  };
  const spoken = label && symbol ? `${label} (${name})` : label || name;
  if (choices.length)
    return selectField(
      label || name,
      String(value),
      choices.map((text, k) => [String(k), text]),
      (k) => set(Number(k)),
    );
  const [scale, unscale] = log
    ? [Math.log10, (position: number) => Number((10 ** position).toPrecision(2))]
    : [Number, Number];
  const [low, high, position] = [scale(min), scale(max), scale(value)];
  const step = 10 ** Math.floor(Math.log10((high - low) / 100));
  const share = (position: number) => `--share:${clamp((position - low) / (high - low), 0, 1)}`;
  const note = scene.sliderNotes.get(name);
  const isInLabel = name.length > 1 && label.toLowerCase().split(" ").includes(name.toLowerCase());
  const showsSymbol = symbol && !isInLabel && !isOfMeasure(of);
  return html`<div class="slider">
    <span class="label">${label} ${showsSymbol ? math(symbol) : nothing} <small>${unit}</small></span>
    ${numberInput({ label: `${spoken}, value`, value, set, refuse: (error) => scene.player.report(error) })}
    <input type="range" name=${name} aria-label=${spoken} aria-valuetext=${log ? value : nothing} min=${low} max=${high} step=${step} .value=${live(String(position))} .style=${share(position)}
      @input=${(event: Event) => scene.slide(name, unscale(Number(inputValue(event))))} @change=${() => scene.release(name)} @pointerup=${() => scene.release(name)}>
    ${note ? html`<span class="annotation" .style=${share(scale(note.value))}><span>${note.label}</span></span>` : nothing}
  </div>`;
}

function newSeed(scene: Scene): TemplateResult {
  const reseed = () => {
    scene.player.attempt({ kind: "reset" });
    scene.player.changeDocument({ seed: 1 + Math.floor(Math.random() * 99_999) });
  };
  return html`<p class="seed"><button type="button" @click=${reseed}>${icon("dice")}New seed</button><small>Seed ${scene.player.info?.document.seed ?? 0}</small></p>`;
}

class Sliders extends Part {
  static override properties: PropertyDeclarations = {
    only: { attribute: false },
    except: { attribute: false },
  };
  /** The parameters to show, in order; by default all, in groups. */
  declare only?: string[];
  /** Those to leave out of the groups. */
  declare except?: string[];

  protected override follow(): void {
    if (this.querySelector("input:active")) this.requestUpdate();
  }

  protected draw(info: Info, frame: Frame): unknown {
    const { scene } = this;
    return guard(
      [
        info,
        String(this.only),
        String(this.except),
        String(frame.parameters),
        String([...scene.held]),
        scene.player.fault,
        scene.sliderNotes,
      ],
      () => this.#groups(info),
    );
  }

  #groups({ description }: Info): unknown {
    const { scene } = this;
    const sliders = description.sliders.filter(({ name }) => !this.except?.includes(name));
    const noisy = description.noisy && !this.except?.includes("@seed");
    if (this.only) {
      const chosen = this.only.flatMap((name) => sliders.filter((slider) => slider.name === name));
      return html`<div class="chosen">${chosen.map((each) => slider(scene, each))}${noisy && this.only.includes("@seed") ? newSeed(scene) : nothing}</div>`;
    }
    const names = [...new Set(sliders.map(({ group }) => group))].sort(
      (a, b) => Number(b === "Border") - Number(a === "Border"),
    );
    const seedIn = noisy ? (names.find((name) => name === "Noise") ?? names[0]) : undefined;
    let count = 0;
    const groups = names.map((name) => {
      const members = sliders.filter(({ group }) => group === name);
      const content = [
        members.map((each) => slider(scene, each)),
        name === seedIn ? newSeed(scene) : nothing,
      ];
      const first = count === 0;
      count += members.length;
      return first || count <= MOST_UNFOLDED
        ? html`<section class="group"><h2>${name}</h2>${content}</section>`
        : html`<details class="fold"><summary>${name}</summary>${content}</details>`;
    });
    return [groups, noisy && !seedIn ? newSeed(scene) : nothing];
  }
}

define("epifield-sliders", Sliders);
