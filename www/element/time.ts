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

const DAYS: Record<string, number> = { hours: 1 / 24, days: 1, weeks: 7, months: 30.4375, years: 365.25 };

/** Writes a time as a date, if the observed counts agree on the date of time 0. */
export function calendar(info: Info): ((t: number) => string) | undefined {
  const starts = new Set(info.document.observed?.flatMap(({ start }) => start ?? []));
  const [start, days] = [[...starts][0]?.replace(" ", "T"), DAYS[timeUnit(info).toLowerCase()]];
  const origin = Date.parse(start?.includes("T") ? `${start}Z` : `${start}T00:00Z`);
  if (starts.size !== 1 || !days || Number.isNaN(origin)) return undefined;
  const parts: Intl.DateTimeFormatOptions =
    days < 1 ? { day: "numeric", hour: "2-digit", minute: "2-digit" } : { day: "numeric", year: "numeric" };
  return (t) =>
    new Date(origin + t * days * 864e5).toLocaleString("en-GB", {
      ...parts,
      month: "short",
      timeZone: "UTC",
    });
}

/** Such as "a day". */
export function perTime(info: Info): string {
  const unit = info.document.units?.time;
  return unit ? `${/^(day|week|month|year)$/.test(unit) ? "a" : "per"} ${unit}` : "per unit of time";
}

/** What a dragged time moves by: one unit, or a power of ten less in a short run. */
export function timeStep(info: Info): number {
  return Math.min(1, 10 ** Math.floor(Math.log10(info.document.time.end / 30)));
}

/** The nearest multiple of `timeStep`. */
export function onStep(info: Info, t: number): number {
  return Number((Math.round(t / timeStep(info)) * timeStep(info)).toPrecision(10));
}
