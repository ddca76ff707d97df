// How changes act in time: forecast, from now or from the start, pinning a run, stopping at a day.
import { html, type TemplateResult } from "lit";
import type { Frame, Info } from "../../generated/types";
import { checkbox, choice, numberField } from "../../ui/fields";
import { iconButton } from "../../ui/icons";
import type { Scene } from "../scene";
import { timeWord } from "../time";

export function whatIf(scene: Scene, info: Info, frame: Frame): TemplateResult {
  const { player } = scene;
  const word = timeWord(info).toLowerCase();
  return html`
    <p class="actions"><button type="button" @click=${() => player.attempt({ kind: "pin" })}>Pin this run to compare</button></p>
    <p class="note">Then change something, and see both runs side by side.</p>
    <p>Sliders act</p>
    ${choice(
      "Sliders act",
      scene.fromStart,
      [
        [false, "From now on"],
        [true, `As if from ${word} 0`],
      ],
      (fromStart) => scene.change({ fromStart }),
    )}
    ${checkbox("Show the forecast", scene.forecasting, (forecasting) => scene.change({ forecasting }))}
    ${numberField({ label: `Stop at ${word}`, value: player.view.stop, placeholder: "end", set: (stop) => player.changeView({ stop }), refuse: (error) => player.report(error) })}
    <p class="actions">
      <button type="button" @click=${() => player.attempt({ kind: "restore" })}>Restore defaults</button>
      ${iconButton("undo", "Undo the last change", () => player.attempt({ kind: "undo" }), !frame.canUndo)}
      ${iconButton("redo", "Redo the last change", () => player.attempt({ kind: "redo" }), !frame.canRedo)}
    </p>`;
}
