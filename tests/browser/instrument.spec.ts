// Brushes, borders, probes, time, forecasts, comparison and views, used as a person would.
import { distance, expect, native, readCase, test } from "./fixtures";

const NODES = 65;
const gate = () => ({
  ...readCase("signorini-gate"),
  parameters: { beta: 0.15, gamma: 0.1, q: { value: 0.02, min: 0, max: 0.1 }, g: 0.5 },
});
const at = (field, x, y) => field[Math.round(y * (NODES - 1)) * NODES + Math.round(x * (NODES - 1))];
const events = async (sim) => (await sim.call("scenario")).events ?? [];
const recorded = (sim, count) => expect.poll(async () => (await events(sim)).length).toBe(count);

async function withTool(sim, t, tool, scenario = gate()) {
  await sim.at(t, scenario);
  await sim.button("Draw").click();
  if (tool !== "Infect") await sim.button(tool).click();
}

test("the first screen has no tools, and hasn't loaded the editor", async ({ sim, page }) => {
  const scripts = [];
  page.on("request", (request) => scripts.push(request.url()));
  await sim.open();
  await expect(page.getByRole("group", { name: "Tool" })).toHaveCount(0);
  expect(scripts.filter((url) => url.includes("editor"))).toEqual([]);
});

test("seeding by mouse, finger and keys adds people, and the ledger says how many", async ({ sim, page }) => {
  await withTool(sim, 1, "Infect");
  const before = await sim.snapshot();
  await sim.type("Density", "2");
  await sim.drag(sim.map("I"), [0.2, 0.2], [0.4, 0.2]);
  await sim.swipe(sim.map("S"), [0.8, 0.1], [0.8, 0.2], [0.8, 0.3]);
  const map = page.getByRole("application");
  // A finger leaves the cursor where it was, until the map loses the focus.
  await map.focus();
  await map.blur();
  await map.focus();
  for (const key of ["Shift+ArrowLeft", "Shift+ArrowLeft", "Space"]) await map.press(key);
  await recorded(sim, 3);
  const after = await sim.snapshot();
  for (const [x, y] of [
    [0.3, 0.2],
    [0.8, 0.2],
    [0.25, 0.5],
  ])
    expect(at(after.fields.I, x, y) - at(before.fields.I, x, y)).toBeCloseTo(2, 2);
  await sim.unfold("Data");
  const booked = Number(
    await page
      .getByRole("row", { name: /Added by the brush/ })
      .getByRole("cell")
      .textContent(),
  );
  expect(booked).toBeCloseTo(after.totals.I - before.totals.I, 3);
});

test("the ledger adds up after seeding on day 0", async ({ sim, page }) => {
  await withTool(sim, 0, "Infect");
  await sim.drag(sim.map("I"), [0.2, 0.2], [0.4, 0.2]);
  await recorded(sim, 1);
  await sim.unfold("Data");
  const entry = async (name) => Number(await page.getByRole("row", { name }).getByRole("cell").textContent());
  const brushed = await entry(/Added by the brush/);
  expect(brushed).toBeGreaterThan(0.001);
  expect((await entry(/At the start/)) + brushed).toBeCloseTo(await entry(/Present now/), 3);
});

test("vaccinating moves people without making or losing any", async ({ sim }) => {
  await withTool(sim, 0, "Vaccinate");
  const before = (await sim.totals()).totals;
  await sim.drag(sim.map("S"), [0.3, 0.1], [0.3, 0.9]);
  await recorded(sim, 1);
  const { totals, fields } = await sim.snapshot();
  expect(at(fields.R, 0.3, 0.5)).toBeCloseTo(0.9 * 9, 9);
  expect(totals.S + totals.R).toBeCloseTo(before.S, 11);
});

test("a painted barrier of no spread keeps the far side clear", async ({ sim, page }) => {
  const scenario = gate();
  scenario.compartments[1].initial = "x > 0.7";
  await withTool(sim, 0, "Paint", scenario);
  await page.getByRole("combobox", { name: "Set" }).selectOption("q");
  await sim.drag(sim.map("I"), [0.4, 0.01], [0.4, 0.99]);
  await recorded(sim, 1);
  await sim.call("advanceTo", 10);
  const { fields } = await sim.snapshot();
  expect([at(fields.I, 0.2, 0.5), at(fields.R, 0.6, 0.5) > 1]).toEqual([0, true]);
});

test("a border is opened, moved, resized, shaped and closed by dragging", async ({ sim, page }) => {
  await withTool(sim, 4, "Border");
  const top = async () => (await events(sim)).at(-1).boundary.I.filter(({ on }) => on === "top");
  const spans = async (count) => {
    await recorded(sim, count);
    return (await top()).map(({ span }) => span.map((end) => Math.round(end * 10) / 10));
  };
  await sim.drag(sim.map("I"), [0.2, 0.99], [0.5, 0.99]);
  expect(await spans(1)).toEqual([[0.2, 0.5]]);
  await sim.drag(sim.map("I"), [0.35, 0.99], [0.55, 0.99]);
  expect(await spans(2)).toEqual([[0.4, 0.7]]);
  await sim.swipe(sim.map("I"), [0.7, 0.99], [0.8, 0.99], [0.9, 0.99]);
  expect(await spans(3)).toEqual([[0.4, 0.9]]);
  await sim.drag(page.getByRole("slider", { name: "Threshold at point 4" }), [0.5, 0.5], [0.5, 1.2]);
  await recorded(sim, 4);
  const [{ profile, span }] = await top();
  expect(profile[3]).toBeGreaterThan(1.3);
  await sim.call("advanceTo", 4.5);
  const { fields } = await sim.snapshot();
  expect(at(fields.I, 0.42, 1)).toBeCloseTo(0.5, 6);
  expect(at(fields.I, (span[0] + span[1]) / 2, 1) / (0.5 * profile[3])).toBeCloseTo(1, 1);
  expect(at(fields.I, 0.15, 1)).toBeGreaterThan(0.6);
  await sim.drag(sim.map("I"), [0.6, 0.99]);
  expect(await spans(5)).toEqual([]);
});

test("a border drawn by keyboard on a model without one gets a threshold slider", async ({ sim, page }) => {
  const scenario = gate();
  scenario.compartments[1].boundary = [];
  await withTool(sim, 4, "Border", scenario);
  await page.mouse.move(0, 0);
  const map = page.getByRole("application");
  for (const key of [
    ...Array(4).fill("Shift+ArrowRight"),
    "Enter",
    "Shift+ArrowUp",
    "Shift+ArrowUp",
    "Enter",
  ])
    await map.press(key);
  await recorded(sim, 1);
  await expect(page.getByRole("slider", { name: "Border threshold (g2)" })).toBeVisible();
  await sim.call("advanceTo", 6);
  expect((await sim.totals()).exited).toBeGreaterThan(0.05);
});

test("a probe has the densities at its point, past included", async ({ sim, page }) => {
  await withTool(sim, 6, "Probe");
  await sim.drag(sim.map("I"), [0.5, 0.5]);
  const probe = page.locator("epifield-probes section");
  await expect(probe).toHaveCount(1);
  // The run is replayed for the probe's past.
  await sim.totals();
  const shown = Number(await probe.locator(".key b").nth(1).textContent());
  expect(shown / at((await sim.snapshot()).fields.I, 0.5, 0.5)).toBeCloseTo(1, 1);
  expect((await probe.locator("path.line").nth(1).getAttribute("d")).split("L").length).toBeGreaterThan(10);
  await sim.button("Remove probe 1").click();
  await expect(probe).toHaveCount(0);
});

test("a run recorded while playing replays on the command line to 1e-9", async ({ sim, page }) => {
  await withTool(sim, 0, "Infect", { ...gate(), view: { speed: 0.3 } });
  await sim.button("Play").click();
  await sim.drag(sim.map("I"), [0.2, 0.2], [0.4, 0.3]);
  await sim.drag(page.locator("input[name=q]"), [0.2, 0.5], [0.6, 0.5], [0.3, 0.5]);
  await sim.button("Vaccinate").click();
  await sim.drag(sim.map("S"), [0.7, 0.2], [0.9, 0.4]);
  await sim.button("Paint").click();
  await sim.drag(sim.map("S"), [0.3, 0.8], [0.5, 0.8]);
  await sim.button("Border").click();
  await sim.drag(sim.map("I"), [0.99, 0.3], [0.99, 0.8]);
  await sim.drag(page.locator("input[name=g]"), [0.3, 0.5], [0.1, 0.5]);
  await sim.button("Pause").click();
  await expect(page.getByRole("slider", { name: /^Event/ })).toHaveCount(6);
  await sim.call("advanceTo", 20);
  const [{ fields, exited }, { final, totals }] = [await sim.snapshot(), native(await sim.call("scenario"))];
  for (const key of ["S", "I", "R"]) expect(distance(fields[key], final[key])).toBeLessThan(1e-9);
  expect(Math.abs(exited - totals.exited.at(-1))).toBeLessThan(1e-9);
});

test("an event is dragged in time, deleted, undone and redone", async ({ sim, page }) => {
  await sim.at(2, gate());
  await sim.call("set", "gamma", 0.3);
  await sim.call("advanceTo", 12);
  const recovered = async () => (await sim.totals()).totals.R;
  const first = await recovered();
  const mark = page.getByRole("slider", { name: "Event: gamma = 0.3" });
  await sim.drag(mark, [0.5, 0.5], [6, 0.5]);
  await expect.poll(async () => (await events(sim))[0].t).toBeGreaterThan(5);
  const replayed = native({ ...(await sim.call("scenario")) }, "--every", "12").totals.R[1];
  await expect.poll(recovered).toBeCloseTo(replayed, 9);
  expect(Math.abs(replayed - first)).toBeGreaterThan(0.1);
  await mark.press("Delete");
  await recorded(sim, 0);
  await sim.unfold("What if");
  await sim.button("Undo the last change").click();
  await expect.poll(recovered).toBeCloseTo(replayed, 9);
  await page.keyboard.press("Control+z");
  await expect.poll(recovered).toBeCloseTo(first, 9);
  await sim.button("Redo the last change").click();
  await expect.poll(recovered).toBeCloseTo(replayed, 9);
});

test("scrubbing back restores that day, and a change there starts a new branch", async ({ sim, page }) => {
  await sim.at(10, gate());
  await sim.call("set", "gamma", 0.3);
  await sim.call("advanceTo", 15);
  await sim.drag(page.getByRole("slider", { name: "Time" }), [0.7, 0.5], [0.25, 0.5]);
  await expect.poll(async () => (await sim.totals()).t).toBeLessThan(5.5);
  const { t, totals } = await sim.totals();
  expect(totals.I).toBeCloseTo(native(gate(), "--every", String(t)).totals.I[1], 9);
  await sim.type("beta, value", "0.05");
  await expect.poll(() => events(sim)).toEqual([{ t, set: { beta: 0.05 } }]);
});

test("it stops at a chosen day", async ({ sim }) => {
  await sim.at(0, gate());
  await sim.unfold("What if");
  await sim.type("Stop at time", "0,75");
  await sim.button("Play").click();
  await expect.poll(async () => (await sim.totals()).t).toBe(0.75);
});

/** The last value of a forecast's curve, read off the chart against the end of the run's own. */
function forecastOfR(page) {
  return page.locator("epifield-totals .plot").evaluate((plot) => {
    const heights = [...plot.querySelectorAll("text[text-anchor=end][dy='0.34em']")].map((label) => [
      Number(label.textContent),
      Number(label.getAttribute("y")),
    ]);
    const y = Number(plot.querySelectorAll("path.forecast")[2]?.getAttribute("d").split(" ").at(-1));
    return (heights[1][0] * (heights[0][1] - y)) / (heights[0][1] - heights[1][1]);
  });
}

test("the forecast follows a slider in mid-drag, from now on and as if from day 0", async ({ sim, page }) => {
  await sim.at(5, gate());
  await expect(page.getByText(/Forecast, on a coarser mesh/)).toBeVisible();
  await expect.poll(async () => Math.abs((await forecastOfR(page)) - 5.582)).toBeLessThan(0.15);
  const slider = page.locator("input[name=gamma]");
  for (const fromStart of [false, true]) {
    await page.mouse.move(...(await sim.screenPoint(slider, [0.5, 0.5])));
    await page.mouse.down();
    await page.mouse.move(...(await sim.screenPoint(slider, [fromStart ? 0.95 : 0.05, 0.5])), { steps: 4 });
    const gamma = Number(await slider.inputValue());
    const wanted = fromStart
      ? { ...gate(), parameters: { ...gate().parameters, gamma } }
      : { ...gate(), events: [{ t: 5, set: { gamma } }] };
    const { totals } = native(wanted, "--every", "5");
    await expect.poll(async () => Math.abs((await forecastOfR(page)) - totals.R.at(-1))).toBeLessThan(0.15);
    await page.mouse.up();
    await expect.poll(async () => (await sim.totals()).totals.R).toBeCloseTo(totals.R[1], fromStart ? 9 : 3);
    if (!fromStart) await sim.unfold("What if").then(() => sim.button("As if from time 0").click());
  }
});

test("a pinned run is compared on one clock and one scale", async ({ sim, page }) => {
  const scenario = gate();
  scenario.flows[0].infection = true;
  await sim.at(2, scenario);
  await sim.unfold("What if");
  await sim.button("Pin this run to compare").click();
  await sim.type("beta, value", "0.08");
  await sim.call("advanceTo", 20);
  await expect(page.locator("canvas.picture")).toHaveCount(3);
  await expect(page.locator("epifield-totals path.pinned")).toHaveCount(4);
  const bars = await page.locator(".bar").allTextContents();
  expect(bars[0]).toBe(bars[1]);
  const [before, now] = [scenario, await sim.call("scenario")].map(
    (each) => native(each, "--every", "0.01").totals,
  );
  const summary = ({ t, S, I, exited }) => [
    Math.max(...I),
    t[I.indexOf(Math.max(...I))],
    S[0] - S.at(-1),
    exited.at(-1),
  ];
  const shown = (await page.locator("epifield-comparison dd b").allTextContents()).map((text) =>
    Number(text.replace("−", "-")),
  );
  for (const [k, change] of shown.entries())
    expect(change).toBeCloseTo(summary(now)[k] - summary(before)[k], k === 1 ? 1 : 2);
  expect(shown).toHaveLength(4);
  await sim.call("advanceTo", 5);
  const [red, , blue] = await sim.pixel(page.locator("canvas[data-role=difference]"), [0.8, 0.3]);
  expect(blue).toBeGreaterThan(red + 40);
});

test("views: a formula, the composite, arrival time, overlays, scales and the surface", async ({
  sim,
  page,
}) => {
  await sim.at(3, gate());
  await sim.unfold("Views");
  const tick = (name) => page.getByRole("checkbox", { name, exact: true }).click();
  const { fields } = await sim.snapshot();
  const read = async (key, title, point) => {
    await page.mouse.move(...(await sim.screenPoint(sim.map(key), point)));
    return Number(await page.locator(".readout div", { hasText: title }).locator("b").textContent());
  };
  await sim.type("A formula to map", "I/(S+J)");
  await expect(page.getByRole("alert")).toContainText("unknown name `J`");
  await sim.type("A formula to map", "I/(S+I+R)");
  const share =
    at(fields.I, 0.5, 0.5) / (at(fields.S, 0.5, 0.5) + at(fields.I, 0.5, 0.5) + at(fields.R, 0.5, 0.5));
  await expect.poll(() => read("I/(S+I+R)", "I/(S+I+R)", [0.5, 0.5])).toBeCloseTo(share, 1);

  await tick("Arrival time");
  await expect.poll(() => read("@arrival", "Arrival", [0.6, 0.7])).toBe(0);
  await expect.poll(() => read("@arrival", "Arrival", [0.5, 0.2])).toBeGreaterThan(1);
  await tick("Everyone");
  await expect(sim.map("@composite")).toBeVisible();
  const redness = (point) => sim.pixel(sim.map("@composite"), point).then(([red, , blue]) => red - blue);
  await expect.poll(() => redness([0.6, 0.7])).toBeGreaterThan(30);
  expect(await redness([0.02, 0.02])).toBeLessThan(-30);

  const picture = () => sim.map("I").evaluate((canvas) => canvas.toDataURL());
  for (const change of ["Contours", "Mesh", "Log scale", "Automatic range"]
    .map((name) => () => tick(name))
    .concat(() => page.getByRole("combobox", { name: "Colours" }).selectOption("cividis"))) {
    const before = await picture();
    await change();
    await expect.poll(picture).not.toBe(before);
  }
  await sim.map("I").click();
  await tick("Flux arrows");
  await expect
    .poll(async () => (await page.locator(".overlay .stroke").getAttribute("d")).split("M").length)
    .toBeGreaterThan(30);
  await tick("Tilted surface");
  await expect.poll(async () => (await sim.pixel(sim.map("I"), [0.02, 0.98]))[3]).toBe(0);
  await sim.drag(sim.map("I"), [0.3, 0.5], [0.6, 0.5]);
  await expect.poll(async () => (await sim.call("scenario")).view.surface).toBeLessThan(0);
});

test("a section plots the densities along a dragged line", async ({ sim, page }) => {
  await withTool(sim, 0, "Section");
  await sim.drag(sim.map("I"), [0.1, 0.7], [0.9, 0.7]);
  await expect.poll(async () => (await sim.call("scenario")).view?.section?.[1][0]).toBeCloseTo(0.9, 1);
  const points = (await page.locator("epifield-lines path.line").nth(1).getAttribute("d"))
    .split(/[ML]/)
    .slice(1)
    .map((point) => point.split(" ").map(Number));
  const [[first], [last], [peak]] = [
    points[0],
    points.at(-1),
    points.reduce((best, point) => (point[1] < best[1] ? point : best)),
  ];
  expect((peak - first) / (last - first)).toBeCloseTo(0.625, 1);
});

test("the table's rows are at round times, with the solver's totals", async ({ sim, page }) => {
  await sim.at(10);
  const { I } = (await sim.totals()).totals;
  await sim.call("advanceTo", 17.3);
  await sim.unfold("Data");
  const table = page.getByRole("group", { name: "Table of totals" });
  await expect(table.getByRole("rowheader")).toHaveText(["0", "5", "10", "15", "17.3"]);
  await expect(table.getByRole("row").nth(3).getByRole("cell").nth(1)).toHaveText(
    I.toLocaleString("en", { maximumSignificantDigits: 3 }),
  );
});
