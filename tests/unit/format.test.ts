// Numbers as people read them, and the ranges of axes.
import fc from "fast-check";
import { expect, test } from "vitest";
import { number, tick } from "../../www/ui/format";
import { roundRange } from "../../www/ui/plot";

test("numbers are short, with a true minus and no negative zero", () => {
  const written = [1234.5, -0.5, -0, 3e-15, Number.NaN].map((value) => number(value));
  expect([...written, tick(600_000)]).toEqual(["1,230", "−0.5", "0", "3e−15", "–", "600k"]);
});

test("an axis holds 0 and the values, and is less than twice as long as it need be", () => {
  const fits = (top) => {
    const [low, high] = roundRange([[top / 2], [null, top]]);
    return low === 0 && high >= 0.999 * top && high < 2 * top;
  };
  fc.assert(fc.property(fc.double({ min: 1e-12, max: 1e12, noNaN: true }), fits), { seed: 1 });
});
