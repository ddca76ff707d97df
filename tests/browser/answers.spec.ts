import { expectAccessible, expectNumber, figure, numberIn, readLesson } from "./answers-helpers";
import { expect, readCase, test } from "./fixtures";

const wave = readLesson("wave").scenario;
const r0 = (page) => page.locator("[data-answer=r0]");

test("R0 follows a dragged slider in mid-run, and matches beta S0 / gamma", async ({ sim, page }) => {
  await sim.at(10, wave);
  await sim.tab("Answers");
  await expectNumber(r0(page), 5);
  await expect(page.getByText("An outbreak can take off")).toBeVisible();
  const slider = page.locator("input[name=beta]");
  await page.mouse.move(...(await sim.screenPoint(slider, [0.5, 0.5])));
  await page.mouse.down();
  await page.mouse.move(...(await sim.screenPoint(slider, [0.08, 0.5])), { steps: 8 });
  await expectNumber(r0(page), (Number(await slider.inputValue()) * 100) / 0.2);
  await page.mouse.up();
  await expect(page.getByText("An outbreak fades away")).toBeVisible();
  await sim.type("Recovery rate (gamma), value", "0.05");
  await expectNumber(r0(page), (Number(await slider.inputValue()) * 100) / 0.05);
  // Before the moves, the old values are in force.
  await sim.call("advanceTo", 5);
  await expectNumber(r0(page), 5);
});

test("walls lower R0 as the closed form says, and the map peaks between them", async ({ sim, page }) => {
  const walled = structuredClone(wave);
  walled.domain = { shape: "interval", x: [0, 20], nodes: [101] };
  walled.compartments[1].boundary = [{ on: "all", dirichlet: 0 }];
  await sim.at(0, walled);
  await expectNumber(r0(page), 1 / (0.2 + (5 * Math.PI ** 2) / 400));
  await sim.unfold("Will it spread?");
  await expect(
    page.getByRole("img", { name: /^Where it takes off: from 0 to 1, highest at 10$/ }),
  ).toBeVisible();
});

test("the map of where it takes off is darkest on the broad hot spot", async ({ sim, page }) => {
  await sim.at(0, readLesson("patchy").scenario);
  await sim.unfold("Will it spread?");
  const map = page.getByRole("img", { name: /^Where it takes off/ });
  const [hot, safe] = [await sim.pixel(map, [0.3, 0.65]), await sim.pixel(map, [0.9, 0.9])];
  expect([hot[3], safe[3]]).toEqual([255, 255]);
  expect(hot[1]).toBeLessThan(safe[1] - 150);
});

test("on a mesh, R0 is the closed form and the map covers only the domain", async ({ sim, page }) => {
  const ring = [
    [0, 0],
    [20, 0],
    [0, 20],
    [0, 0],
  ];
  const domain = {
    shape: "region",
    planar: true,
    geojson: { type: "Polygon", coordinates: [ring] },
    nodes: 2000,
  };
  const walled = structuredClone({ ...wave, domain });
  walled.compartments[1].boundary = [{ on: "all", dirichlet: 0 }];
  await sim.at(0, walled);
  // The lowest mode of a right isosceles triangle with legs a has eigenvalue 5 pi^2 / a^2.
  await expectNumber(r0(page), 1 / (0.2 + (5 * 5 * Math.PI ** 2) / 400), 0.01);
  await sim.unfold("Will it spread?");
  const map = page.getByRole("img", { name: /^Where it takes off/ });
  expect([(await sim.pixel(map, [0.3, 0.3]))[3], (await sim.pixel(map, [0.9, 0.9]))[3]]).toEqual([255, 0]);
});

test("the fold gives the marks, the effective number and the front's speed", async ({ sim, page }) => {
  await sim.at(30, wave);
  await sim.unfold("Will it spread?");
  await expectNumber(page.locator("[data-mark=beta]"), 0.002);
  await expectNumber(page.locator("[data-mark=gamma]"), 1);
  const marks = page.locator(".slider .annotation");
  await expect(marks).toHaveCount(2);
  const [x] = await sim.screenPoint(page.locator("input[name=beta]"), [0.1, 0]);
  expect(Math.abs((await marks.first().boundingBox()).x - x)).toBeLessThan(10);
  await expect(page.getByRole("img", { name: /from 5 at the start to 0\.0\d+ at 110 days/ })).toBeVisible();
  await expectNumber(figure(page, "In theory"), 4);
  await expectNumber(figure(page, "Measured"), 4, 0.02);
  // A slider moved in mid-run counts from the start, so that the two speeds are of one model.
  await sim.type("Infected spread (q), value", "20");
  await expectNumber(figure(page, "In theory"), 8);
  await expectNumber(figure(page, "Measured"), 8, 0.03);
  await sim.type("Recovery rate (gamma), value", "1.2");
  await expect(page.getByText("No front forms")).toBeVisible();
  await expect(figure(page, "Measured")).toBeHidden();
  await page.getByRole("tab", { name: "Answers" }).click();
  await expect(marks).toHaveCount(0);
});

test("the disease-free state is said in words, and herd immunity is marked", async ({ sim, page }) => {
  await sim.at(0, readCase("analysis/r0-all-vaccinated"));
  await sim.tab("Answers");
  await expect(r0(page)).toHaveText("0");
  await expect(page.getByText("An outbreak takes off, but can't last")).toBeVisible();
  await sim.unfold("Will it spread?");
  const state = page.locator("[data-answer=state]");
  await expect(state).toContainText("at the steady state that the model reaches without infection");
  await expectNumber(page.locator("[data-mark=p]"), 1 - 52.02 / 260);
  await expect(page.locator(".slider .annotation")).toHaveCount(1);
  await sim.call("load", readCase("analysis/r0-sis-uneven"));
  await expectNumber(r0(page), 0.8);
  await sim.call("load", readCase("analysis/r0-seasonal-mosquitoes"));
  await expectNumber(r0(page), 1.375);
  await expect(state).toContainText(/periodic state.*whole periods of 365/);
});

test("a front that the formula doesn't describe has a reason and no predicted speed", async ({
  sim,
  page,
}) => {
  const crowded = structuredClone(wave);
  crowded.compartments[1].diffusion = "q*I";
  await sim.at(0, crowded);
  await sim.unfold("Will it spread?");
  await expect(page.getByText("The diffusion of I vanishes with the infected")).toBeVisible();
  await expect(figure(page, "In theory")).not.toHaveText(/\d/);
});

test("where there is no R0 it says why, and the population bound is on the chart", async ({ sim, page }) => {
  await sim.at(0, {
    version: 1,
    domain: { shape: "interval", x: [0, 2], nodes: [21] },
    compartments: [
      { name: "S", initial: 1 },
      { name: "I", initial: 0.1, diffusion: 1, exponent: 2 },
    ],
    flows: [
      { to: "S", rate: "3*(S + I)" },
      { from: "S", rate: "0.5*(S + I)*S" },
      { from: "I", rate: "0.5*(S + I)*I" },
      { from: "S", to: "I", rate: "S*I", infection: true },
    ],
    time: { end: 10 },
  });
  await sim.tab("Answers");
  await expect(page.getByText(/No R₀\. I diffuses as a porous medium/)).toBeVisible();
  await expect(page.locator("epifield-totals").getByText("Long-run bound")).toBeVisible();
  await sim.unfold("Will it spread?");
  await expectNumber(page.locator("[data-answer=bound]"), (2 * 3) / 0.5);
  await sim.call("load", wave);
  await expectNumber(r0(page), 5);
  await expect(page.getByText("Long-run bound")).toBeHidden();
});

test("the verdict of the stochastic theorems turns with the noise", async ({ sim, page }) => {
  await sim.at(0, readLesson("noise").scenario);
  await sim.unfold("Will it spread?");
  const theorem = page.getByRole("listitem").filter({ hasText: "Theorem 5.1" });
  for (const [sigma, verdict] of [
    [0.62, "persists"],
    [0.64, "dies out"],
  ]) {
    await sim.type("Noise in the infected (sigma2), value", String(sigma));
    await expect(page.getByText(`With noise: ${verdict}`)).toBeVisible();
    await expect(theorem).toContainText(`${verdict} α − μ₂ − σ₂²/2 = ${sigma < 0.63 ? "0.0078" : "−0.0048"}`);
  }
  expect(await numberIn(r0(page))).toBe(1.4);
});

for (const colorScheme of ["light", "dark"]) {
  test(`the answers are accessible in the ${colorScheme}`, async ({ sim, page }) => {
    await page.emulateMedia({ colorScheme });
    await sim.at(0, readLesson("noise").scenario);
    await page.getByRole("tab", { name: "Answers" }).press("Enter");
    await expect(page.getByRole("img", { name: /^The effective number/ })).toBeVisible();
    await expectAccessible(page, "epifield-answers");
  });
}
