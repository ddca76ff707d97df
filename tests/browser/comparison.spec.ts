// A pinned run goes wherever the scenario does.
import { expect, exported, SMALL, test } from "./embed-host";
import { columns, distance, native, Sim } from "./fixtures";

const withBeta = (value) => ({
  ...SMALL,
  parameters: { ...SMALL.parameters, beta: { ...SMALL.parameters.beta, value } },
});

test("a link, the single file and the tables all carry the comparison", async ({
  sim,
  page,
  browser,
  site,
}) => {
  await sim.at(0, SMALL);
  await sim.unfold("What if");
  await sim.button("Pin this run to compare").click();
  await sim.type("Infection rate (beta), value", "0.3");
  await sim.call("advanceTo", 20);
  const figures = (page) => page.locator("epifield-comparison dl");
  const wanted = await figures(page).textContent();

  const [now, before] = [0.3, 0.6].map((beta) => native(withBeta(beta), "--every", "0.2"));
  const totals = columns(String((await exported(sim, "Totals")).bytes));
  const fields = columns(String((await exported(sim, "Fields")).bytes));
  for (const [prefix, run] of [
    ["", now],
    ["pinned ", before],
  ]) {
    for (const name of "SIR") {
      expect(distance(totals[prefix + name], run.totals[name])).toBeLessThan(1e-9);
      expect(distance(fields[prefix + name], run.final[name])).toBeLessThan(1e-9);
    }
    // Only infection takes people from S.
    const lost = run.totals.S.map((total, k, all) => (all[k - 1] ?? total) - total);
    expect(distance(totals[`${prefix}new cases`], lost)).toBeLessThan(1e-9);
  }
  const { path } = await exported(sim, "Save as one file");
  await page.keyboard.press("Escape");
  await sim.button("Share").click();
  await expect(page.getByRole("dialog")).toContainText("the pinned run");
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();

  for (const address of [link, `file://${path}`]) {
    const other = new Sim(
      await browser.newPage({ viewport: page.viewportSize(), serviceWorkers: "block" }),
      site,
    );
    await other.page.goto(address);
    await other.button("Pause").click();
    await other.call("advanceTo", 20);
    await expect(figures(other.page)).toHaveText(wanted);
    await other.page.close();
  }
});

test("a pinned run that fails leaves its cells empty from there on", async ({ sim }) => {
  const flows = [...SMALL.flows, { to: "R", rate: "R^2" }];
  await sim.at(0, { ...SMALL, pinned: { flows } });
  const rows = String((await exported(sim, "Totals")).bytes)
    .trim()
    .split("\n");
  expect(rows[2]).not.toContain(",,");
  expect(rows.at(-1)).toMatch(/^20(,[^,]+){5},{5}$/);
});
