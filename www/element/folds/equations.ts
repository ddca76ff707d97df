import { html, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Info } from "../../generated/types";
import { math } from "../../ui/fields";
import type { Scene } from "../scene";

/** Each equation is a list of pieces, between which a line may break. */
export function typeset(equations: string[][]): TemplateResult {
  return html`<div class="equations" tabindex="0" role="group" aria-label="Equations">${equations.map((pieces) => html`<div>${pieces.map((piece) => math(`<mstyle displaystyle="true">${piece}</mstyle>`))}</div>`)}</div>`;
}

export function equations(scene: Scene, info: Info): TemplateResult {
  return html`${guard([info], () => typeset(info.description.equations))}
    <p class="actions"><button type="button" @click=${() => scene.change({ editing: true })}>Edit the model</button></p>`;
}
