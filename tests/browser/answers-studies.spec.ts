import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { asNumber, expectAccessible, expectNumber, figure, numberIn, readLesson } from "./answers-helpers";
import { CLI, columns, expect, readCase, test } from "./fixtures";

const noise = { ...readLesson("noise").scenario, time: { end: 30, step: 0.2 } };
const border = {
  ...readLesson("border").scenario,
  domain: { shape: "rectangle", x: [0, 60], y: [0, 60], nodes: [31, 31] },
};

/** Seasonal arrivals into a crowded population. */
const seasons = {
  version: 1,
  domain: { shape: "interval", x: [0, 1], nodes: [11] },
  compartments: [
    { name: "S", initial: "1 + x", diffusion: 0.1 },
    { name: "I", initial: 0.1, diffusion: 0.1 },
  ],
  flows: [
    { to: "S", rate: "S + I + 0.5*(1 + sin(pi*t))" },
    { from: "S", rate: "(S + I)*S" },
    { from: "I", rate: "(S + I)*I" },
    { from: "S", to: "I", rate: "3*S*I", infection: true },
  ],
  time: { end: 20, step: 0.05 },
};

async function study(sim, title) {
  await sim.unfold("Studies");
  await sim.page.getByRole("button", { name: new RegExp(`^${title}`) }).press("Enter");
  return sim.page.getByRole("dialog", { name: title });
}

/** Runs a command of the command line, and gives a reader of its files. */
function command(name, scenario, ...options) {
  const [file, out] = [test.info().outputPath("in.json"), test.info().outputPath("out")];
  writeFileSync(file, JSON.stringify(scenario));
  execFileSync(CLI, [name, file, "--out", out, ...options], { stdio: "pipe" });
  return (name) => readFileSync(`${out}/${name}`, "utf8");
}

async function rows(dialog) {
  await dialog.locator("tbody tr").first().waitFor();
  return dialog
    .locator("tbody tr")
    .evaluateAll((all) => all.map(({ cells }) => [...cells].map((cell) => cell.textContent.trim())));
}

async function vary(dialog, which, name, ...range) {
  const group = dialog.getByRole("group", { name: `The ${which} parameter` });
  await group.getByRole("combobox").selectOption(name);
  for (const [k, label] of ["From", "To", "Values"].entries()) {
    await group.getByRole("textbox", { name: label }).fill(String(range[k]));
    await group.getByRole("textbox", { name: label }).press("Enter");
  }
}

test("an ensemble on the pool agrees with the command line's", async ({ sim, page }) => {
  await sim.at(5, noise);
  await sim.type("Noise in the infected (sigma2), value", "0.8");
  const dialog = await study(sim, "Many runs");
  await expect(dialog.getByText("200 of 200 runs")).toBeVisible({ timeout: 100_000 });
  const changed = { ...noise, events: [{ t: 5, set: { sigma2: 0.8 } }] };
  const read = command("ensemble", changed, "--runs", "200", "--every", "0.3");
  const [summary, maps, { diedOut }] = [
    columns(read("summary.csv")),
    columns(read("maps.csv")),
    JSON.parse(read("ensemble.json")),
  ];
  await expectNumber(figure(page, "Died out"), 100 * diedOut.share);
  await expect(dialog).toContainText(
    `95% interval ${diedOut.interval.map((end) => `${Math.round(100 * end)}%`).join(" to ")}`,
  );
  await expectNumber(figure(page, "Median at the end"), summary.I_q50.at(-1));
  await expectNumber(figure(page, "Mean at the end"), summary.I_mean.at(-1));
  const spread = await dialog.getByRole("img", { name: /^Standard deviation/ }).getAttribute("aria-label");
  expect(Number(spread.match(/to ([\d.]+)/)[1]) / Math.max(...maps.I_sd)).toBeCloseTo(1, 2);
  await expect(dialog).toContainText("It dies out, by Theorem 4.3");
  await dialog.getByRole("button", { name: "Susceptible" }).click();
  await expectNumber(figure(page, "Median at the end"), summary.S_q50.at(-1));
  await expectAccessible(page, "dialog");
});

test("an ensemble fills in, and cancelling or closing ends its workers", async ({ sim, page }) => {
  await sim.at(0, noise);
  const dialog = await study(sim, "Many runs");
  const pool = async () => {
    const names = await Promise.all(
      page.workers().map((worker) => worker.evaluate(() => self.name).catch(() => "")),
    );
    return names.filter((name) => name.includes("pool")).length;
  };
  await expect(dialog.getByText("200 of 200 runs")).toBeVisible({ timeout: 100_000 });
  await sim.type("Runs", "2.5");
  await sim.button("Run").click();
  await expect(dialog.getByRole("alert")).toHaveText("Runs: found 2.5; give a whole number from 2 to 10,000");
  await sim.type("Runs", "10000");
  for (const stop of ["Cancel", "Close"]) {
    await sim.button("Run").click();
    await expect(dialog.getByText(/^[1-9]\d* of 10,000 runs/)).toBeVisible();
    await expect.poll(pool).toBeGreaterThan(1);
    await sim.button(stop).click();
    await expect.poll(pool).toBe(0);
    if (stop === "Cancel") await expect(figure(page, "Died out")).toBeVisible();
  }
});

test("a sweep's curve agrees with the command line, and a click opens that run", async ({ sim, page }) => {
  await sim.at(10, border);
  const dialog = await study(sim, "Sweep");
  await vary(dialog, "first", "g", 5, 45, 5);
  await sim.button("Run").click();
  await expect(dialog.getByText("5 of 5 runs")).toBeVisible();
  await dialog.getByText("Table").click();
  const expected = columns(command("sweep", border, "--vary", "g=5:45:5")("sweep.csv"));
  for (const [k, row] of (await rows(dialog)).entries()) {
    const wanted = ["g", "peak", "total_infected", "exited"].map((name) =>
      Number(expected[name][k].toPrecision(4)),
    );
    expect(row.slice(0, 4).map(asNumber)).toEqual(wanted);
  }
  await expectAccessible(page, "dialog");
  await page.mouse.click(...(await sim.screenPoint(dialog.getByRole("application"), [0.35, 0.5])));
  await expect(dialog).toBeHidden();
  await expect(sim.button("Pause")).toBeVisible();
  await expect(page.locator("input[name=g]")).toHaveValue("15");
  await sim.call("pause");
  await sim.call("advanceTo", 80);
  expect((await sim.totals()).exited / expected.exited[1]).toBeCloseTo(1, 6);
});

test("a phase diagram shows the curve of Theorem 5.1, and keys open a point", async ({ sim, page }) => {
  await sim.at(0, { ...noise, domain: { ...noise.domain, nodes: [5] }, time: { end: 400, step: 0.2 } });
  const dialog = await study(sim, "Sweep");
  await vary(dialog, "first", "sigma2", 0, 1.2, 4);
  await vary(dialog, "second", "sigma2", 0, 1, 2);
  await sim.button("Run").click();
  await expect(dialog.getByRole("alert")).toContainText("it is varied twice");
  await vary(dialog, "second", "alpha", 0.3, 1.8, 4);
  await sim.button("Run").click();
  await expect(dialog.getByText("16 of 16 runs")).toBeVisible();
  await sim.button("Lasted").click();
  const fills = await dialog
    .locator(".cell")
    .evaluateAll((all) => all.map((cell) => cell.getAttribute("fill")));
  await dialog.getByText("Table").click();
  for (const [k, [sigma, alpha, , , fate]] of (await rows(dialog)).entries()) {
    const growth = alpha - 0.5 - sigma ** 2 / 2;
    if (Math.abs(growth) > 0.15) expect(fate).toBe(growth > 0 ? "lasted" : "died out");
    expect(fills[k] === fills[0]).toBe(fate === "died out");
  }
  await dialog.getByRole("application").focus();
  for (const key of ["ArrowRight", "ArrowUp", "ArrowUp", "Enter"]) await page.keyboard.press(key);
  await expect(page.locator("input[name=sigma2]")).toHaveValue("0.4");
  await expect(page.locator("input[name=alpha]")).toHaveValue("1.3");
});

test("“Check this result” tells a coarse mesh from a fine one", async ({ sim, page }) => {
  await sim.at(0, readLesson("trust").scenario);
  await study(sim, "Check this result");
  await expect(figure(page, "Nodes")).toHaveText("41 → 81");
  expect(await numberIn(figure(page, "Largest shift"))).toBeGreaterThan(30);
  await expectAccessible(page, "dialog");
  await sim.button("Close").click();
  await sim.call("load", readLesson("wave").scenario);
  await page.getByRole("button", { name: /^Check this result/ }).click();
  await expect(figure(page, "Nodes")).toHaveText("801 → 1,601");
  expect(await numberIn(figure(page, "Largest shift"))).toBeLessThan(2);
});

test("the refinement study stands beside the paper's Table 1", async ({ sim, page }) => {
  const problem = readCase("semilinear-euler-20");
  for (const compartment of problem.compartments) compartment.exact = "exp(-t)*sin(x)";
  await sim.at(0, problem);
  const dialog = await study(sim, "Refinement study");
  const [first, , third] = await rows(dialog);
  expect(first).toEqual(["20", "0.05", "0.00478", "0.00524", "0.00834", "0.0068, 0.0071, 0.0073"]);
  expect(third.slice(2)).toEqual(["0.00114", "0.00127", "0.00201", "0.0016, 0.0016, 0.0017"]);
  await expectAccessible(page, "dialog");
});

test("with a small penalty, Uzawa stops farther from the solution", async ({ sim, page }) => {
  await sim.at(0, border);
  await study(sim, "Border solvers");
  const error = () => numberIn(figure(page, "Uzawa’s error"));
  const usual = await error();
  expect(await numberIn(figure(page, "Active set"))).toBeLessThan(6);
  await expectAccessible(page, "dialog");
  await sim.type("Penalty", "0,001");
  await sim.button("Run").click();
  await expect.poll(error).toBeGreaterThan(10 * usual);
});

test("different starts end alike under the bound, and periods draw together", async ({ sim, page }) => {
  await sim.at(0, seasons);
  const dialog = await study(sim, "Different starts");
  await expect(dialog.getByText("5 of 5 runs")).toBeVisible();
  const bound = (1 + Math.sqrt(5)) / 2;
  await expect(dialog).toContainText(`no more than ${bound.toFixed(2)}`);
  const ends = (await rows(dialog)).map((row) => row.slice(1).map(Number));
  expect(ends).toHaveLength(5);
  for (const [S, I] of ends) {
    expect(S + I).toBeLessThan(bound);
    expect(I).toBeCloseTo(ends[0][1], 2);
  }
  await expectAccessible(page, "dialog");
  await sim.button("Close").click();
  await page.getByRole("button", { name: /^Period by period/ }).click();
  await expectNumber(figure(page, "Period"), 2);
  expect(await numberIn(figure(page, "Last distance"))).toBeLessThan(
    1e-3 * (await numberIn(figure(page, "First distance"))),
  );
  await expectAccessible(page, "dialog");
});
