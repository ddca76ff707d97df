// The built-in lessons and the numbers in their text, for the unit tests and the browser tests.
import { readFileSync } from "node:fs";

export const LESSONS = ["wave", "border", "belt", "noise", "patchy", "trust"];

export function readLesson(name) {
  return JSON.parse(readFileSync(`www/features/lessons/data/${name}.json`, "utf8"));
}

/** The numbers in a text, as written. */
export function numerals(text) {
  return text.match(/−?\d+(,\d{3})*(\.\d+)?(e−?\d+)?/g) ?? [];
}

export function asNumber(numeral) {
  return Number(numeral.replaceAll("−", "-").replaceAll(",", ""));
}
