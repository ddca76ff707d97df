// The settings that stay folded away until asked for.
import { html, nothing } from "lit";
import type { Frame, Info } from "../../generated/types";
import { data } from "../folds/data";
import { equations } from "../folds/equations";
import { method } from "../folds/method";
import { views } from "../folds/views";
import { whatIf } from "../folds/what-if";
import type { Scene } from "../scene";
import { define, Part } from "./part";

const FOLDS: [string, (scene: Scene, info: Info, frame: Frame) => unknown][] = [
  ["What if", whatIf],
  ["Views", views],
  ["Equations", equations],
  ["Data", data],
  ["Method", method],
];

class Folds extends Part {
  #open = new Set<string>();

  protected draw(info: Info, frame: Frame): unknown {
    return FOLDS.map(([title, content]) => {
      const toggle = (event: Event) => {
        this.#open[(event.target as HTMLDetailsElement).open ? "add" : "delete"](title);
        this.scene.player.upgrade().catch((thrown) => this.scene.player.report(thrown));
        this.requestUpdate();
      };
      return html`<details class="fold" @toggle=${toggle}><summary>${title}</summary>${this.#open.has(title) ? content(this.scene, info, frame) : nothing}</details>`;
    });
  }
}

define("epifield-folds", Folds);
