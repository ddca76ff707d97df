// Frames a second, counted as new simulation states drawn, and the delays that a user feels.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "../tests/browser/fixtures";
import { quantile, report } from "./report";

const SECONDS = 4;

/** Plays for a while. With `dragged`, a real pointer sweeps that control between two places meanwhile. */
async function play(sim, dragged, ends) {
  const places = dragged ? [await sim.place(dragged, ends[0]), await sim.place(dragged, ends[1])] : [];
  if (dragged) await sim.page.mouse.move(...places[0]).then(() => sim.page.mouse.down());
  const counted = sim.element.evaluate(async (element, seconds) => {
    const [{ view }, { t }] = [await element.scenario(), await element.snapshot()];
    let [frames, reached] = [0, t];
    const count = ({ detail }) => ([frames, reached] = [frames + 1, detail.t]);
    await element.play();
    element.addEventListener("timeupdate", count);
    await new Promise((over) => setTimeout(over, 1000 * seconds));
    element.removeEventListener("timeupdate", count);
    await element.pause();
    return `${(frames / seconds).toFixed(0)} a second, at ${Math.min(100, Math.round((100 * (reached - t)) / seconds / view.speed))}% of its speed`;
  }, SECONDS);
  for (const start = performance.now(); dragged && performance.now() - start < 1000 * SECONDS; ) {
    const share = (1 - Math.cos((performance.now() - start) / 300)) / 2;
    await sim.page.mouse.move(...places[0].map((from, k) => from + share * (places[1][k] - from)));
  }
  if (dragged) await sim.page.mouse.up();
  return counted;
}

test("frames of the landing scene, 129 x 129", async ({ sim, page }) => {
  await sim.at(10);
  report("Playing", await play(sim), "60");
  for (const [what, control, ends] of [
    [
      "Dragging the threshold line",
      page.getByRole("slider", { name: "Threshold line" }),
      [
        [0.5, 0.5],
        [0.5, 2],
      ],
    ],
    [
      "Dragging the diffusion of I",
      page.locator("input[name=qI]"),
      [
        [0.2, 0.5],
        [0.9, 0.5],
      ],
    ],
  ]) {
    await sim.at(10);
    report(what, await play(sim, control, ends), "60");
  }
});

test("frames of each preset, from one second in", async ({ sim }) => {
  await sim.at(0);
  for (const line of execFileSync("target/release/epifield", ["presets"], { encoding: "utf8" })
    .trim()
    .split("\n")) {
    const [name] = line.split(" ");
    await sim.call("load", name);
    await sim.call("advanceTo", (await sim.call("scenario")).view.speed);
    report(name, await play(sim), "30");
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

test("a country of 20,000 nodes", async ({ sim, page }) => {
  const spain = JSON.parse(
    execFileSync("target/release/epifield", ["presets", "frontier-spain"], { encoding: "utf8" }),
  );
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
  report("Playing", await play(sim), "30");
  report(
    "Dragging diffusion",
    await play(sim, page.locator("input[name^=q]").first(), [
      [0.2, 0.5],
      [0.6, 0.5],
    ]),
    "30",
  );
});
