// The reference workload in Chromium, natively, and in scikit-fem: one core each, set-up included.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { columns, expect, test } from "../tests/browser/fixtures";
import { quantile, report } from "./report";

const FILE = "bench/peers/workload.json";
const ROUNDS = 3;

function peer() {
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...env } = process.env;
  const printed = execFileSync("python", ["bench/peers/signorini_skfem.py", "257"], {
    encoding: "utf8",
    env: { ...env, OMP_NUM_THREADS: "1" },
  });
  const [, I, R, seconds] = printed.trim().split(" ").map(Number);
  return { I, R, seconds };
}

function commandLine(out) {
  const start = performance.now();
  execFileSync("target/release/epifield", ["run", FILE, "--out", out]);
  const [seconds, { I, R }] = [
    (performance.now() - start) / 1000,
    columns(readFileSync(join(out, "totals.csv"), "utf8")),
  ];
  return { I: I.at(-1), R: R.at(-1), seconds };
}

test("the reference workload, 257 x 257", async ({ sim }, { outputDir }) => {
  await sim.at(0);
  await sim.element.evaluate((element) => element.removeAttribute("forecast"));
  const inChromium = () =>
    sim.element.evaluate(
      async (element, json) => {
        const start = performance.now();
        await element.load(json);
        await element.advanceTo(30);
        return { seconds: (performance.now() - start) / 1000, ...(await element.snapshot()).totals };
      },
      readFileSync(FILE, "utf8"),
    );
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const chromium = await inChromium();
    // The page's own background work mustn't slow the others down.
    await sim.page.waitForTimeout(3000);
    rounds.push({ chromium, native: commandLine(outputDir), peer: peer() });
  }
  const median = (who) =>
    quantile(
      rounds.map((round) => round[who].seconds),
      0.5,
    );
  report("scikit-fem, native", `${median("peer").toFixed(2)} s`);
  for (const [who, name, target] of [
    ["chromium", "Epifield in Chromium", "2x"],
    ["native", "Epifield, native", ""],
  ]) {
    for (const key of ["I", "R"])
      expect(Math.abs(rounds[0][who][key] - rounds[0].peer[key])).toBeLessThan(2e-5);
    report(
      name,
      `${median(who).toFixed(2)} s, ${(median("peer") / median(who)).toFixed(1)}x as fast`,
      target,
    );
  }
});
