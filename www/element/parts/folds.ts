// The settings that stay folded away until asked for.
import { html, nothing } from "lit";
import type { Frame, Info } from "../../generated/types";
import type { contents } from "../folds/contents";
import { define, Part } from "./part";

const TITLES: (keyof typeof contents)[] = ["What if", "Views", "Equations", "Data", "Method"];

class Folds extends Part {
  #open = new Set<string>();
  #contents?: typeof contents;

  async #prepare(): Promise<void> {
    this.#contents = (await import("../folds/contents")).contents;
    this.requestUpdate();
  }

  protected draw(info: Info, frame: Frame): unknown {
    return TITLES.map((title) => {
      const toggle = (event: Event) => {
        this.#open[(event.target as HTMLDetailsElement).open ? "add" : "delete"](title);
        this.#prepare().catch((thrown) => this.scene.player.report(thrown));
        this.requestUpdate();
      };
      return html`<details class="fold" @toggle=${toggle}><summary>${title}</summary>${this.#open.has(title) ? this.#contents?.[title](this.scene, info, frame) : nothing}</details>`;
    });
  }
}

define("epifield-folds", Folds);
