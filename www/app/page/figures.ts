// What the run comes to, in three figures, and how the latest change moved them.
import { html, nothing, type PropertyDeclarations } from "lit";
import { define, Part } from "../../element/parts/part";
import { showsNewCases } from "../../element/parts/totals";
import { perTime, timeWord } from "../../element/time";
import type { Forecast, Frame, Info, Summary } from "../../generated/types";
import { number, tick } from "../../ui/format";
import type { Outlook } from "./outlook";

/** Two forecasts of one run differ by about this share, so less is no change. */
const NOISE = 0.01;

interface Figure {
  label: string;
  key: keyof Summary;
  unit: string;
  write(value: number, digits: number): string;
}

const count = (value: number, digits: number) => tick(Number(value.toPrecision(digits)));
const percent = (value: number, digits: number) =>
  value > 0 && value < 1e-4 ? "<0.01%" : `${number(100 * value, digits)}%`;

function figures(info: Info, newCases: boolean): Figure[] {
  const { compartments, featured, open } = info.description;
  const { flows = [], units } = info.document;
  const infections = flows.filter(({ infection }) => infection);
  // Where the susceptible are replenished, cases aren't a share of those who were there at the start.
  const replenished = flows.some(({ to }) => to && infections.some(({ from }) => from === to));
  const { label = "", name } = compartments[featured] ?? {};
  const all: (Figure | false)[] = [
    newCases
      ? { label: "Peak", key: "peakIncidence", unit: `new cases ${perTime(info)}`, write: count }
      : {
          label: "Peak",
          key: "peak",
          unit: `${label === name ? `in ${name}` : label.toLowerCase()} at once`,
          write: count,
        },
    infections.length > 0 &&
      (replenished
        ? { label: "Cases in all", key: "infections", unit: units?.total ?? "", write: count }
        : { label: "Ever ill", key: "shareIll", unit: `of all ${units?.total ?? ""}`, write: percent }),
    open
      ? { label: "Left", key: "exited", unit: "across the border", write: count }
      : {
          label: `Peak ${timeWord(info).toLowerCase()}`,
          key: newCases ? "peakIncidenceTime" : "peakTime",
          unit: newCases ? "for new cases" : `for ${label === name ? name : `the ${label.toLowerCase()}`}`,
          write: (value) => number(value, value < 100 ? 2 : 3),
        },
  ];
  return all.filter((figure) => figure !== false);
}

const reach = (forecast?: Forecast) => number(forecast?.series.times.at(-1));

function movement({ key, write }: Figure, { before, after }: Outlook, shown: Summary): unknown {
  if (!before?.summary || !after?.summary || reach(before) !== reach(after)) return nothing;
  const [from, to] = [before.summary[key], shown[key]];
  const isAsBefore = (value: number) =>
    write(from, 2) === write(value, 2) || Math.abs(value - from) <= NOISE * Math.abs(from);
  // Later forecasts drift toward the full run's figure, which is no effect of the change.
  if (isAsBefore(after.summary[key]) || isAsBefore(to)) return "about the same";
  const isTime = key.endsWith("Time");
  const [less, more] = isTime ? ["earlier, was", "later, was"] : ["down from", "up from"];
  return html`<span class=${isTime ? "" : to < from ? "down" : "up"}>${to < from ? less : more} ${write(from, 2)}</span>`;
}

class Figures extends Part {
  static override properties: PropertyDeclarations = { outlook: { attribute: false } };
  declare outlook: Outlook;

  protected draw(info: Info, frame: Frame): unknown {
    const { player, forecasting, forecaster } = this.scene;
    const forecast =
      forecasting && frame.t < player.end && forecaster.latest?.summary ? forecaster.latest : undefined;
    const word = timeWord(info).toLowerCase();
    const summary = forecast?.summary ?? frame.summary;
    // The forecast's mesh is coarse, so it earns one digit less.
    const figure = (each: Figure) => html`<div><dt>${each.label}</dt>
      <dd><b data-figure=${each.key}>${each.write(summary[each.key], forecast ? 2 : 3)}</b> <small>${each.unit}</small> <small class="moved">${movement(each, this.outlook, summary)}</small></dd></div>`;
    return html`<h2>${forecast ? `Forecast to ${word} ${reach(forecast)}` : `Up to ${word} ${number(frame.t)}`}${frame.pinned && this.outlook.after ? ", and what your last change did" : ""}</h2>
      <dl>${figures(info, showsNewCases(info)).map(figure)}</dl>`;
  }
}

define("epifield-figures", Figures);
