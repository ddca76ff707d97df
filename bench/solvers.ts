// Runs a scenario in Chromium, on the command line and in the peers: one core each, set-up included.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { columns, scratch } from "../tests/browser/fixtures";

export function workload(name) {
  return JSON.parse(readFileSync(`bench/workloads/${name}.json`, "utf8"));
}

export function withNodes(scenario, side) {
  return { ...scenario, domain: { ...scenario.domain, nodes: [side, side] } };
}

export async function inChromium(sim, scenario) {
  await sim.at(0);
  // The app's forecast and R0 would run beside it, on workers of their own.
  await sim.element.evaluate((element) => element.removeAttribute("forecast"));
  await sim.page.evaluate(() => document.querySelector("epifield-answers")?.remove());
  const result = await sim.element.evaluate(async (element, scenario) => {
    const start = performance.now();
    await element.load(scenario);
    await element.advanceTo(scenario.time.end);
    const seconds = (performance.now() - start) / 1000;
    return { seconds, totals: Object.values((await element.snapshot()).totals) };
  }, scenario);
  await sim.page.goto("about:blank");
  return result;
}

/** With each compartment's totals at every row, and the folder of results. */
export function natively(scenario, ...options) {
  const out = scratch();
  writeFileSync(join(out, "in.json"), JSON.stringify(scenario));
  const start = performance.now();
  execFileSync("target/release/epifield", ["run", join(out, "in.json"), "--out", out, ...options]);
  const seconds = (performance.now() - start) / 1000;
  const table = columns(readFileSync(join(out, "totals.csv"), "utf8"));
  const series = scenario.compartments.map(({ name }) => table[name]);
  return { seconds, totals: series.map((column) => column.at(-1)), series, out };
}

/** A peer prints its totals, and last the seconds that it took. */
export function peer(command, ...options) {
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...env } = process.env;
  // Without these, glibc hands NumPy's temporary arrays back to the kernel at every step.
  const keepMemory = { MALLOC_MMAP_THRESHOLD_: "33554432", MALLOC_TRIM_THRESHOLD_: "1073741824" };
  const printed = execFileSync(command, options.map(String), {
    encoding: "utf8",
    env: { ...env, ...keepMemory, OMP_NUM_THREADS: "1", NUMBA_NUM_THREADS: "1" },
  });
  const totals = printed.trim().split(/\s+/).map(Number);
  return { seconds: totals.pop(), totals };
}
