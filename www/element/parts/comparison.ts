// This run against the pinned one, in four numbers.
import { html, nothing } from "lit";
import type { Frame, Info } from "../../generated/types";
import { number, signed } from "../../ui/format";
import { clock, timeWord } from "../time";
import { define, Part } from "./part";

class Comparison extends Part {
  protected draw(info: Info, frame: Frame): unknown {
    if (!frame.pinned) return nothing;
    const { compartments, featured, open } = info.description;
    const [before, now, word] = [frame.pinned.summary, frame.summary, timeWord(info).toLowerCase()];
    const rows = [
      [`Peak of ${compartments[featured]?.name}`, "peak", true],
      [`${timeWord(info)} of that peak`, "peakTime", true],
      ["Total infected", "infections", info.document.flows?.some(({ infection }) => infection)],
      ["Left", "exited", open],
    ] as const;
    return html`
      <h2>Against the pinned run <small>up to ${word} ${clock(info, frame.t)}</small>
        <button type="button" @click=${() => this.scene.player.attempt({ kind: "unpin" })}>Unpin</button></h2>
      <dl>${rows.filter(([, , shown]) => shown).map(([label, key]) => html`<div><dt>${label}</dt><dd><b>${signed(now[key] - before[key])}</b> <small>${number(before[key])} → ${number(now[key])}</small></dd></div>`)}</dl>
      ${frame.pinned.failure ? html`<p class="notice" role="status">The pinned run has stopped: ${frame.pinned.failure}</p>` : nothing}`;
  }
}

define("epifield-comparison", Comparison);
