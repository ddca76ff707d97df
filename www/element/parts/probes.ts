// A small chart for each probe: the densities at its point over time.
import { html, nothing } from "lit";
import type { Frame, Info } from "../../generated/types";
import { number } from "../../ui/format";
import { iconButton } from "../../ui/icons";
import { axes, key, line, path, plot, roundRange } from "../../ui/plot";
import { timeUnit } from "../time";
import { define, Part } from "./part";

const GAP = 28;
const NARROWEST = 280;

class Probes extends Part {
  protected draw(info: Info, frame: Frame): unknown {
    const { player } = this.scene;
    const columns = Math.max(1, Math.floor((this.width + GAP) / (NARROWEST + GAP)));
    const width = Math.floor((this.width + GAP) / columns - GAP);
    const range = roundRange(frame.probes.flatMap(({ values }) => values));
    const grid = axes(width, this.scene.plotHeight * 0.7, [0, player.end], range, "", this.scene.em);
    return frame.probes.map(({ point, times, values }, index) => {
      const remove = () =>
        player.changeView({ probes: player.view.probes?.filter((_, other) => other !== index) });
      const layers = info.description.compartments;
      return html`<section .style=${`width:${width}px`}>
        <h2>Probe ${index + 1} <small>at ${point.map((value) => number(value)).join(", ")}</small>${iconButton("close", `Remove probe ${index + 1}`, remove)}</h2>
        <div class="legend">${layers.map(({ name, color }, c) => key(color, html`${name} <b>${number(values[c]?.at(-1))}</b>`))}</div>
        ${
          this.width
            ? plot(
                grid,
                `Densities at probe ${index + 1} over time`,
                timeUnit(info),
                layers.map(({ color }, c) => line(path(grid, times, values[c] ?? []), color)),
              )
            : nothing
        }
      </section>`;
    });
  }
}

define("epifield-probes", Probes);
