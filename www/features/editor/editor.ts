// The model editor. It is loaded only when it is opened.
import { html, nothing, unsafeCSS } from "lit";
import { guard } from "lit/directives/guard.js";
import { typeset } from "../../element/folds/equations";
import { define, Part } from "../../element/parts/part";
import type { Frame, Info } from "../../generated/types";
import { choice } from "../../ui/fields";
import { iconButton } from "../../ui/icons";
import { prose } from "../../ui/prose";
import { diagram } from "./diagram";
import { Draft } from "./draft";
import { form } from "./form";
import { json } from "./json";
import text from "./sheet.css";
import { messageInForm } from "./wording";

const IN_FORM = /^(compartments\[|flows\[|parameters\.|definitions\.|domain|time|data\.|observed\[)/;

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

  /** On a narrow screen it opens below the maps and the sliders. */
  protected override firstUpdated(): void {
    if (this.getBoundingClientRect().top > 0.8 * innerHeight) this.scrollIntoView({ block: "start" });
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
      // The form shows a mistake beside its field, if it has one.
      const inForm = this.#tab === "form" && IN_FORM.test(draft.fault?.path ?? "");
      const word = this.#tab === "form" ? messageInForm : ({ message }: Error) => message;
      const status = draft.fault && !inForm ? word(draft.fault) : draft.notice;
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
          <small class="health" role="status">${draft.fault ? "Still running the last good model" : nothing}</small>
          <span class="end">
            ${iconButton("undo", "Undo", () => this.scene.player.attempt({ kind: "undo" }), !frame.canUndo)}
            ${iconButton("redo", "Redo", () => this.scene.player.attempt({ kind: "redo" }), !frame.canRedo)}
          </span>
          <button type="button" class="primary" @click=${() => this.scene.change({ editing: false })}>Done</button>
        </div>
        <div class="preview">${diagram(draft.document, info.description.compartments)}${typeset(draft.equations)}</div>
        ${this.#tab === "form" ? form(this.scene, draft) : json(draft)}
        ${status ? html`<p class="status ${draft.fault ? "alert" : "notice"}" role="status">${prose(status)}</p>` : nothing}`;
    });
  }
}

define("epifield-editor", Editor);
