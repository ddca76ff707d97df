// The chart of totals over time, with the forecast, the pinned run and the marks of events.
import { html, nothing, svg } from "lit";
import { guard } from "lit/directives/guard.js";
import type { Frame, Info, Series } from "../../generated/types";
import { number, tick } from "../../ui/format";
import { type Axes, axes, key, line, path, plot, roundRange } from "../../ui/plot";
import { calendar, timeUnit } from "../time";
import { Marks } from "./marks";
import { define, Part } from "./part";

export const EXITED_COLOR = "var(--exit)";
/** A long run's chart starts with this much playing time, and widens as it goes. */
const FIRST_SECONDS = 60;

function span(end: number, t: number, rate: number): number {
  let shown = roundRange([[rate * FIRST_SECONDS]])[1];
  while (shown < t * 1.05) shown *= 2;
  return shown > 0.6 * end ? Math.max(end, t) : shown;
}

function dots({ x, y, box }: Axes, points: [number, number][]): string {
  const shown = points.filter(([t]) => x(t) >= box[0] && x(t) <= box[2]);
  return shown.map(([t, count]) => `M${x(t).toFixed(1)} ${y(count).toFixed(1)}h0`).join("");
}

class Totals extends Part {
  #marks = new Marks(() => this.requestUpdate());
  #top = 0;

  protected draw(info: Info, frame: Frame): unknown {
    const { player, forecaster, forecasting } = this.scene;
    const { compartments, open } = info.description;
    const colors = [...compartments.map(({ color }) => color), EXITED_COLOR];
    const columns = (series: Series) => (open ? [...series.totals, series.exited] : series.totals);
    const now = open ? [...frame.totals, frame.account.exited] : frame.totals;
    const forecast = forecasting ? forecaster.latest : undefined;
    const others = [frame.series, frame.pinned?.series, forecast?.series].filter(
      (series) => series !== undefined,
    );
    const observed = (info.document.observed ?? []).map(({ counts, of, label }) => ({
      points: Array.isArray(counts) ? counts : [],
      color:
        of === "exited"
          ? EXITED_COLOR
          : (compartments.find(({ name }) => name === of)?.color ?? "var(--ink)"),
      label: `Observed${label ? `: ${label}` : ""}`,
    }));
    const [low, high] = roundRange([
      ...observed.map(({ points }) => points.map(([, count]) => count)),
      now,
      this.scene.chartNotes.map(({ value }) => value),
      ...others.flatMap(columns),
    ]);
    // The axis doesn't shrink under a drag.
    this.#top = this.scene.held.size > 0 ? Math.max(high, this.#top) : high;
    const xs = [0, span(player.end, frame.t, player.rate / player.speed)];
    const grid = axes(this.width, this.scene.plotHeight, xs, [low, this.#top], "", this.scene.em);
    const past = frame.series.times.findLastIndex((t) => t < frame.t) + 1;
    const whole = (series: Series | undefined, kind: string, from = 0) =>
      series
        ? columns(series).map((column, c) =>
            line(path(grid, series.times, column, from), colors[c] ?? "", kind),
          )
        : nothing;
    const previewing = forecast && this.scene.held.size > 0 && forecast.series.times[0] === 0;
    const ahead = previewing ? 0 : (forecast?.series.times.findIndex((t) => t >= frame.t) ?? 0);
    const soFar = columns(frame.series).map((column, c) => {
      const d = path(
        grid,
        [...frame.series.times.slice(0, past), frame.t],
        [...column.slice(0, past), now[c] ?? 0],
      );
      return [
        line(d, colors[c] ?? ""),
        svg`<circle class="dot tinted" .style=${`--tint:${colors[c]}`} cx=${grid.x(frame.t)} cy=${grid.y(now[c] ?? 0)} r="3.5"></circle>`,
      ];
    });
    const labels = [...compartments.map(({ label }) => label), "Left"];
    return html`
      <h2>Totals <small>${info.document.units?.total ?? nothing}</small></h2>
      <div class="legend">${now.map((total, c) => key(colors[c] ?? "", html`${labels[c]} <b>${Math.abs(total) >= 1e4 ? tick(total) : number(Math.abs(total) < 1e-9 * high ? 0 : total)}</b>`))}</div>
      <div class="canvas" aria-busy=${forecaster.busy && !player.playing}>
        ${
          this.width
            ? plot(
                grid,
                "Totals over time. The table under “Data” has the same numbers.",
                timeUnit(info),
                [
                  this.#rules(grid, frame),
                  whole(frame.pinned?.series, "pinned"),
                  ahead >= 0 ? whole(forecast?.series, "forecast", ahead) : nothing,
                  soFar,
                  guard([info, String(grid.box), xs[1], low, this.#top], () =>
                    observed.map(({ points, color }) => line(dots(grid, points), color, "observed")),
                  ),
                ],
                calendar(info),
              )
            : nothing
        }
        ${this.width ? this.#marks.draw(player, info, frame, grid) : nothing}
      </div>
      <p class="note">
        ${forecast ? key("var(--muted)", `Forecast, on a coarser mesh of ${number(forecast.nodes, 6)} nodes`, "forecast") : nothing}
        ${observed.map(({ color, label }) => key(color, label, "observed"))}
        ${frame.pinned ? key("var(--muted)", "Pinned run", "pinned") : nothing}
      </p>`;
  }

  #rules({ x, y, box }: Axes, frame: Frame): unknown {
    const times = [...frame.marks.map(({ t }) => t), this.scene.player.view.stop ?? Number.NaN].filter(
      (t) => x(t) <= box[2],
    );
    const notes = this.scene.chartNotes.map(
      ({ value, label }) =>
        svg`${line(`M${box[0]} ${y(value)}H${box[2]}`, "var(--ink)", "forecast")}<text x=${box[2]} y=${y(value)} dy="1.2em" text-anchor="end">${label}</text>`,
    );
    return svg`<path class="event" d=${times.map((t) => `M${x(t)} ${box[1]}V${box[3]}`).join("")}></path>${notes}`;
  }
}

define("epifield-totals", Totals);
