// The chart of totals or new cases over time, with the forecast, the pinned run, the measures and the marks of events.
import { html, nothing, type PropertyDeclarations, svg } from "lit";
import type { Frame, Info, Series } from "../../generated/types";
import { number, tick } from "../../ui/format";
import { type Axes, axes, key, line, logRange, path, plot, roundRange } from "../../ui/plot";
import type { Annotation, Scene } from "../scene";
import { calendar, perTime, timeUnit } from "../time";
import { Bands, measuresOf } from "./bands";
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

/** Whether the model says which flows are infections. */
export function countsCases({ document }: Info): boolean {
  return document.flows?.some(({ infection }) => infection) ?? false;
}

export function showsNewCases(info: Info): boolean {
  return info.document.view?.chart === "new-cases" && countsCases(info);
}

interface Curve {
  label: string;
  color: string;
  now: number;
  of(series: Series): number[];
}

function curves(info: Info, frame: Frame): Curve[] {
  const { compartments, featured, open } = info.description;
  if (showsNewCases(info)) {
    const [color, now] = [compartments[featured]?.color ?? "", frame.series.incidence.at(-1) ?? 0];
    return [{ label: `New cases ${perTime(info)}`, color, now, of: ({ incidence }) => incidence }];
  }
  const left: Curve = {
    label: "Left",
    color: EXITED_COLOR,
    now: frame.account.exited,
    of: ({ exited }) => exited,
  };
  return [
    ...compartments.map(
      ({ label, color }, c): Curve => ({
        label,
        color,
        now: frame.totals[c] ?? 0,
        of: ({ totals }) => totals[c] ?? [],
      }),
    ),
    ...(open ? [left] : []),
  ];
}

class Totals extends Part {
  static override properties: PropertyDeclarations = {
    heading: { attribute: false },
    height: { attribute: false },
  };
  /** Draws something in place of the title. */
  declare heading?: (scene: Scene, info: Info, frame: Frame) => unknown;
  /** Of the plot, in pixels. */
  declare height?: number;
  #marks = new Marks(() => this.requestUpdate());
  #bands = new Bands(() => this.requestUpdate());
  #top = 0;

  protected draw(info: Info, frame: Frame): unknown {
    const { scene } = this;
    const { player, forecaster, forecasting } = scene;
    const [shown, log, levels] = [
      curves(info, frame),
      player.view.chartScale === "log",
      this.#levels(info, frame),
    ];
    const forecast = forecasting ? forecaster.latest : undefined;
    const runs = [frame.series, frame.pinned?.series, forecast?.series].filter(
      (series) => series !== undefined,
    );
    const [low, high] = (log ? logRange : roundRange)([
      shown.map(({ now }) => now),
      levels.map(({ value }) => value),
      ...runs.flatMap((series) => shown.map(({ of }) => of(series))),
    ]);
    // The axis doesn't shrink under a drag.
    this.#top = scene.held.size > 0 ? Math.max(high, this.#top) : high;
    const xs = [0, span(player.end, frame.t, player.rate / player.speed)];
    const grid = axes(
      this.width,
      this.height ?? scene.plotHeight,
      xs,
      [low, this.#top],
      log ? "y" : "",
      scene.em,
    );
    const whole = (series: Series | undefined, kind: string, from = 0) =>
      series
        ? shown.map(({ of, color }) => line(path(grid, series.times, of(series), from), color, kind))
        : nothing;
    const previewing = forecast && scene.held.size > 0 && forecast.series.times[0] === 0;
    const ahead = previewing ? 0 : (forecast?.series.times.findIndex((t) => t >= frame.t) ?? 0);
    const past = frame.series.times.findLastIndex((t) => t < frame.t) + 1;
    const soFar = shown.map(({ of, color, now }) => [
      line(
        path(
          grid,
          [...frame.series.times.slice(0, past), frame.t],
          [...of(frame.series).slice(0, past), now],
        ),
        color,
      ),
      svg`<circle class="dot tinted" .style=${`--tint:${color}`} cx=${grid.x(frame.t)} cy=${grid.y(log ? Math.max(now, low) : now)} r="3.5"></circle>`,
    ]);
    const [title, unit] = [showsNewCases(info) ? "New cases" : "Totals", info.document.units?.total];
    const reading = (now: number) =>
      Math.abs(now) >= 1e4 ? tick(now) : number(Math.abs(now) < 1e-9 * high ? 0 : now);
    return html`
      ${this.heading?.(scene, info, frame) ?? html`<h2>${title} <small>${unit ?? nothing}</small></h2>`}
      <div class="legend">${shown.map(({ label, color, now }) => key(color, html`${label} <b>${reading(now)}</b>`))}</div>
      <div class="lanes">${this.width ? this.#bands.draw(player, info, frame, grid, scene.em) : nothing}</div>
      <div class="canvas" aria-busy=${forecaster.busy && !player.playing}>
        ${
          this.width
            ? plot(
                grid,
                showsNewCases(info)
                  ? "New cases over time."
                  : "Totals over time. The table under “Data” has the same numbers.",
                timeUnit(info),
                [
                  this.#bands.shade(frame, grid),
                  this.#rules(grid, frame, levels),
                  whole(frame.pinned?.series, "pinned"),
                  ahead >= 0 ? whole(forecast?.series, "forecast", ahead) : nothing,
                  soFar,
                ],
                calendar(info),
              )
            : nothing
        }
        ${this.width ? this.#marks.draw(player, info, frame, grid) : nothing}
      </div>
      <p class="note">
        ${forecast ? key("var(--muted)", forecast.nodes < info.nodes ? `Forecast, on a coarser mesh of ${number(forecast.nodes, 6)} nodes` : "Forecast", "forecast") : nothing}
        ${frame.pinned ? key("var(--muted)", "Pinned run", "pinned") : nothing}
      </p>`;
  }

  /** The capacity and, among the totals, the theorems' bounds and the levels that start measures. */
  #levels(info: Info, frame: Frame): Annotation[] {
    const { capacity } = this.scene.player.view;
    const triggers = measuresOf(frame).flatMap(({ label, measure: { level } }) =>
      level === null ? [] : { value: level, label },
    );
    return [
      ...(typeof capacity === "number" ? [{ value: capacity, label: `Capacity ${tick(capacity)}` }] : []),
      ...(showsNewCases(info) ? [] : [...this.scene.chartNotes, ...triggers]),
    ];
  }

  #rules({ x, y, box }: Axes, frame: Frame, levels: Annotation[]): unknown {
    const times = [
      ...frame.marks.filter(({ measure }) => !measure).map(({ t }) => t),
      this.scene.player.view.stop ?? Number.NaN,
    ].filter((t) => x(t) <= box[2]);
    const lines = levels
      .filter(({ value }) => y(value) <= box[3])
      .map(
        ({ value, label }) =>
          svg`${line(`M${box[0]} ${y(value)}H${box[2]}`, "var(--ink)", "limit")}<text class="limit" x=${box[2]} y=${y(value)} dy=${y(value) < box[1] + 16 ? "1.2em" : "-0.45em"} text-anchor="end">${label}</text>`,
      );
    return svg`<path class="event" d=${times.map((t) => `M${x(t)} ${box[1]}V${box[3]}`).join("")}></path>${lines}`;
  }
}

define("epifield-totals", Totals);
