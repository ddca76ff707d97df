// Each workload beside its peer. The answers must agree.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { distance, expect, test } from "../tests/browser/fixtures";
import { quantile, report } from "./report";
import { inChromium, natively, peer, withNodes, workload } from "./solvers";

const REFERENCE = workload("reference");
/** An error from the time step barely depends on the mesh, so it is measured on this many nodes a side. */
const COARSE = 65;
const TOLERANCES = [0.1, 0.05, 0.03, 0.02, 0.01, 0.005, 0.003, 0.002, 0.001, 0.0005, 0.0003, 0.0001];

const skfem = (...options) => peer("python", "bench/peers/signorini_skfem.py", ...options);
const sum = (values) => values.reduce((a, b) => a + b);
const byAuto = (scenario, tolerance) => ({
  ...scenario,
  time: { end: scenario.time.end },
  method: { tolerance },
});

/** Reports the median of `rounds` beside `theirs`, whose totals ours must match to a share of their sum. */
async function race(sim, scenario, [name, theirs], { target, within = 1e-6, rounds = 3 }) {
  const results = { "Epifield in Chromium": [], "Epifield, native": [] };
  for (let round = 0; round < rounds; round++) {
    results["Epifield in Chromium"].push(await inChromium(sim, scenario));
    results["Epifield, native"].push(natively(scenario));
  }
  report(name, `${theirs.seconds.toFixed(2)} s`);
  for (const [who, runs] of Object.entries(results)) {
    if (theirs.totals)
      expect(distance(runs[0].totals, theirs.totals) / sum(theirs.totals)).toBeLessThan(within);
    const seconds = quantile(
      runs.map((run) => run.seconds),
      0.5,
    );
    const ratio = (theirs.seconds / seconds).toFixed(1);
    report(who, `${seconds.toFixed(2)} s, ${ratio}x as fast`, who.includes("Chromium") ? target : "");
  }
}

test("the reference workload, 257 x 257", async ({ sim }) => {
  const peers = [
    ["scikit-fem", skfem()],
    ["FreeFEM", peer("FreeFem++-nw", "-v", 0, "bench/peers/signorini.edp", 257)],
  ].sort(([, a], [, b]) => a.seconds - b.seconds);
  expect(distance(peers[0][1].totals, peers[1][1].totals)).toBeLessThan(2e-5);
  report(peers[1][0], `${peers[1][1].seconds.toFixed(2)} s`);
  await race(sim, REFERENCE, peers[0], { target: "5x" });
});

test("the same at 513 x 513", async ({ sim }) => {
  await race(sim, withNodes(REFERENCE, 513), ["scikit-fem", skfem("--nodes", 513)], {
    target: "8x",
    rounds: 1,
  });
});

test("the same by auto, to an error of 0.1% of the population at any time", async ({ sim }) => {
  const coarse = withNodes(REFERENCE, COARSE);
  const converged = natively(byAuto(coarse, 1e-6)).series;
  const population = sum(converged.map((column) => column[0]));
  const error = (scenario) => distance(natively(scenario).series.flat(), converged.flat()) / population;
  const tolerance = TOLERANCES.find((tolerance) => error(byAuto(coarse, tolerance)) <= 1e-3);
  // The peer's scheme is our split-euler, which is first order.
  const steps = Math.round((12_000 * error({ ...coarse, time: { end: 30, step: 30 / 12_000 } })) / 1e-3);
  report("Our tolerance; the steps that scikit-fem needs", `${tolerance}; ${steps}`);
  const [short, long] = [600, 1800].map((count) => skfem("--steps", count).seconds);
  const seconds = short + ((long - short) * (steps - 600)) / 1200;
  const { totals } = natively(byAuto(REFERENCE, 1e-3));
  const name = "scikit-fem, extrapolated from 600 and 1,800 steps";
  const within = (2e-3 * population) / sum(totals);
  await race(sim, byAuto(REFERENCE, tolerance), [name, { seconds, totals }], {
    target: "30x",
    within,
    rounds: 1,
  });
});

test("257 x 257 with diffusion varying in space", async ({ sim }) => {
  const diffusion = "q*(1 + 0.9*sin(7*x)*cos(5*y))";
  const compartments = REFERENCE.compartments.map((compartment) => ({ ...compartment, diffusion }));
  await race(sim, { ...REFERENCE, compartments }, ["scikit-fem", skfem("--varying")], { target: "3x" });
});

test("a country of 50,000 nodes with a border", async ({ sim }) => {
  const geojson = JSON.parse(readFileSync("data/countries/spain.json", "utf8"));
  const scenario = structuredClone({ ...REFERENCE, domain: { shape: "region", geojson, nodes: 50_000 } });
  scenario.parameters.q = 1e6;
  scenario.compartments[1].initial = "2*exp(-10*((x/1000 - 0.1)^2 + (y/1000)^2))";
  scenario.compartments[1].boundary = [{ on: "all", where: "x < -300", signorini: "g" }];
  const mesh = join(natively(scenario, "--vtk", "--until", "0.05").out, "final.vtk");
  await race(sim, scenario, ["scikit-fem, given the mesh", skfem("--mesh", mesh)], { target: "2.5x" });
});

test("porous-medium SEIR, 257 x 257, at equal error", async ({ sim }) => {
  const [scenario, theirs] = [workload("porous"), peer("python", "bench/peers/porous_pde.py")];
  const [allowed, coarse] = [theirs.totals.pop(), withNodes(scenario, COARSE)];
  const converged = natively(byAuto(coarse, 1e-6)).totals;
  const error = (tolerance) =>
    distance(natively(byAuto(coarse, tolerance)).totals, converged) / sum(converged);
  const tolerance = TOLERANCES.find((tolerance) => error(tolerance) <= allowed);
  report("py-pde's error at its stable step; our tolerance", `${allowed.toExponential(1)}; ${tolerance}`);
  await race(sim, byAuto(scenario, tolerance), ["py-pde", theirs], { target: "2x", within: 2e-3, rounds: 1 });
});

test("stochastic SI, 129 x 129, at equal step", async ({ sim }) => {
  const [scenario, { totals, seconds }] = [
    workload("stochastic"),
    peer("python", "bench/peers/stochastic_pde.py"),
  ];
  // The two draw different paths, so they are compared without noise.
  expect(distance(natively(scenario, "--set", "sigma=0").totals, totals)).toBeLessThan(1e-3);
  await race(sim, scenario, ["py-pde", { seconds }], { target: "2x" });
});
