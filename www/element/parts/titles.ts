// What each map is called, in print and for a screen reader.
import type { Frame, Info, Panel } from "../../generated/types";
import { number, withUnit } from "../../ui/format";
import { clock, timeWord } from "../time";

/** Whether a map is of the live run, whose borders the frame describes. */
export function isLive({ role }: Panel): boolean {
  return role === "only" || role === "current";
}

export function mapTitle(info: Info, key: string): string {
  const { compartments } = info.description;
  if (key === "@composite") return "Everyone";
  if (key === "@arrival") return "Arrival time";
  return compartments.find(({ name }) => name === key)?.label ?? key;
}

export function panelTitle(info: Info, { key, role }: Panel): string {
  if (role === "difference") return "This minus pinned";
  return mapTitle(info, key) + { only: "", pinned: ", pinned run", current: ", this run" }[role];
}

export function panelUnit(info: Info, panel: Panel): string {
  if (panel.key === "@arrival") return timeWord(info).toLowerCase();
  if (panel.rate) return "per 100,000";
  return panel.compartment === null && panel.key !== "@composite"
    ? ""
    : (info.document.units?.density ?? "density");
}

/** Such as "in the upper left". */
function region(info: Info, point: number[]): string {
  const third = (axis: number, words: string[]) => {
    const [low, high] = info.bounds[axis] ?? [0, 1];
    return words[Math.min(2, Math.floor((3 * ((point[axis] ?? low) - low)) / (high - low)))];
  };
  const words = [
    info.bounds.length > 1 ? third(info.axes[1], ["lower", "", "upper"]) : "",
    third(info.axes[0], ["left", "", "right"]),
  ];
  const [up, across] = words;
  if (!up) return across ? `on the ${across}` : "in the middle";
  return `in the ${up} ${across || "middle"}`;
}

/** A map in words. */
export function summary(info: Info, frame: Frame, panel: Panel): string {
  const [least, high] = panel.extremes;
  const low = Math.abs(least) < 1e-6 * high ? 0 : least;
  const unit = panelUnit(info, panel);
  const spread =
    number(low) === number(high)
      ? `${withUnit(number(high), unit)} everywhere`
      : `from ${number(low)} to ${withUnit(number(high), unit)}, highest ${region(info, panel.hotspot)}`;
  const borders = frame.borders.filter(
    (border) => isLive(panel) && border.compartment === panel.compartment && border.stretches.length > 0,
  );
  const points = borders.flatMap((border) => border.outflow.filter((_, k) => border.thresholds[k] !== null));
  const open = Math.round((100 * points.filter((outflow) => outflow > 0).length) / points.length);
  const border =
    borders.length === 0 ? "" : ` The border is ${open ? `open along ${open}% of its length` : "shut"}.`;
  return `${panelTitle(info, panel)} at ${timeWord(info).toLowerCase()} ${clock(info, frame.t)}: ${spread}.${border}`;
}
