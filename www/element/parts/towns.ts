// Over a country's map: a search for the town of the first cases, and what the colours count.
import { html, nothing } from "lit";
import type { Frame, Info, Quantity, Town } from "../../generated/types";
import { choice, inputValue } from "../../ui/fields";
import { number } from "../../ui/format";
import { prefersStillness } from "../../ui/surroundings";
import type { Player } from "../player";
import { define, Part } from "./part";

const QUANTITIES: [Quantity, string][] = [
  ["per-capita", "Per 100,000"],
  ["density", "Density"],
];

export async function startIn(player: Player, town: Town): Promise<void> {
  await player.attempt({ kind: "startIn", town: town.index });
  if (!player.fault && !prefersStillness()) player.play();
}

class Towns extends Part {
  /** What has been typed, until a town is chosen. */
  #query = "";
  #found: Town[] = [];
  #searching: Promise<void> = Promise.resolve();
  #active = 0;

  #search(query: string): void {
    const { player } = this.scene;
    const show = (found: Town[]) => {
      if (query !== this.#query) return;
      [this.#found, this.#active] = [found, 0];
      this.requestUpdate();
    };
    this.#query = query;
    this.#searching = query.trim()
      ? player.ask((engine, id) => engine.findTowns(id, query)).then(show, (thrown) => player.report(thrown))
      : Promise.resolve(show([]));
  }

  #close(): void {
    const input = this.querySelector("input");
    if (input) input.value = "";
    this.#search("");
  }

  #choose(town: Town | undefined): void {
    if (!town) return;
    this.#close();
    startIn(this.scene.player, town);
  }

  #press(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter") this.#searching.then(() => this.#choose(this.#found[this.#active]));
    else if (event.key === "Escape") this.#close();
    else if (step && this.#found.length) {
      event.preventDefault();
      this.#active = (this.#active + step + this.#found.length) % this.#found.length;
      this.requestUpdate();
    }
  }

  protected draw(info: Info, _frame: Frame): unknown {
    const { player } = this.scene;
    const [found, open] = [this.#found, this.#found.length > 0];
    const option = (town: Town, k: number) =>
      html`<li id="town-${k}" role="option" aria-selected=${k === this.#active} @click=${() => this.#choose(town)}>${town.name} <small>${town.district}, ${number(town.population, 2)}</small></li>`;
    // The old ranges are in the other quantity's unit. Density needs a log scale, since cities dwarf the countryside.
    const count = (quantity: Quantity) =>
      player.changeView({ quantity, ranges: {}, scale: quantity === "density" ? "log" : player.view.scale });
    const quantity = player.view.quantity ?? "per-capita";
    return html`<div class="search">
        <label>Starts in <input role="combobox" aria-expanded=${open} aria-controls="towns" aria-autocomplete="list" aria-activedescendant=${open ? `town-${this.#active}` : nothing}
          autocomplete="off" spellcheck="false" enterkeyhint="go" placeholder=${info.origin?.name ?? "a town"}
          @input=${(event: Event) => this.#search(inputValue(event))} @keydown=${this.#press} @blur=${this.#close}></label>
        <ul id="towns" role="listbox" aria-label="Towns" ?hidden=${!open} @mousedown=${(event: Event) => event.preventDefault()}>${found.map(option)}</ul>
        <p role="status">${this.#query.trim() && !open ? "No listed town has that name. Try a larger one nearby." : nothing}</p>
      </div>
      ${choice("What the colours count", quantity, QUANTITIES, (chosen) => chosen === quantity || count(chosen))}`;
  }
}

define("epifield-towns", Towns);
