// The model editor. It is loaded only when it is opened.
import { html, nothing, unsafeCSS } from "lit";
import { guard } from "lit/directives/guard.js";
import { choice } from "../element/fields";
import { typeset } from "../element/folds/equations";
import { iconButton } from "../element/icons";
import { define, Part } from "../element/parts/part";
import type { Frame, Info } from "../generated/types";
import { diagram } from "./diagram";
import { Draft } from "./draft";
import { form } from "./form";
import { json } from "./json";
import text from "./sheet.css";

const sheet = unsafeCSS(text).styleSheet;

class Editor extends Part {
  #draft?: Draft;
  #tab: "form" | "json" = "form";
  /** Counts the draft's changes, so that the form isn't drawn again for every frame of the run. */
  #version = 0;

  override connectedCallback(): void {
    super.connectedCallback();
    const root = this.getRootNode() as ShadowRoot;
    if (sheet && !root.adoptedStyleSheets.includes(sheet))
      root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
  }

  #changed = (): void => {
    this.#version++;
    this.requestUpdate();
  };

  protected draw(info: Info, frame: Frame): unknown {
    this.#draft ??= new Draft(this.scene.player, this.#changed);
    const draft = this.#draft;
    const show = (tab: "form" | "json") => {
      this.#tab = tab;
      this.#changed();
    };
    return guard([info, this.#version, frame.canUndo, frame.canRedo], () => {
      draft.follow();
      // The form shows a mistake beside its field; this is for the rest, and for a field that is out of sight.
      const status = draft.fault
        ? `${draft.fault.message}. The last good model is still running.`
        : draft.notice;
      return html`
        <div class="title">
          <h2>Model</h2>
          ${choice(
            "Editor",
            this.#tab,
            [
              ["form", "Form"],
              ["json", "JSON"],
            ],
            show,
          )}
          <span class="end">
            ${iconButton("undo", "Undo", () => this.scene.player.attempt({ kind: "undo" }), !frame.canUndo)}
            ${iconButton("redo", "Redo", () => this.scene.player.attempt({ kind: "redo" }), !frame.canRedo)}
          </span>
          <button type="button" class="primary" @click=${() => this.scene.change({ editing: false })}>Done</button>
        </div>
        <div class="preview">${diagram(draft.document, info.description.compartments)}${typeset(draft.equations)}</div>
        ${this.#tab === "form" ? form(this.scene, draft) : json(draft)}
        ${status ? html`<p class="status ${draft.fault ? "alert" : "notice"}" role="status">${status}</p>` : nothing}`;
    });
  }
}

define("epifield-editor", Editor);
