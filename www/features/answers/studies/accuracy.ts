// How far to trust a result: against a finer run, an exact solution, or the other border solver.
import { html, nothing } from "lit";
import { timeWord } from "../../../element/time";
import { type Reply, withCopy } from "../../../engine/copies";
import type { Check, ContactComparison, Refinement } from "../../../generated/analysis";
import type { Info } from "../../../generated/types";
import { number } from "../../../ui/format";
import { key, line, path, plot } from "../../../ui/plot";
import { decades, dots, figures, frame, percent, table } from "../figures";
import type { Room } from "../pane";
import { progress, type Study, setting, trouble } from "./study";

function layerOf(info: Info, name: string): { label: string; color: string } {
  return (
    info.description.compartments.find((layer) => layer.name === name) ?? {
      label: "Left",
      color: "var(--exit)",
    }
  );
}

function shifts(info: Info, { nodes, steps, totals, shift }: Check): unknown {
  const rows = totals
    .filter(({ name }) => name !== "exited" || info.description.open)
    .map((total) => [
      layerOf(info, total.name).label,
      number(total.original, 5),
      number(total.finer, 5),
      percent(total.shift),
    ]);
  const grown = (counts: number[]) => counts.map((count) => count.toLocaleString("en")).join(" → ");
  return html`${figures(["Largest shift", percent(shift)], ["Nodes", grown(nodes)], ["Steps", grown(steps)])}
    ${table("Totals at the end", ["Total", "This run", "Finer run", "Largest shift"], rows)}
    <p class="note">A shift is the widest gap between the two runs at any time, as a share of that total’s peak.
      If it matters to your question, use more nodes or a smaller step, under “Method”. It says nothing of whether the model suits the world.</p>`;
}

export const check: Study = ({ findings, info, task: newTask }) => {
  const task = newTask<Check>();
  const run = () =>
    task.start(async (signal, show) => {
      show(await withCopy("study", await findings.runOnShow(), signal, ({ ask }) => ask({ kind: "check" })));
    });
  run();
  return () => html`<p>This run again, on a finer mesh and with smaller steps. If the totals hardly move, the mesh isn’t shaping them.</p>
    ${task.value ? shifts(info, task.value) : [progress(task, run), trouble(task)]}`;
};

function errors(info: Info, { compartments, levels, orders }: Refinement, room: Room): unknown {
  const steps = levels.map(({ step }) => step);
  const hasPaper = levels.some(({ paper }) => paper);
  const all = levels.flatMap(({ errors, paper }) => [...errors, ...(paper ?? [])]);
  const grid = frame(room, 16, [0.75 * Math.min(...steps), 1.25 * Math.max(...steps)], decades(all), "xy");
  const layers = compartments.map((name) => layerOf(info, name));
  const curves = layers.map(({ color }, c) => {
    const ours = levels.map(({ errors }) => errors[c] ?? 0);
    const theirs = levels.map(({ paper }) => paper?.[c] ?? null);
    return [
      line(path(grid, steps, theirs), color, "forecast"),
      line(path(grid, steps, ours), color),
      dots(grid, steps, ours, color),
    ];
  });
  const rows = levels.map(({ cells, step, errors, paper }) => [
    cells,
    number(step),
    ...errors.map((error) => number(error)),
    ...(hasPaper ? [paper?.join(", ") ?? "–"] : []),
  ]);
  return html`${figures(...layers.map(({ label }, c): [string, string] => [`Order, ${label.toLowerCase()}`, orders[c]?.toFixed(2) ?? "–"]))}
    <section><h3>Largest error</h3>
      <div class="legend">${layers.map(({ color, label }) => key(color, label))}${hasPaper ? key("var(--muted)", "The paper’s Table 1", "forecast") : nothing}</div>
      ${plot(grid, "The largest error against the step, on logarithmic axes. The table has the same numbers.", "", curves)}<h3 class="across">Step</h3></section>
    ${table("Largest errors", ["Cells", "Step", ...compartments, ...(hasPaper ? ["Table 1"] : [])], rows)}
    ${hasPaper ? html`<p class="note">Table 1 is from Ashyralyev, Hincal and Kaymakamzade. They give no coefficients, so only its size and order can match.</p>` : nothing}`;
}

export const refinement: Study = ({ findings, info, task: newTask }) => {
  const task = newTask<Reply<"refinement">>();
  const run = () =>
    task.start(async (signal, show) =>
      show(
        await withCopy("study", await findings.presentSettings(), signal, ({ ask }) =>
          ask({ kind: "refinement" }),
        ),
      ),
    );
  run();
  return (
    room,
  ) => html`<p>The error against the exact solution, as the step and the spacing are halved together. At order 1 it halves too; at order 2 it falls to a quarter.</p>
    ${task.value?.value ? errors(info, task.value.value, room) : [progress(task, run), trouble(task, task.value?.reason)]}`;
};

function passes(info: Info, found: ContactComparison, room: Room): unknown {
  const { errors, changes, overshoots, stopsAt, activeSetPasses } = found;
  const counts = errors.map((_, k) => k + 1);
  const last = (stopsAt ?? errors.length) - 1;
  const grid = frame(
    room,
    16,
    [0, Math.max(errors.length, activeSetPasses)],
    decades([...errors, ...changes]),
    "y",
  );
  const { color } = layerOf(info, found.compartment);
  const exact = grid.x(activeSetPasses);
  return html`${figures(
    [
      "Active set",
      `${activeSetPasses} ${activeSetPasses === 1 ? "pass" : "passes"}`,
      "to the exact solution",
    ],
    [
      "Uzawa",
      stopsAt ? `${stopsAt} ${stopsAt === 1 ? "pass" : "passes"}` : `Over ${errors.length}`,
      "to meet its stopping test",
    ],
    ["Uzawa’s error", percent(errors[last] ?? 0), `overshoot ${number(overshoots[last], 2)}`],
  )}
    <section><h3>Convergence <small>on the step at ${timeWord(info).toLowerCase()} ${number(found.time)}</small></h3>
      <div class="legend">${key(color, "Uzawa’s error")}${key(color, "Its change a pass", "forecast")}${key("var(--ink)", "The active set is exact")}</div>
      ${plot(grid, "Uzawa’s error and change at each pass, on a logarithmic scale", "passes", [
        line(`M${exact} ${grid.box[1]}V${grid.box[3]}`, "var(--ink)", "level"),
        line(path(grid, counts, changes), color, "forecast"),
        line(path(grid, counts, errors), color),
        stopsAt ? dots(grid, [stopsAt], [errors[last] ?? 0], color, 5.5) : nothing,
      ])}</section>
    <p class="note">The dot is where Uzawa stops. A small penalty makes each change small, so it can stop while still far from the solution.</p>`;
}

export const contact: Study = ({ findings, info, task: newTask }) => {
  const task = newTask<Reply<"contact">>();
  const given = info.document.method?.contact;
  let [penalty, tolerance] = [given?.penalty ?? 1, given?.tolerance ?? 1e-4];
  const run = () =>
    task.start(async (signal, show) => {
      task.value = undefined;
      const request = { kind: "contact", penalty, tolerance } as const;
      show(await withCopy("study", await findings.runOnShow(), signal, ({ ask }) => ask(request)));
    });
  run();
  return (
    room,
  ) => html`<p>Two ways to find where the border is open, on the step at which most people are leaving. Both start with it shut.</p>
    <div class="actions">${setting(task, "Penalty", penalty, (value) => (penalty = value))}${setting(task, "Tolerance", tolerance, (value) => (tolerance = value))}${progress(task, run)}</div>
    ${trouble(task, task.value?.reason)}${task.value?.value ? passes(info, task.value.value, room) : nothing}`;
};
