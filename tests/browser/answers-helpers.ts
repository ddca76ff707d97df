// What the tests of answers, lessons and present mode share.
import AxeBuilder from "@axe-core/playwright";
import { asNumber, numerals } from "../lessons";
import { expect } from "./fixtures";

export * from "../lessons";

/** The first number in a part of the page, or NaN until it has one. */
export async function numberIn(locator) {
  return asNumber(numerals(await locator.innerText())[0] ?? "NaN");
}

/** Waits for a part of the page to show `value`, to within a share of it. */
export function expectNumber(locator, value, share = 0.005) {
  return expect.poll(async () => Math.abs((await numberIn(locator)) / value - 1)).toBeLessThan(share);
}

/** The value under a name, in a row of figures. */
export function figure(page, name) {
  return page.locator(".figures > div", { has: page.getByText(name, { exact: true }) }).locator("b");
}

export async function expectAccessible(page, selector) {
  const tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
  const { violations, passes } = await new AxeBuilder({ page }).include(selector).withTags(tags).analyze();
  expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
  expect(passes.length).toBeGreaterThan(0);
}

export async function startLesson(sim, title) {
  await sim.button("Lessons").click();
  await sim.page.locator(".lessons .start", { hasText: title }).click();
  await expect(sim.page.getByRole("heading", { name: /^Predict: / })).toBeFocused();
}
