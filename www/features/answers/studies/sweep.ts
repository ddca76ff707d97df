// Runs over a range of one or two parameters. Any point can be opened as the live run.
import { html, nothing } from "lit";
import { inParallel, withCopy } from "../../../engine/copies";
import type { SweepAxis, SweepPoint } from "../../../generated/analysis";
import { choice, selectField } from "../../../ui/fields";
import { number } from "../../../ui/format";
import { paint, table } from "../figures";
import { progress, requireCount, type Study, setting, trouble } from "./study";
import { type Lattice, type Measure, sweepChart } from "./sweep-chart";

const MOST_VALUES = 101;
const MEASURES: Measure[] = [
  { title: "Peak", of: ({ outbreak }) => outbreak?.peak },
  { title: "Total infected", of: ({ outbreak }) => outbreak?.totalInfected },
  { title: "Left", of: ({ exited }) => exited },
  {
    title: "Lasted",
    of: ({ outbreak }) => (outbreak ? Number(!outbreak.diedOut) : undefined),
    words: ["died out", "lasted"],
  },
];

export const sweep: Study = ({ findings, info, redrawing, close, task: newTask }) => {
  const { player, element } = findings.app;
  const { sliders, compartments, featured, open } = info.description;
  const labelOf = (name: string) => sliders.find((slider) => slider.name === name)?.label || name;
  const axisOf = (name: string, count: number): SweepAxis[] =>
    sliders
      .filter((slider) => slider.name === name)
      .map(({ min, max, choices }) =>
        choices.length
          ? { name, from: 0, to: choices.length - 1, count: choices.length }
          : { name, from: min, to: max, count },
      );
  const marked = info.document.flows?.some(({ infection }) => infection);
  const layer = compartments[featured];
  const measures = [
    ...MEASURES.filter(({ title }) => (title === "Left" ? open : marked)),
    ...(marked
      ? []
      : [{ title: `${layer?.label} at the end`, of: ({ totals }: SweepPoint) => totals[featured] }]),
  ];
  const task = newTask<Lattice>();
  // It starts from the slider that a lesson has put forward, if any.
  const chosen = element.getAttribute("controls")?.split(",")[0];
  const first =
    sliders.find(({ name }) => name === chosen) ??
    sliders.find(({ choices }) => !choices.length) ??
    sliders[0];
  let axes = axisOf(first?.name ?? "", 11);
  let [measure, picked, tabled] = [measures[0] as Measure, 0, false];

  const run = () =>
    task.start(async (signal, show) => {
      const asked = structuredClone(axes);
      for (const { name, from, to, count } of asked) {
        requireCount("Values", count, 2, MOST_VALUES);
        if (from === to) throw new Error(`${labelOf(name)}: “From” and “To” are both ${from}; give a range`);
      }
      const source = await findings.runOnShow(asked.map(({ name }) => name));
      const [size, { panel }] = await withCopy("gatherer", source, signal, (copy) =>
        Promise.all([
          copy.engine.sweepSize(copy.id, asked),
          paint(copy, player, Array(info.nodes).fill(0), layer),
        ]),
      );
      const lattice: Lattice = {
        axes: asked,
        points: Array(size).fill(undefined),
        ramp: panel.ramp,
        color: panel.color,
      };
      picked = 0;
      show(lattice);
      await inParallel(source, size, signal, async ({ ask }, index) => {
        lattice.points[index] = await ask({ kind: "sweepPoint", axes: asked, index });
        show(lattice);
      });
    });

  const openPoint = async ({ axes, points }: Lattice) => {
    const point = points[picked];
    if (!point) return;
    close();
    const varied = axes.map(({ name }, a): [string, number] => [name, point.values[a] ?? 0]);
    const { text, values = [] } = await findings.runOnShow(axes.map(({ name }) => name));
    await player.attempt({ kind: "seek", t: 0 });
    if (values.length) await player.attempt({ kind: "replace", json: text, keepEvents: false });
    for (const [name, value] of varied) await player.attempt({ kind: "setFromStart", name, value });
    player.play();
  };

  const axisFields = (title: string, a: number) => {
    const axis = axes[a];
    const names = sliders.map(({ name }): [string, string] => [name, labelOf(name)]);
    const choose = redrawing(
      (name: string) => (axes = axes.toSpliced(a, 1, ...axisOf(name, axis?.count ?? 11))),
    );
    const field = (label: string, key: "from" | "to" | "count") =>
      axis ? setting(task, label, axis[key], (value) => (axis[key] = value)) : nothing;
    return html`<div class="actions axis" role="group" aria-label=${`The ${a ? "second" : "first"} parameter`}>
      ${selectField(title, axis?.name ?? "", a ? [["", "Nothing else"], ...names] : names, choose)}
      ${field("From", "from")}${field("To", "to")}${field("Values", "count")}
    </div>`;
  };

  const reading = (point: SweepPoint, { of, words }: Measure) =>
    words?.[of(point) ?? 0] ?? number(of(point), 4);
  const pick = redrawing((index: number) => (picked = index));
  const toggle = redrawing((event: Event) => (tabled = (event.target as HTMLDetailsElement).open));
  return (room) => {
    const lattice = task.value;
    const done = lattice?.points.filter((point) => point !== undefined) ?? [];
    const [point, labels] = [lattice?.points[picked], lattice?.axes.map(({ name }) => labelOf(name)) ?? []];
    const values = point?.values.map((value, a) => `${labels[a]} ${number(value, 4)}`).join(", ");
    const rows = () =>
      done.map((point) => [
        ...point.values.map((value) => number(value, 6)),
        ...measures.map((each) => reading(point, each)),
      ]);
    return html`
      <p>One run for each value, held from start to end. The other sliders change as they do in the run on the screen.</p>
      <section>${axisFields("Vary", 0)}${sliders.length > 1 ? axisFields("And", 1) : nothing}</section>
      ${progress(task, run, lattice && [done.length, lattice.points.length])}${trouble(task)}
      ${
        lattice
          ? html`<div class="actions">${choice(
              "Measure",
              measure,
              measures.map((each) => [each, each.title]),
              redrawing((each: Measure) => (measure = each)),
            )}</div>
            <section>
              ${sweepChart(lattice, measure, labels, room, { picked, pick, open: () => openPoint(lattice) })}
              <div class="actions picked">
                <p role="status">${point ? html`${values}: <b>${measure.words ? "" : `${measure.title.toLowerCase()} `}${reading(point, measure)}</b>` : "This run hasn’t finished."}</p>
                <button type="button" ?disabled=${!point} @click=${() => openPoint(lattice)}>Open this run</button>
              </div>
            </section>
            <details class="fold" @toggle=${toggle}><summary>Table</summary>${tabled ? table("Every run", [...labels, ...measures.map(({ title }) => title)], rows()) : nothing}</details>`
          : nothing
      }`;
  };
};
