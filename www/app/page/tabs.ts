// What isn't on the first screen, under a few tabs. None is open until it is asked for.
import { html, nothing } from "lit";
import { define, Part } from "../../element/parts/part";
import { isOfMeasure } from "../../element/parts/sliders";
import type { Tab } from "../../element/scene";
import type { Info } from "../../generated/types";

const TABS: Tab[] = ["Compare", "Districts", "Answers", "More"];
const FEW = 3;
/** So short a list isn't worth splitting. */
const MOST_UNSPLIT = 5;

/** The sliders that are always in sight. */
export function firstSliders({ description: { sliders }, document: { view } }: Info): string[] {
  const names = sliders.filter((slider) => !isOfMeasure(slider)).map(({ name }) => name);
  const usual = names.length > MOST_UNSPLIT ? names.slice(0, FEW) : names;
  const first = view?.sliders?.length ? view.sliders : usual;
  // A border that was just drawn needs its threshold at hand.
  const thresholds = sliders.filter(({ group }) => group === "Border").map(({ name }) => name);
  return [...new Set([...first, ...thresholds.slice(0, FEW), "@seed"])];
}

class Tabs extends Part {
  #press(event: KeyboardEvent, tabs: Tab[], index: number): void {
    const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    [...this.querySelectorAll<HTMLElement>("[role=tab]")].at(next % tabs.length)?.focus();
    this.scene.change({ tab: tabs.at(next % tabs.length) });
  }

  protected draw(info: Info): unknown {
    const { scene } = this;
    const tabs = TABS.filter((name) => name !== "Districts" || info.districts.length > 1);
    const open = tabs.find((name) => name === scene.tab);
    const tab = (name: Tab, index: number) =>
      html`<button type="button" role="tab" aria-selected=${name === open} aria-expanded=${name === open} aria-controls="tab-panel" tabindex=${name === (open ?? TABS[0]) ? 0 : -1}
        @click=${() => scene.change({ tab: name === open ? undefined : name })} @keydown=${(event: KeyboardEvent) => this.#press(event, tabs, index)}>${name}</button>`;
    const contents = {
      Compare: html`<epifield-folds .scene=${scene} .unfolded=${"What if"}></epifield-folds>`,
      Districts: html`<epifield-folds .scene=${scene} .unfolded=${"Districts"}></epifield-folds>`,
      Answers: html`<slot name="answers"></slot>`,
      More: html`<epifield-sliders .scene=${scene} .except=${firstSliders(info)}></epifield-sliders>
        <epifield-folds .scene=${scene} .except=${["What if", "Districts"]}></epifield-folds>`,
    };
    return html`<div role="tablist" aria-label="Go further">${tabs.map(tab)}</div>
      <div id="tab-panel" role="tabpanel" aria-label=${open ?? nothing} ?hidden=${!open}>${open && contents[open]}</div>`;
  }
}

define("epifield-tabs", Tabs);
