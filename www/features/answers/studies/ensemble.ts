// Many runs of a noisy scenario: quantile bands, maps of the mean and the spread, and the share that died out.
import { html, nothing, svg } from "lit";
import { timeUnit } from "../../../element/time";
import { type Copy, inParallel, withCopy } from "../../../engine/copies";
import type { Band, EnsembleSummary } from "../../../generated/analysis";
import type { Info, Layer } from "../../../generated/types";
import { checkbox, choice } from "../../../ui/fields";
import { number } from "../../../ui/format";
import { type Axes, evenly, key, line, path, plot, roundRange } from "../../../ui/plot";
import { decades, figures, frame, type Painted, paint, percent, valueMap } from "../figures";
import type { Room } from "../pane";
import { verdict } from "../topics";
import { progress, requireCount, type Study, setting, trouble } from "./study";

const MOST_RUNS = 10_000;
const TIMES = 101;
const REDRAW_MILLISECONDS = 300;

interface Gathered {
  summary: EnsembleSummary;
  /** By compartment, the mean and the spread. */
  maps: Painted[][];
}

function area(grid: Axes, times: number[], low: number[], high: number[], color: string): unknown {
  const floor = (value: number) => Math.max(value, grid.y.domain()[0] ?? 0);
  const outline = path(grid, [...times, ...times.toReversed()], [...low, ...high.toReversed()].map(floor));
  return svg`<path class="area tinted" .style=${`--tint:${color}`} d=${outline}></path>`;
}

function bands(info: Info, { label, color }: Layer, band: Band, log: boolean, room: Room): unknown {
  const times = evenly([0, info.document.time.end], TIMES);
  const all = [band.q05, band.q95, band.mean];
  const grid = frame(
    room,
    16,
    [0, info.document.time.end],
    log ? decades(all.flat()) : roundRange(all),
    log ? "y" : "",
  );
  return html`<div class="legend">${key(color, "Median")}${key("var(--ink)", "Mean", "forecast")}${key(color, "Half of the runs", "core")}${key(color, "Nine in ten", "band")}</div>
    ${plot(
      grid,
      `${label} over time: the median, the mean and the bands that hold the runs`,
      timeUnit(info),
      [
        area(grid, times, band.q05, band.q95, color),
        area(grid, times, band.q25, band.q75, color),
        line(path(grid, times, band.q50), color),
        line(path(grid, times, band.mean), "var(--ink)", "forecast"),
      ],
    )}`;
}

export const ensemble: Study = ({ findings, info, redrawing, task: newTask }) => {
  const { player } = findings.app;
  const layers = info.description.compartments;
  const task = newTask<Gathered>();
  let [runs, total, shown, log] = [200, 0, info.description.featured, false];

  const summarise = async (gatherer: Copy, show: (gathered: Gathered) => void) => {
    const summary = await gatherer.engine.ensembleSummary();
    if (!summary) return;
    const both = (layer: Layer, c: number) =>
      Promise.all([summary.mean, summary.spread].map((map) => paint(gatherer, player, map[c] ?? [], layer)));
    const [maps, old] = [await Promise.all(layers.map(both)), task.value?.maps];
    show({ summary, maps });
    if (task.value?.maps === maps) for (const { bitmap } of old?.flat() ?? []) bitmap?.close();
  };
  const run = () =>
    task.start(async (signal, show) => {
      requireCount("Runs", runs, 2, MOST_RUNS);
      [total, task.value] = [runs, undefined];
      const [source, times] = [await findings.runOnShow(), evenly([0, player.end], TIMES)];
      await withCopy("gatherer", source, signal, async (gatherer) => {
        await gatherer.engine.beginEnsemble();
        let due = 0;
        await inParallel(source, total, signal, async ({ ask }, index) => {
          await gatherer.engine.addMember(await ask({ kind: "member", index, times }));
          if (performance.now() < due) return;
          due = Number.POSITIVE_INFINITY;
          await summarise(gatherer, show);
          due = performance.now() + REDRAW_MILLISECONDS;
        });
        await summarise(gatherer, show);
      });
    });
  run();

  const results = ({ summary, maps }: Gathered, room: Room) => {
    const [layer, band, { diedOut }] = [layers[shown], summary.bands[shown], summary];
    if (!layer || !band) return nothing;
    const half = { ...room, width: room.width < 480 ? room.width : Math.floor((room.width - 24) / 2) };
    const stochastic = findings.theorems?.stochastic;
    const fate: Parameters<typeof figures> = diedOut
      ? [
          [
            "Died out",
            percent(diedOut.share, 3),
            `95% interval ${diedOut.interval.map((end) => percent(end)).join(" to ")}`,
          ],
        ]
      : [];
    return html`
      ${figures(...fate, ["Median at the end", number(band.q50.at(-1)), layer.label], ["Mean at the end", number(band.mean.at(-1)), layer.label])}
      <p class="note">${stochastic ? html`In the long run: <b>${verdict(stochastic)}.</b>` : nothing}
        ${diedOut ? "A run counts as died out if its infected end below a thousandth of their peak, and will neither stay nor come back." : nothing}</p>
      <div class="actions">
        ${choice(
          "Compartment",
          shown,
          layers.map(({ label }, c) => [c, label]),
          redrawing((c: number) => (shown = c)),
        )}
        ${checkbox(
          "Log scale",
          log,
          redrawing((checked) => (log = checked)),
        )}
      </div>
      <section><h3>Total over time <small>${info.document.units?.total ?? nothing}</small></h3>${bands(info, layer, band, log, room)}</section>
      <div class="pair">${maps[shown]?.map((map, k) => {
        const title = k ? "Standard deviation at the end" : "Mean density at the end";
        return html`<section .style=${`width:${half.width}px`}><h3>${title}</h3>${valueMap(info, map, title, info.document.units?.density ?? "density", half)}</section>`;
      })}</div>`;
  };
  return (room) => html`
    <p>The run on the screen, with its timed changes, and with other luck each time.</p>
    <div class="actions">${setting(task, "Runs", runs, (value) => (runs = value))}${progress(task, run, [task.value?.summary.runs ?? 0, total])}</div>
    ${trouble(task)}${task.value ? results(task.value, room) : nothing}`;
};
