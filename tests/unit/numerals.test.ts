// Numbers as people type them, in their own countries.
import fc from "fast-check";
import { expect, test } from "vitest";
import { NEUTRAL, notANumber, numeralsOf, parse, typed } from "../../www/ui/numerals";

const LOCALES = ["en-GB", "de-DE", "es-ES", "fr-FR", "de-CH", "hi-IN", "ar-EG", "fa-IR"].map(numeralsOf);
const ASKS = "asks";

test.each([
  ["0,7", 0.7],
  ["0.125", 0.125],
  ["0,250", 0.25],
  ["1234,500", 1234.5],
  ["−1e-3", -0.001],
  ["1,500e3", 1500],
  ["1 000", 1000],
  ["25’000", 25_000],
  ["1,000,000", 1e6],
  ["1.000.000", 1e6],
  ["-1,234.5", -1234.5],
  ["1.234,5", 1234.5],
  ["12,34,567", 1_234_567],
  ["１２．５", 12.5],
  ["", Number.NaN],
  ["0x10", Number.NaN],
  ["1e999", Number.NaN],
  ["1,2,3", Number.NaN],
  ["1,000,5", Number.NaN],
  ["1,00.5", Number.NaN],
  ["1.000,000.5", Number.NaN],
])("“%s” is read as %d everywhere", (text, value) => {
  for (const numerals of [...LOCALES, NEUTRAL]) expect(parse(text, numerals)).toBe(value);
});

test.each([
  ["en-US", [25_000, 1125, 25, 1.125]],
  ["de-DE", [ASKS, 1.125, 25_000, ASKS]],
  ["fr-FR", [ASKS, 1.125, ASKS, 1.125]],
  ["a link", [ASKS, 1.125, 25, 1.125]],
])("in %s, 25,000 and 1,125 and 25.000 and 1.125 are %j", (locale, meanings) => {
  const numerals = locale === "a link" ? NEUTRAL : numeralsOf(locale);
  const read = (text) =>
    notANumber("N", text, numerals).message.includes("?") ? ASKS : parse(text, numerals);
  expect(["25,000", "1,125", "25.000", "1.125"].map(read)).toEqual(meanings);
});

test("the question names the field and both meanings, and sets neither", () => {
  const german = numeralsOf("de");
  expect(parse("2,500", german)).toBeNaN();
  expect(notANumber("N", "2,500", german).message).toBe(
    "N: does “2,500” mean 2,5 or 2500? Write it as one of those.",
  );
});

test("a locale's own digits are read", () => expect(parse("٢٥٬٠٠٠٫٥", numeralsOf("ar-EG"))).toBe(25_000.5));

test("a number field reads back to ten digits, in every locale", () => {
  const values = fc.oneof(
    fc.double({ min: -1e100, max: 1e100, noNaN: true }),
    fc.integer({ min: -1e6, max: 1e6 }).map((thousandths) => thousandths / 1000),
  );
  const readsBack = (value, numerals) =>
    Math.abs(parse(typed(value, numerals), numerals) - value) <= 1e-9 * Math.abs(value);
  fc.assert(fc.property(values, fc.constantFrom(...LOCALES), readsBack), { seed: 1, numRuns: 2000 });
});
