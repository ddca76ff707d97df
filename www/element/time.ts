// Times in a scenario's own unit.
import type { Info } from "../generated/types";
import { fixed } from "../ui/format";

/** "Day", or "Time" if the scenario names no unit. */
export function timeWord(info: Info): string {
  const word = info.document.units?.time ?? "time";
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** A time, with as many decimals as suit the length of the run. */
export function clock(info: Info, t: number): string {
  const decimals = Math.min(6, Math.max(1, 2 - Math.floor(Math.log10(info.document.time.end))));
  return fixed(t, decimals);
}

/** Such as "days". */
export function timeUnit(info: Info): string {
  const unit = info.document.units?.time;
  return unit ? `${unit}${unit.length > 1 && !unit.endsWith("s") ? "s" : ""}` : "";
}
