// The settings that stay folded away until asked for.
import { html, nothing, type PropertyDeclarations } from "lit";
import type { Frame, Info } from "../../generated/types";
import type { contents } from "../folds/contents";
import { define, Part } from "./part";

type Title = keyof typeof contents;

const TITLES: Title[] = ["What if", "Districts", "Views", "Equations", "Data", "Method"];

class Folds extends Part {
  static override properties: PropertyDeclarations = {
    unfolded: { attribute: false },
    except: { attribute: false },
  };
  /** One fold's content to show bare, in place of the folds. */
  declare unfolded?: Title;
  declare except?: Title[];
  #open = new Set<string>();
  #contents?: typeof contents;

  #prepare(): void {
    import("../folds/contents").then(
      ({ contents }) => {
        this.#contents = contents;
        this.requestUpdate();
      },
      (thrown) => this.scene.player.report(thrown),
    );
  }

  protected override firstUpdated(): void {
    if (this.unfolded) this.#prepare();
  }

  protected draw(info: Info, frame: Frame): unknown {
    if (this.unfolded)
      return html`<div class="unfolded">${this.#contents?.[this.unfolded](this.scene, info, frame)}</div>`;
    return TITLES.filter(
      (title) => !this.except?.includes(title) && (title !== "Districts" || info.districts.length > 1),
    ).map((title) => {
      const toggle = (event: Event) => {
        this.#open[(event.target as HTMLDetailsElement).open ? "add" : "delete"](title);
        this.#prepare();
        this.requestUpdate();
      };
      return html`<details class="fold" @toggle=${toggle}><summary>${title}</summary>${this.#open.has(title) ? this.#contents?.[title](this.scene, info, frame) : nothing}</details>`;
    });
  }
}

define("epifield-folds", Folds);
