// The landing scene, and the element's methods.
import { distance, expect, readCase, refusal, test } from "./fixtures";

const NODES = 129;
const borderOf = (field) => Array.from({ length: NODES }, (_, row) => field[row * NODES]);

/** How many pixels around a map are lit as an open border. */
function litPixels(sim) {
  return sim.map("I").evaluate((picture) => {
    const canvas = picture.nextElementSibling;
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter(
      (red, k) => k % 4 === 0 && red > 240 && data[k + 1] > 160 && data[k + 2] < 60 && data[k + 3] > 240,
    ).length;
  });
}

test("opens with an epidemic already spreading, and fetches nothing from elsewhere", async ({
  sim,
  page,
}) => {
  const origins = new Set();
  page.on(
    "request",
    (request) => request.url().startsWith("http") && origins.add(new URL(request.url()).origin),
  );
  await sim.open();
  await expect.poll(async () => (await sim.snapshot()).exited).toBeGreaterThan(0);
  await expect(page.locator("canvas.picture")).toHaveAttribute("data-map", "I");
  await expect(page.locator("epifield-small-maps canvas")).toHaveCount(3);
  expect([...origins]).toEqual([sim.site.origin]);
});

test("dragging the threshold line holds I at the new level, lights the border and lets people out", async ({
  sim,
  page,
}) => {
  await sim.open();
  await sim.call("load", "signorini-sir");
  await sim.call("set", "g", 70);
  await sim.call("advanceTo", 12);
  const shut = await sim.snapshot();
  const peak = borderOf(shut.fields.I).reduce((best, value, row, all) => (value > all[best] ? row : best), 0);
  const darkness = async () =>
    765 - (await sim.pixel(sim.map("I"), [0, peak / (NODES - 1)])).slice(0, 3).reduce((a, b) => a + b);
  const before = await darkness();
  expect([shut.exited, await litPixels(sim)]).toEqual([0, 0]);

  const [x, y] = await sim.screenPoint(page.getByRole("slider", { name: "Threshold line" }), [0.5, 0.5]);
  const [, floor] = await sim.screenPoint(page.locator("epifield-profile .plot"), [0, 0.2]);
  await page.mouse.move(x + 150, y);
  await page.mouse.down();
  await page.mouse.move(x + 150, floor, { steps: 10 });
  await page.mouse.up();
  const field = page.getByRole("textbox", { name: "Border threshold (g), value" });
  await expect.poll(async () => Number(await field.inputValue())).toBeLessThan(12);
  await sim.call("advanceTo", 12.5);

  const [g, open] = [Number(await field.inputValue()), await sim.snapshot()];
  expect(g).toBeGreaterThan(2);
  expect(Math.max(...borderOf(open.fields.I))).toBeCloseTo(g, 9);
  expect(open.exited).toBeGreaterThan(500);
  expect(await litPixels(sim)).toBeGreaterThan(200);
  expect(await darkness()).toBeLessThan(before - 100);
  const people = ({ totals, exited }) => totals.S + totals.I + totals.R + exited;
  expect(people(open) / people(shut)).toBeCloseTo(1, 11);
});

test("every slider changes the run without restarting it", async ({ sim, page }) => {
  await sim.at(10);
  await sim.call("advanceTo", 12);
  const usual = (await sim.snapshot()).fields;
  await sim.tab("More");
  for (const name of ["g", "beta", "gamma", "qS", "qI", "qR"]) {
    await sim.call("load", "signorini-sir");
    await sim.call("advanceTo", 10);
    await sim.drag(page.locator(`input[name=${name}]`), [0.6, 0.5], [0.9, 0.5]);
    expect((await sim.totals()).t).toBe(10);
    await sim.call("advanceTo", 12);
    const { fields } = await sim.snapshot();
    expect(
      Math.max(...["S", "I", "R"].map((key) => distance(fields[key], usual[key]))),
      name,
    ).toBeGreaterThan(2);
  }
});

test("the threshold follows a finger and the keys, and a decimal comma is a point", async ({ sim, page }) => {
  await sim.at(8);
  const [grip, field] = [
    page.getByRole("slider", { name: "Threshold line" }),
    page.getByRole("textbox", { name: "Border threshold (g), value" }),
  ];
  await sim.type("Border threshold (g), value", "7,5");
  await expect(grip).toHaveAttribute("aria-valuenow", "7.5");
  await grip.press("ArrowUp");
  await expect.poll(async () => Number(await field.inputValue())).toBeGreaterThan(7.5);
  await sim.swipe(grip, [0.5, 0.5], [0.5, 1.5], [0.5, 2.5]);
  await expect.poll(async () => Number(await field.inputValue())).toBeGreaterThan(20);
});

test("hovering reads the solver's values", async ({ sim, page }) => {
  await sim.at(10);
  await page.mouse.move(...(await sim.screenPoint(sim.map("I"), [0.25, 0.75])));
  const value = (await sim.snapshot()).fields.I[96 * NODES + 32];
  const shown = page.locator(".readout div", { hasText: "Infected" }).locator("b");
  await expect.poll(async () => Math.abs(Number(await shown.textContent()) / value - 1)).toBeLessThan(0.02);
});

test("play, pause, step and reset, and the landing scene starts again", async ({ sim, page }) => {
  await sim.at(3);
  await sim.button("Step").click();
  await expect.poll(async () => (await sim.totals()).t).toBe(3.5);
  await sim.call("set", "g", 5);
  await sim.button("Reset").click();
  await expect.poll(async () => (await sim.totals()).t).toBe(0);
  await expect(page.getByRole("textbox", { name: "Border threshold (g), value" })).toHaveValue("5");
  const { time, view } = await sim.call("scenario");
  expect(time.end / view.speed).toBeGreaterThanOrEqual(30);
  await sim.call("advanceTo", time.end - 0.2);
  await sim.button("Play").click();
  await expect.poll(async () => (await sim.snapshot()).t).toBeLessThan(time.end / 2);
});

test("the paper's example jumps to its days, and Uzawa shows its overshoot", async ({ sim, page }) => {
  await sim.at(0, "signorini-paper");
  await sim.button("Day 30").click();
  await expect.poll(async () => (await sim.totals()).t).toBe(30);
  expect((await sim.totals()).totals.R).toBeCloseTo(2.680306, 5);
  await sim.unfold("Method");
  await page.getByRole("combobox", { name: "Contact" }).selectOption("uzawa");
  await expect(page.getByRole("row", { name: /overshoot/ })).toContainText("0.362");
  await page.getByRole("combobox", { name: "Resolution" }).selectOption("65,65");
  await expect.poll(async () => (await sim.snapshot()).fields.I.length).toBe(65 * 65);
});

test("bad input is refused in the command line's words, and the last simulation keeps running", async ({
  sim,
  page,
}) => {
  await sim.open();
  const good = readCase("signorini-auto");
  for (const bad of [
    { ...good, flows: [{ from: "S", to: "I", rate: "bta*S*I" }] },
    { ...good, flows: [{ from: "S", to: "I", rate: "beta*(S" }] },
    { ...good, parameters: { ...good.parameters, q: -1 } },
    { ...good, domain: { ...good.domain, nodes: [1e5, 1e5] } },
    { ...good, titel: "<b>" },
  ]) {
    const message = await sim.element.evaluate(
      (element, bad) => element.load(bad).catch((error) => error.message),
      bad,
    );
    expect(message).toBe(refusal(bad));
    await expect(page.getByRole("alert")).toHaveText(message);
  }
  await sim.tab("More");
  await sim.type("Infected (qI), value", "-1");
  await expect(page.getByRole("alert")).toContainText("the diffusion of I is negative");
  const { t } = await sim.snapshot();
  await expect.poll(async () => (await sim.snapshot()).t).toBeGreaterThan(t);
});

for (const width of [360, 640]) {
  test(`the map and its main slider fit on one screen at ${width} px`, async ({ sim, page }) => {
    await page.setViewportSize({ width, height: 700 });
    await sim.open();
    await expect(sim.map("I")).toBeInViewport({ ratio: 1 });
    await expect(page.locator("input[name=g]")).toBeInViewport({ ratio: 1 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
  });
}

test("the maps follow the dark theme", async ({ sim, page }) => {
  await sim.at(0);
  const background = async () => (await sim.pixel(sim.map("R"), [0.5, 0.5]))[1];
  expect(await background()).toBeGreaterThan(230);
  await page.emulateMedia({ colorScheme: "dark" });
  await expect.poll(background).toBeLessThan(50);
});

test("a program's calls made as the page opens come after its own start", async ({ sim, page }) => {
  await page.goto(sim.site.url, { waitUntil: "commit" });
  const { t, totals } = await page.evaluate(async (scenario) => {
    await customElements.whenDefined("epifield-sim");
    const element = document.querySelector("epifield-sim");
    await element.load(scenario);
    await new Promise((later) => setTimeout(later, 1000));
    return element.snapshot();
  }, readCase("signorini-auto"));
  expect(t).toBe(0);
  expect(totals.S).toBeCloseTo(9, 12);
});
