// Frames a second, counted as new simulation states drawn, and the delays that a user feels.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "../tests/browser/fixtures";
import { play } from "./play";
import { quantile, report } from "./report";
import { natively, withNodes } from "./solvers";

const [THRESHOLD, DIFFUSION] = [
  (page) => [page.getByRole("slider", { name: "Threshold line" }), [0.5, 0.5], [0.5, 2]],
  (page) => [page.locator("input[name=qI]"), [0.2, 0.5], [0.9, 0.5]],
];

function preset(name) {
  return JSON.parse(execFileSync("target/release/epifield", ["presets", name], { encoding: "utf8" }));
}

for (const [side, playing, dragging, delay] of [
  [129, "50", "50", "100 ms"],
  [257, "50", "", "100 ms"],
  [513, "20", "", ""],
]) {
  test(`frames of the landing scene, ${side} x ${side}`, async ({ sim, page }) => {
    const scenario = withNodes(preset("signorini-sir"), side);
    await sim.at(10, scenario);
    report("Playing", (await play(sim)).rate, playing);
    for (const [what, control] of [
      ["the threshold line", THRESHOLD(page)],
      ["the diffusion of I", DIFFUSION(page)],
      ["the infection rate", [page.locator("input[name=beta]"), [0.2, 0.5], [0.7, 0.5]]],
    ].slice(0, side > 257 ? 0 : undefined)) {
      await sim.at(10, scenario);
      await sim.tab("More");
      const { rate, refreshes, edits, delays } = await play(sim, control);
      report(`Dragging ${what}`, rate, dragging);
      report("  the controls' own frames", `${refreshes.toFixed(0)} a second`, dragging);
      report("  values that reach the solver", `${edits.toFixed(0)} a second`);
      report("  from a move to its pixels, 95% within", `${quantile(delays, 0.95).toFixed(0)} ms`, delay);
    }
  });
}

test("a box of 65 x 65 x 65", async ({ sim, page }) => {
  const box = preset("signorini-box");
  await sim.at(2, { ...box, domain: { ...box.domain, nodes: [65, 65, 65] } });
  report("Playing", (await play(sim)).rate);
  const { rate, delays } = await play(sim, [page.locator("input[name=g]"), [0.2, 0.5], [0.6, 0.5]]);
  report("Dragging the threshold", rate);
  report("  from a move to its pixels, 95% within", `${quantile(delays, 0.95).toFixed(0)} ms`);
});

// Chromium slows only the page's own thread, so the solver is overloaded by four times the nodes and more speed.
test("a processor four times as slow", async ({ sim, page }) => {
  await sim.at(4, withNodes(preset("signorini-sir"), 257));
  await sim.tab("More");
  await sim.element.evaluate((element) => element.setAttribute("speed", "8"));
  await (await page.context().newCDPSession(page)).send("Emulation.setCPUThrottlingRate", { rate: 4 });
  await sim.call("play");
  await page.getByText("Slowed to").waitFor();
  await sim.call("pause");
  const { rate, refreshes } = await play(sim, DIFFUSION(page));
  report("Dragging diffusion: new states", rate);
  report("  the controls' own frames", `${refreshes.toFixed(0)} a second`);
  const [{ t, totals }, scenario] = [await sim.totals(), await sim.call("scenario")];
  expect(natively(scenario, "--until", String(t)).totals).toEqual(Object.values(totals));
});

test("from navigation to the first moving frame", async ({ browser, site }) => {
  const times = [];
  for (let visit = 0; visit < 5; visit++) {
    const page = await browser.newPage();
    await page.addInitScript(() => {
      window.moved = new Promise((at) =>
        addEventListener("timeupdate", ({ detail }) => detail?.t > 0 && at(performance.now()), true),
      );
    });
    await page.goto(site.url);
    times.push(await page.evaluate(() => moved));
    await page.close();
  }
  report("With nothing cached, the median of five", `${quantile(times, 0.5).toFixed(0)} ms`, "1000 ms");
});

test("frames of each preset, from one second in", async ({ sim }) => {
  await sim.at(0);
  for (const line of execFileSync("target/release/epifield", ["presets"], { encoding: "utf8" })
    .trim()
    .split("\n")) {
    const [name] = line.split(" ");
    await sim.call("load", name);
    await sim.call("advanceTo", (await sim.call("scenario")).view.speed);
    report(name, (await play(sim)).rate, "30");
  }
});

test("the forecast's delay on the landing scene", async ({ sim }) => {
  await sim.at(10);
  const delays = await sim.element.evaluate(async (element) => {
    const [root, delays] = [element.shadowRoot, []];
    const end = () => root.querySelectorAll("path.forecast")[2]?.getAttribute("d").split(" ").at(-1);
    for (let k = 0; k < 30; k++) {
      await new Promise((rested) => setTimeout(rested, 400));
      const [slider, before, start] = [root.querySelector("input[name=beta]"), end(), performance.now()];
      slider.value = k % 2 ? 0.004 : 0.006;
      slider.dispatchEvent(new Event("input"));
      while (end() === before) await new Promise((soon) => setTimeout(soon, 1));
      delays.push(performance.now() - start);
    }
    return delays;
  });
  report(
    "From a slider's move to the new curve",
    `${quantile(delays, 0.5).toFixed(0)} ms; 95% within ${quantile(delays, 0.95).toFixed(0)} ms`,
    "100 ms",
  );
});

test("frames of the classroom presets", async ({ sim }) => {
  for (const name of ["influenza", "measles", "covid-like"]) {
    await sim.at(60, name);
    report(`Playing ${name}`, (await play(sim)).rate, "30");
  }
});

test("a country of 20,000 nodes", async ({ sim, page }) => {
  const spain = preset("frontier-spain");
  const domain = {
    shape: "region",
    geojson: JSON.parse(readFileSync("data/countries/spain.json", "utf8")),
    nodes: 20_000,
  };
  const compartments = spain.compartments.map(({ boundary, ...rest }) => ({
    ...rest,
    boundary: boundary && [{ on: "all", where: "lat > 42", signorini: "g" }],
  }));
  await sim.at(0);
  const [milliseconds, nodes] = await sim.element.evaluate(
    async (element, scenario) => {
      const start = performance.now();
      await element.load(scenario);
      await element.advanceTo(scenario.view.speed / 60);
      return [performance.now() - start, (await element.snapshot()).fields.I.length];
    },
    { ...spain, domain, compartments },
  );
  report(
    `Meshed (${nodes} nodes), stepped and drawn, the first time`,
    `${milliseconds.toFixed(0)} ms`,
    "1000 ms",
  );
  await sim.call("advanceTo", 2 * spain.view.speed);
  report("Playing", (await play(sim)).rate, "30");
  await sim.tab("More");
  const slider = [page.locator("input[name^=q]").first(), [0.2, 0.5], [0.6, 0.5]];
  report("Dragging diffusion", (await play(sim, slider)).rate, "30");
});
