// The gallery, and the other three systems.
import { execFileSync } from "node:child_process";
import { CLI, distance, expect, native, readCase, test } from "./fixtures";

const presets = () =>
  execFileSync(CLI, ["presets"], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map((line) => line.split(" ")[0]);

function colours(canvas) {
  return canvas.evaluate(
    (canvas) =>
      new Set(
        new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer),
      ).size,
  );
}

test("the gallery renders a thumbnail of every preset, and opens the one chosen", async ({ sim, page }) => {
  await sim.at(0);
  await sim.button("Explore").click();
  for (const name of presets())
    await expect.poll(() => colours(page.locator(`[data-preset=${name}]`)), name).toBeGreaterThan(20);
  await page.getByRole("button", { name: /Spots from nowhere/ }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Spots from nowhere");
  await expect.poll(async () => Object.keys((await sim.snapshot()).totals)).toEqual(["S", "I"]);
});

test("every preset plays and draws", async ({ sim, page }) => {
  test.slow();
  await sim.at(0);
  for (const name of presets()) {
    await sim.call("load", name);
    const { view, description, try: suggestion } = await sim.call("scenario");
    expect(description && suggestion, name).toBeTruthy();
    await sim.call("advanceTo", 3 * view.speed);
    expect(await colours(sim.map("I")), name).toBeGreaterThan(10);
    await expect(page.getByRole("alert")).toHaveCount(0);
  }
});

test("a seed fixes the run whatever the frames and pauses, natively too; a new seed changes it", async ({
  sim,
}) => {
  const scenario = readCase("stochastic-extinction");
  scenario.time.end = 40;
  scenario.compartments[1].noise = { modes: [6], variance: "0.1/(1 + kx^2)" };
  await sim.at(0, scenario);
  for (let pauses = 0; pauses < 3; pauses++) {
    const { t } = await sim.totals();
    await sim.button("Play").click();
    await expect.poll(async () => (await sim.snapshot()).t).toBeGreaterThan(t);
    await sim.button("Pause").click();
  }
  await sim.call("advanceTo", 40);
  const { fields } = await sim.snapshot();
  expect(distance(fields.I, native(scenario).final.I)).toBe(0);
  await sim.button("New seed").click();
  await expect.poll(async () => (await sim.call("scenario")).seed).not.toBe(1);
  await sim.call("advanceTo", 40);
  expect(distance((await sim.snapshot()).fields.I, fields.I)).toBeGreaterThan(1e-4);
});

test("an exponent's slider goes down to 1, where empty nodes fill", async ({ sim, page }) => {
  await sim.at(0.5, "porous-seir");
  const emptyNodes = async () => (await sim.snapshot()).fields.S.filter((value) => value < 1e-12).length;
  expect(await emptyNodes()).toBeGreaterThan(2000);
  await sim.unfold("Sharpness of fronts");
  await page.locator("input[name=m1]").press("Home");
  await page.getByRole("combobox", { name: "Incidence" }).selectOption("1");
  await sim.call("advanceTo", 5);
  expect(await emptyNodes()).toBe(0);
});

test("the test problem shows its error, its passes, and a line plot beside space and time", async ({
  sim,
  page,
}) => {
  await sim.at(1, "semilinear-test");
  await expect(page.locator("figcaption .error").first()).toHaveText("error 0.0021");
  await expect(page.locator("epifield-lines path.line")).toHaveCount(3);
  const brightness = async (up) => (await sim.pixel(sim.map("I"), [0.5, up]))[1];
  expect(await brightness(0.95)).toBeGreaterThan((await brightness(0.05)) + 50);
  await sim.unfold("Method");
  await expect(page.getByRole("row", { name: /passes/ })).toContainText("6.3");
  await sim.type("Most passes", "1");
  await expect(page.locator(".notice")).toContainText("did not converge");
});

test("a box's slice moves", async ({ sim, page }) => {
  await sim.at(2, "signorini-box");
  const green = async () => (await sim.pixel(sim.map("I"), [0.3, 0.55]))[1];
  expect(await green()).toBeLessThan(120);
  await page.getByRole("slider", { name: "Slice position" }).press("End");
  await expect.poll(green).toBeGreaterThan(230);
});
