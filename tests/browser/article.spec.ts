// The example article: its numbers, and the prose that drives its figures.
import { readFileSync } from "node:fs";
import { facts } from "./article-facts";
import { expect, native, test } from "./fixtures";

const country = JSON.parse(readFileSync("www/article/scenarios/country.json", "utf8"));
const time = (page, id) => page.locator(`#${id}`).evaluate(async (sim) => (await sim.snapshot()).t);
const hundreds = (count) => (100 * Math.round(count / 100)).toLocaleString("en");

test.beforeEach(({ page, sim }) => page.goto(`${sim.site.url}article/`));

test("every number that it states is the solver's, rounded", async ({ page }) => {
  await page.locator("#opening").evaluate((sim) => sim.pause());
  const truth = facts();
  const stated = await page
    .locator("[data-fact]")
    .evaluateAll((all) => all.map((span) => [span.dataset.fact, span.textContent]));
  expect(stated.length).toBeGreaterThan(20);
  for (const [name, text] of stated) {
    const digits = text.replaceAll(",", "");
    const unit = digits.includes(".")
      ? 10 ** -digits.split(".")[1].length
      : 10 ** digits.match(/0*$/)[0].length;
    for (const value of [truth[name]].flat())
      expect(Math.abs(Number(digits) - value), `${name}: ${text} for ${value}`).toBeLessThanOrEqual(
        Math.min(unit / 2, 0.05 * value),
      );
  }
  const unchecked = await page.locator("main").evaluate((main) => {
    const prose = main.cloneNode(true);
    for (const part of prose.querySelectorAll("[data-fact], output, .dial, .days, .story h3")) part.remove();
    return prose.textContent.match(/\d+/g);
  });
  expect(unchecked).toBeNull();
  for (const step of await page.locator(".story li").all())
    await expect(step.locator("h3")).toHaveText(`Day ${await step.getAttribute("data-day")}`);

  // What it says in words.
  expect(truth["sealed-left"]).toBe(0);
  expect(truth["caught-before-border"]).toBeGreaterThan(0.5);
  expect(truth["frontier-after-deep-cut"]).toBeLessThan(0.05);
  expect(truth["careful-spared"] / truth["open-spared"]).toBeGreaterThan(0.85);
});

test("every figure loads as it is scrolled to", async ({ page }) => {
  const figures = await page.locator("epifield-sim").all();
  expect(figures.length).toBeGreaterThanOrEqual(6);
  for (const figure of figures) {
    await figure.scrollIntoViewIfNeeded();
    await expect(figure.locator("canvas.picture, svg.plot").first()).toBeVisible();
  }
  await expect(page.getByRole("alert")).toHaveCount(0);
});

for (const width of [1440, 360]) {
  test(`scrolling steps the story forward and back at ${width} px`, async ({ page }) => {
    await page.setViewportSize({ width, height: 720 });
    await page.mouse.move(5, 600);
    for (const [day, map] of [
      [15, "I"],
      [58, "I"],
      [150, "R"],
      [0, "S"],
    ]) {
      const step = page.locator(`[data-day="${day}"]`);
      // Figures above it change height as they load, so the wheel may have to turn again.
      await expect(async () => {
        await page.mouse.wheel(0, (await step.boundingBox()).y - 380);
        await expect(step).toHaveAttribute("aria-current", "step", { timeout: 2000 });
      }).toPass();
      await expect.poll(() => time(page, "story")).toBe(day);
      await expect(page.locator("#story canvas.picture")).toHaveAttribute("data-map", map);
      await expect(page.locator("#story canvas.picture")).toBeInViewport({ ratio: 1 });
    }
  });
}

test("the slider in a sentence reruns the outbreak, and the sentence reads it", async ({ page, sim }) => {
  const sentence = page.locator('[data-figure="outcome"]');
  await sentence.scrollIntoViewIfNeeded();
  await expect(sentence.locator("[name=left]")).toHaveText("5,700");
  await sim.drag(sentence.getByRole("slider"), [0.35, 0.5], [0.15, 0.5]);
  const g = await sentence.getByRole("slider").inputValue();
  expect(Number(g)).toBeLessThan(15);
  const { S, I, exited } = native(country, "--set", `g=${g}`).totals;
  await expect(sentence).toContainText(
    `${hundreds(exited.at(-1))} of the infected leave, and ${hundreds(S[0] + I[0] - S.at(-1))}`,
  );
});

test("one slider moves three figures", async ({ page }) => {
  await page.locator('[data-days~="sealed"]').press("End");
  for (const id of ["sealed", "dammed", "open"]) await expect.poll(() => time(page, id)).toBe(150);
  await expect(page.locator("[data-left]")).toHaveText(["0", "5,700", "22,300"]);
});
