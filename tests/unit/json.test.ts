// No seed is rounded between JSON and objects.
import { expect, test } from "vitest";
import { parseKeepingSeeds, scenarioJson } from "../../www/engine/json";

test("only a seed that would be rounded becomes a string", () => {
  const title = JSON.stringify('"seed": 9007199254740993,');
  expect(
    parseKeepingSeeds(`[{"seed": 9007199254740993}, {"seed":9007199254740991,"title":${title}}]`),
  ).toEqual([{ seed: "9007199254740993" }, { seed: 9007199254740991, title: JSON.parse(title) }]);
});

test("a BigInt is kept whole, and a number that may have been rounded is refused", () => {
  expect(scenarioJson({ seed: 2n ** 64n - 1n })).toBe('{"seed":"18446744073709551615"}');
  expect(() => scenarioJson({ seed: 2 ** 53 })).toThrow(/^seed: .*as a string/);
});
