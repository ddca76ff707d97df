// Where a population ends up: from several starts, and period after period.
import { html, nothing } from "lit";
import { timeUnit } from "../../../element/time";
import { inParallel, type Reply, withCopy } from "../../../engine/copies";
import type { Periods, Trajectory } from "../../../generated/analysis";
import type { Info } from "../../../generated/types";
import { selectField } from "../../../ui/fields";
import { number, withUnit } from "../../../ui/format";
import { key, line, path, plot, roundRange } from "../../../ui/plot";
import { decades, dots, figures, frame, table } from "../figures";
import type { Room } from "../pane";
import { progress, type Study, trouble } from "./study";

/** What the initial densities are multiplied by: the featured compartment's, and the others'. */
const STARTS = [
  { featured: 1, others: 1, color: "#6b7280" },
  { featured: 0.2, others: 0.2, color: "#2f6fd0" },
  { featured: 1, others: 4, color: "#0f8a78" },
  { featured: 8, others: 0.5, color: "#c77d00" },
  { featured: 8, others: 4, color: "#a04bb5" },
];

export const attractor: Study = ({ findings, info, redrawing, task: newTask }) => {
  const { compartments, featured } = info.description;
  const task = newTask<(Trajectory | undefined)[]>();
  const shown: [number, number] = [featured === 0 ? compartments.length - 1 : 0, featured];
  const run = () =>
    task.start(async (signal, show) => {
      const curves: (Trajectory | undefined)[] = STARTS.map(() => undefined);
      await inParallel(await findings.presentSettings(), STARTS.length, signal, async ({ ask }, index) => {
        const factors = compartments.map(
          (_, c) => STARTS[index]?.[c === featured ? "featured" : "others"] ?? 1,
        );
        curves[index] = await ask({ kind: "trajectory", factors });
        show(curves);
      });
    });
  run();

  const axis = (title: string, a: 0 | 1) =>
    selectField(
      title,
      String(shown[a]),
      compartments.map(({ label }, c) => [String(c), label]),
      redrawing((c: string) => (shown[a] = Number(c))),
    );
  return (room) => {
    const done = STARTS.flatMap((start, k) => {
      const totals = task.value?.[k]?.totals;
      const name = `${compartments[featured]?.label} × ${start.featured}, others × ${start.others}`;
      return totals
        ? [{ ...start, name, totals, xs: totals[shown[0]] ?? [], ys: totals[shown[1]] ?? [] }]
        : [];
    });
    const grid = frame(room, 20, roundRange(done.map(({ xs }) => xs)), roundRange(done.map(({ ys }) => ys)));
    const [across, up] = shown.map((c) => compartments[c]?.label);
    const curves = done.map(({ xs, ys, color }) => [
      line(path(grid, xs, ys), color),
      dots(grid, xs.slice(0, 1), ys.slice(0, 1), color, 4.5),
    ]);
    const ends = done.map(({ xs, ys }) => dots(grid, xs.slice(-1), ys.slice(-1), "var(--ink)", 4.5));
    const bound = withUnit(number(findings.theorems?.population?.total), info.document.units?.total);
    return html`<p>The totals from five very different starts. However they begin, in the long run they add up to no more than ${bound}.</p>
      <div class="actions">${axis("Across", 0)}${axis("Up", 1)}${progress(task, run, [done.length, STARTS.length])}</div>
      ${trouble(task)}
      ${
        done.length
          ? html`<section><h3>${up}</h3>${plot(grid, `Phase portrait: ${up} against ${across}`, "", [curves, ends])}<h3 class="across">${across}</h3>
              <p class="note">Each run goes from its coloured dot to a plain one.</p></section>
            ${table(
              "Totals at the end",
              ["Start", ...compartments.map(({ name }) => name)],
              done.map(({ color, name, totals }) => [
                key(color, name),
                ...totals.map((series) => number(series.at(-1))),
              ]),
            )}`
          : nothing
      }`;
  };
};

function distances(info: Info, { period, times, distances }: Periods, room: Room): unknown {
  const grid = frame(room, 16, [0, info.document.time.end], decades(distances), "y");
  const color = info.description.compartments[info.description.featured]?.color ?? "var(--ink)";
  return html`${figures(["Period", withUnit(number(period), period === 1 ? info.document.units?.time : timeUnit(info))], ["First distance", number(distances[0])], ["Last distance", number(distances.at(-1))])}
    <section><h3>Distance from a period earlier <small>root mean square density</small></h3>
      ${plot(grid, "The distance between successive periods, on a logarithmic scale", timeUnit(info), [line(path(grid, times, distances), color), dots(grid, times, distances, color)])}</section>`;
}

export const periods: Study = ({ findings, info, task: newTask }) => {
  const task = newTask<Reply<"periods">>();
  const run = () =>
    task.start(async (signal, show) =>
      show(
        await withCopy("study", await findings.presentSettings(), signal, ({ ask }) =>
          ask({ kind: "periods" }),
        ),
      ),
    );
  run();
  return (
    room,
  ) => html`<p>The flows repeat in time. If the densities fall into step with them, each period differs less from the one before.</p>
    ${task.value?.value ? distances(info, task.value.value, room) : [progress(task, run), trouble(task, task.value?.reason)]}`;
};
