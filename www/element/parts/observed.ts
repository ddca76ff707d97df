// An observed series against the model's curve of the same thing, on a scale of their own.
import { html, nothing } from "lit";
import type { Frame, Info } from "../../generated/types";
import { select } from "../../ui/fields";
import { axes, key, line, logRange, path, plot, roundRange } from "../../ui/plot";
import { calendar, timeUnit } from "../time";
import { define, Part } from "./part";
import { EXITED_COLOR } from "./totals";

class Observed extends Part {
  #chosen = 0;

  protected draw(info: Info, frame: Frame): unknown {
    const all = info.document.observed ?? [];
    const index = this.#chosen < all.length ? this.#chosen : 0;
    this.scene.player.setDisplay({ observed: index });
    const [series, modelled] = [all[index], frame.modelled];
    if (!series) return nothing;
    const { compartments, featured } = info.description;
    const layer = compartments.find(({ name }) => name === series.of) ?? compartments[featured];
    const color = series.of === "exited" ? EXITED_COLOR : (layer?.color ?? "");
    const cases = series.cumulative ? "Cases so far" : "New cases";
    const what = series.of === "exited" ? "Left" : series.of === "infections" ? cases : layer?.label;
    const points = Array.isArray(series.counts) ? series.counts : [];
    const columns = [points.map(([, count]) => count), modelled?.values ?? []];
    const log = this.scene.player.view.chartScale === "log";
    const range = (log ? logRange : roundRange)(columns);
    const xs = [0, points.at(-1)?.[0] || this.scene.player.end];
    const grid = axes(this.width, this.scene.plotHeight, xs, range, log ? "y" : "", this.scene.em);
    const dots = points
      .filter(([t, count]) => t >= 0 && count >= range[0])
      .map(([t, count]) => `M${grid.x(t).toFixed(1)} ${grid.y(count).toFixed(1)}h0`);
    const names = all.map(({ label, district }, k): [string, string] => [
      String(k),
      label || district || `Series ${k + 1}`,
    ]);
    const choose = (chosen: string) => {
      this.#chosen = Number(chosen);
      this.requestUpdate();
    };
    return html`
      <h2>${what}, observed <small>${series.district ?? nothing}</small></h2>
      <div class="legend">
        ${key("var(--ink)", series.label || "Observed", "observed")} ${key(color, "Model")}
        ${all.length > 1 ? select("Which series", String(index), names, choose) : nothing}
      </div>
      <div class="canvas">${
        this.width
          ? plot(
              grid,
              "The observed counts, and the model’s",
              timeUnit(info),
              [
                line(dots.join(""), "var(--ink)", "observed"),
                line(path(grid, modelled?.times ?? [], modelled?.values ?? []), color, "modelled"),
              ],
              calendar(info),
            )
          : nothing
      }</div>`;
  }
}

define("epifield-observed", Observed);
