// Play, step, reset, the scrubber, the clock and the speed.
import { html, nothing, type PropertyDeclarations } from "lit";
import { live } from "lit/directives/live.js";
import type { Frame, Info } from "../../generated/types";
import { inputValue, select } from "../../ui/fields";
import { number } from "../../ui/format";
import { icon, iconButton } from "../../ui/icons";
import { clock, timeWord } from "../time";
import { define, Part } from "./part";

const SPEEDS = [0.25, 0.5, 1, 2, 4, 16];
const SCRUB_STEPS = 1000;

class Transport extends Part {
  static override properties: PropertyDeclarations = { tools: { attribute: false } };
  declare tools: boolean;
  /** Where the scrubber is being held. */
  #scrubbing?: number;

  protected draw(info: Info, frame: Frame): unknown {
    const { player, toolsOpen } = this.scene;
    const replaying = frame.goal > frame.t;
    const moving = player.playing || replaying;
    const seek = (t: number) => player.attempt({ kind: "seek", t });
    const step = () => {
      player.pause();
      player.attempt(() => ({
        kind: "seek",
        t: Number(
          ((player.frame?.goal ?? 0) + (info.document.time.step ?? player.end / 200)).toPrecision(12),
        ),
      }));
    };
    const scrub = (event: Event) => {
      this.#scrubbing = Number(inputValue(event));
      player.drag("seek", { kind: "seek", t: this.#scrubbing });
    };
    const drop = () => player.settled().then(() => (this.#scrubbing = undefined));
    const setSpeed = (speed: string) => {
      player.speed = Number(speed);
      player.pace.restart();
    };
    const position = this.#scrubbing ?? frame.goal;
    const [word, slowed] = [timeWord(info), player.playing ? player.pace.slowed : undefined];
    const speeds = [...new Set([...SPEEDS, player.speed])].sort((a, b) => a - b);
    return html`
      <div class="row">
        <button type="button" class="primary round" aria-label=${moving ? "Pause" : "Play"} @click=${() => (moving ? player.halt() : player.play())}>${icon(moving ? "pause" : "play")}</button>
        ${iconButton("step", "Step", step)} ${iconButton("reset", "Reset", () => player.attempt({ kind: "reset" }))}
        <input class="scrubber" type="range" aria-label="Time" min="0" max=${player.end} step=${player.end / SCRUB_STEPS} aria-valuetext=${player.playing ? nothing : `${word} ${clock(info, position)}`}
          .value=${live(String(position))} .style=${`--share:${Math.min(frame.t / player.end, 1)}`} @input=${scrub} @change=${drop}>
        <span class="clock">${word} <b>${clock(info, frame.t)}</b></span>
        ${select(
          "Speed",
          String(player.speed),
          speeds.map((speed) => [String(speed), `${speed}×`]),
          setSpeed,
        )}
        ${this.tools ? html`<button type="button" class="draw" aria-expanded=${toolsOpen} @click=${() => this.scene.change({ toolsOpen: !toolsOpen, tool: toolsOpen ? undefined : "seed" })}>${icon("draw")}<span>Draw</span></button>` : nothing}
      </div>
      ${
        player.view.jumps?.length
          ? html`<div class="jumps">Jump to ${player.view.jumps.map((t) => html`<button type="button" @click=${() => [player.pause(), seek(t)]}>${word} ${number(t, 6)}</button>`)}</div>`
          : nothing
      }
      ${slowed ? html`<p class="note slowed">Slowed to ${Math.max(Math.round(slowed * 10) * 10, 5)}% on this device. Results are the same.</p>` : nothing}`;
  }
}

define("epifield-transport", Transport);
