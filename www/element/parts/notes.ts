// What the run has found that a reader of its numbers should know, with the remedy where there is one.
import { html, nothing } from "lit";
import type { Frame, Info, Note } from "../../generated/types";
import { prose } from "../../ui/prose";
import type { Player } from "../player";

export function runNotes(player: Player, { notes }: Frame): unknown {
  const refine = (event: Event, nodes: number[]) => {
    // The button is about to go, and Ctrl+Z works only while the focus is in the element.
    (event.target as Element).closest<HTMLElement>(".root")?.focus({ preventScroll: true });
    player.setNodes(nodes);
  };
  const note = ({ text, warning, nodes }: Note) =>
    html`<p class="notice ${warning ? "" : "remark"}"><span>${prose(text)}</span>
      ${nodes ? html`<button type="button" @click=${(event: Event) => refine(event, nodes)}>Refine the mesh</button>` : nothing}</p>`;
  return notes.length ? html`<div class="run-notes" role="status">${notes.map(note)}</div>` : nothing;
}

/** What was repaired or left out in setting the scenario up, and where a country's people come from. */
export function setupNotes({ notices, atlas }: Info): unknown {
  if (!notices.length) return nothing;
  const title = atlas
    ? `People: GeoNames, 2018; the ${Math.round(100 * atlas.rural)}% outside towns are modelled`
    : `${notices.length === 1 ? "A note" : `${notices.length} notes`} on this map`;
  return html`<details class="notes note"><summary>${title}</summary>
    ${notices.map((text) => html`<p>${prose(text)}</p>`)}</details>`;
}
