import { Model } from "../lessons-solver";
import { expectAccessible, expectNumber, readLesson, startLesson } from "./answers-helpers";
import { expect, test } from "./fixtures";

const { scenario } = readLesson("border");
const sliderNames = (page) =>
  page.locator(".slider input[type=range]").evaluateAll((all) => all.map(({ name }) => name));
const style = (locator, property) =>
  locator.first().evaluate((part, property) => getComputedStyle(part)[property], property);
const isFull = (page) => page.evaluate(() => document.fullscreenElement !== null);

test("present mode fills the screen, with large type, thick lines and the chosen controls", async ({
  sim,
  page,
}) => {
  await sim.at(20, scenario);
  const [clock, line] = [page.locator(".clock b"), page.locator("epifield-totals .line:not(.forecast)")];
  const sizes = async () =>
    [await style(clock, "fontSize"), await style(line, "strokeWidth")].map(Number.parseFloat);
  const before = await sizes();
  await sim.button("Present").click();
  await expect.poll(() => isFull(page)).toBe(true);
  await expect(page.getByRole("banner")).toBeHidden();
  await expect.poll(() => sliderNames(page)).toEqual(["g"]);
  await expect(sim.button("Play")).toBeInViewport({ ratio: 1 });
  await expect(page.locator(".slider")).toBeInViewport({ ratio: 1 });

  await sim.button("Controls").click();
  for (const name of ["Border threshold", "Recovery rate", "R₀"])
    await page.getByRole("checkbox", { name }).press("Space");
  await expectAccessible(page, "dialog");
  await sim.button("Close").click();
  await expect.poll(() => sliderNames(page)).toEqual(["gamma"]);
  await expectNumber(page.locator(".present-bar [data-answer=r0]"), new Model(scenario).ask("r0").value.r0);
  for (const [k, size] of (await sizes()).entries()) expect(size).toBeGreaterThan(1.4 * before[k]);
  expect(await style(clock, "color")).toBe("rgb(0, 0, 0)");
  await expectAccessible(page, ".present-bar");

  await page.keyboard.press("Escape");
  await expect.poll(() => isFull(page)).toBe(false);
  await expect.poll(() => sliderNames(page)).toEqual(expect.arrayContaining(["g", "beta", "gamma"]));
  await expect(sim.button("Present")).toBeFocused();
  expect(await sizes()).toEqual(before);
});

test("the map, the chart and the controls fit 1280 x 720, also beside a pinned run", async ({
  sim,
  page,
}) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  await sim.at(5);
  await sim.button("Present").click();
  await expect(page.locator(".present-bar")).toBeVisible();
  const expectAllInView = async () => {
    for (const selector of ["epifield-maps", "epifield-totals", "epifield-transport", ".slider"])
      await expect(page.locator(selector)).toBeInViewport({ ratio: 0.999 });
  };
  for (const name of ["signorini-sir", "signorini-paper", "signorini-box", "invasion-wave", "measles"]) {
    await sim.call("load", name);
    await expectAllInView();
  }
  await page.keyboard.press("Escape");
  await sim.tab("Compare");
  for (const name of ["Pin this run to compare", "Lockdown", "Present"]) await sim.button(name).click();
  await expectAllInView();
  await expect(page.locator("epifield-comparison")).toBeInViewport({ ratio: 0.999 });
});

test("page keys play, pause and reset, even from a slider", async ({ sim, page }) => {
  await sim.at(20, scenario);
  await sim.button("Present").click();
  await expect.poll(() => sliderNames(page)).toEqual(["g"]);
  const slider = page.locator("input[name=g]");
  await slider.press("PageUp");
  await expect.poll(async () => (await sim.totals()).t).toBe(0);
  await slider.press("PageDown");
  await expect.poll(async () => (await sim.snapshot()).t).toBeGreaterThan(0);
  await slider.press("PageDown");
  await expect(sim.button("Play")).toBeVisible();
  await expect(slider).toHaveValue("20");
});

test("a clicker steps through a lesson, and does each step", async ({ sim, page }) => {
  const lesson = readLesson("border");
  await sim.open();
  await startLesson(sim, lesson.title);
  await sim.button("Present").click();
  await expect(page.locator(".present-bar")).toBeVisible();
  for (const step of lesson.steps) {
    for (const phase of ["Predict", "Try", "Explain"]) {
      await expect(page.getByRole("heading", { name: `${phase}: ${step.title}` })).toBeInViewport();
      if (phase === "Explain") {
        await expect.poll(async () => (await sim.snapshot()).t).toBeGreaterThan(0);
        if (step.solution) await expect(page.locator("input[name=g]")).toHaveValue(String(step.solution.g));
      }
      await page.keyboard.press("PageDown");
    }
  }
  await expect(page.getByRole("heading", { name: "What you found" })).toBeInViewport();
  for (const _ of ["Explain", "Try"]) await page.keyboard.press("PageUp");
  await expect(page.getByRole("heading", { name: `Try: ${lesson.steps[2].title}` })).toBeVisible();
  await expect(page.locator("input[name=g]")).toHaveValue("5");
  await page.evaluate(() => document.exitFullscreen());
  await expect(page.getByRole("banner")).toBeVisible();
  await expect.poll(() => sliderNames(page)).toEqual(["g"]);
});

test("Q shows the code of the scene on the screen, and puts it away", async ({ sim, page, site }) => {
  await sim.open("invasion-wave?q=7");
  await sim.button("Present").click();
  await expect(page.locator(".present-bar")).toBeVisible();
  await page.keyboard.press("q");
  const code = page.getByRole("img", { name: "QR code of the link" });
  await expect(code).toBeInViewport({ ratio: 1 });
  const { encode } = await import("uqr");
  const { data } = encode(`${site.url}#invasion-wave?q=7`, { ecc: "L", boostEcc: true, border: 4 });
  const squares = (await code.locator("path").getAttribute("d")).match(/\d+ \d+/g);
  expect(squares).toEqual(data.flatMap((row, y) => row.flatMap((dark, x) => (dark ? [`${x} ${y}`] : []))));
  await expect(page.getByRole("note")).toContainText("won’t work on other devices");
  await expectAccessible(page, "dialog");
  await page.keyboard.press("q");
  await expect(code).toBeHidden();
});
