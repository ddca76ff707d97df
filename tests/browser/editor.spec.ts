// Writing a model without JSON, and with it.
import { distance, expect, native, readCase, test } from "./fixtures";

const field = (page, group, name) =>
  page.getByRole("group", { name: group, exact: true }).getByRole("textbox", { name, exact: true }).first();
const settled = (sim, wanted) => expect.poll(() => sim.call("scenario")).toMatchObject(wanted);

test("SEIRS built from a blank model matches the command line", async ({ sim, page }) => {
  await sim.at(0);
  await sim.button("Explore").click();
  await sim.button("Start a blank model").click();
  await sim.button("Pause").click();
  for (let added = 0; added < 3; added++) await sim.button("+ Compartment").click();
  await field(page, "compartment I", "Density at the start").fill("0.1*exp(-50*((x - 0.3)^2 + (y - 0.4)^2))");
  await sim.button("Move E up").click();
  await expect(sim.button("Move E up")).toBeFocused();
  await page.keyboard.press("Enter");
  await settled(sim, { compartments: [..."SEIR"].map((name) => ({ name })) });
  for (const name of "SEIR") await field(page, `compartment ${name}`, "Spread").fill("0,001");
  const flows = [
    ["S", "E", "beta*S*I", 1.5],
    ["E", "I", "sigma*E", 0.5],
    ["I", "R", "gamma*I", 0.2],
    ["R", "S", "omega*R", 0.05],
  ];
  for (const [k, [from, to, rate, value]] of flows.entries()) {
    await sim.button("+ Flow").click();
    const [flow, name] = [
      page.getByRole("group", { name: `flow ${k + 1}`, exact: true }),
      rate.split("*")[0],
    ];
    await flow.getByRole("combobox", { name: "From" }).selectOption(from);
    await flow.getByRole("combobox", { name: "To" }).selectOption(to);
    await flow.getByRole("textbox", { name: "Rate" }).fill(rate);
    await sim.button(`Make ${name} a slider`).click();
    await field(page, `parameter ${name}`, "Value").fill(String(value));
  }
  await settled(sim, { parameters: { omega: { value: 0.05 } } });
  await expect(page.getByRole("img", { name: "Flows: S to E, E to I, I to R, R to S" })).toBeVisible();
  await expect(page.locator("epifield-editor .equations > div").first()).toContainText("βSI+ωR");
  await expect(page.getByRole("slider", { name: "beta" })).toBeVisible();

  await sim.call("advanceTo", 60);
  const initial = { S: 1, I: "0.1*exp(-50*((x - 0.3)^2 + (y - 0.4)^2))", R: 0, E: 0 };
  const { final } = native({
    version: 1,
    domain: { shape: "rectangle", x: [0, 1], y: [0, 1], nodes: [65, 65] },
    parameters: Object.fromEntries(flows.map(([, , rate, value]) => [rate.split("*")[0], value])),
    compartments: Object.entries(initial).map(([name, initial]) => ({ name, initial, diffusion: 0.001 })),
    flows: flows.map(([from, to, rate]) => ({ from, to, rate })),
    time: { end: 60 },
  });
  const { fields } = await sim.snapshot();
  for (const name of "SEIR") expect(distance(fields[name], final[name])).toBeLessThan(1e-9);
  expect(Math.min(...final.R)).toBeGreaterThan(0.3);
});

test("a first SIR gives an epidemic with no number typed, and is told of in the form's words", async ({
  sim,
  page,
}) => {
  await sim.at(0);
  await sim.button("Explore").click();
  await sim.button("Start a blank model").click();
  await sim.button("Pause").click();
  for (const name of ["Compartment", "Compartment", "Flow", "Flow"]) await sim.button(`+ ${name}`).click();
  await field(page, "flow 1", "Rate").fill("beta*S*I");
  await expect(page.getByRole("alert")).toContainText("unknown name beta; make it a slider");
  await sim.button("Make beta a slider").click();
  // This one is declared first, and gets its value once it is used.
  await sim.button("+ Parameter").click();
  await field(page, "parameter k1", "Name").fill("gamma");
  await page.keyboard.press("Tab");
  await expect(field(page, "parameter gamma", "Value")).toBeVisible();
  await field(page, "flow 2", "Rate").fill("gamma*I");
  await page.keyboard.press("Tab");
  await settled(sim, { parameters: { beta: { value: 0.6 }, gamma: { value: 0.2 } } });
  await sim.call("advanceTo", 60);
  expect((await sim.totals()).totals.R).toBeGreaterThan(0.85);
  await expect(page.locator(".run-notes")).toHaveCount(0);

  await page.getByRole("checkbox", { name: "Infection" }).first().uncheck();
  await expect(page.getByText("Tick “Infection” on each flow")).toBeVisible();
  await sim.button("Done").click();
  await expect(page.getByText(/No R₀.*tick “Infection” beside each flow/)).toBeAttached();
});

test("a starting point replaces the model, plays, and can be undone", async ({ sim, page }) => {
  await sim.at(3, readCase("signorini-auto"));
  const before = await sim.call("scenario");
  await sim.button("Build").click();
  await sim.button("SEIR").click();
  await expect(page.getByRole("img", { name: "Flows: S to E, E to I, I to R" })).toBeVisible();
  await sim.button("Pause").click();
  await page.locator("epifield-editor").getByRole("button", { name: "Undo" }).click();
  await settled(sim, { compartments: before.compartments, domain: before.domain });
});

test("a mistake is underlined, the last good model runs on, and both survive a reload", async ({
  sim,
  page,
}) => {
  await sim.open();
  await sim.button("Build").click();
  await field(page, "flow 2", "Rate").fill("2*gamma*I");
  await settled(sim, { flows: [{}, { rate: "2*gamma*I" }] });
  await expect(page).toHaveURL(/#v1\./);
  await field(page, "flow 1", "Rate").fill("beta*Sx*I");
  await expect(page.locator("epifield-editor mark")).toHaveText("Sx");
  const { t } = await sim.snapshot();
  await expect.poll(async () => (await sim.snapshot()).t).not.toBe(t);

  await page.reload();
  await sim.button("Pause").waitFor();
  await settled(sim, { flows: [{ rate: "beta*S*I" }, { rate: "2*gamma*I" }] });
  await sim.button("Build").click();
  await expect(field(page, "flow 1", "Rate")).toHaveValue("beta*Sx*I");
});

test("the form edits names, noise, borders and the domain", async ({ sim, page }) => {
  await sim.at(0, readCase("signorini-auto"));
  await sim.button("Build").click();
  await field(page, "compartment I", "Name").fill("Sick");
  await page.keyboard.press("Tab");
  const sick = page.getByRole("group", { name: "compartment Sick" });
  await sick.locator("summary").click();
  await sick.getByRole("combobox", { name: "Noise" }).selectOption("uniform");
  await sick.getByRole("combobox", { name: "Kind" }).selectOption("dirichlet");
  await page.getByRole("combobox", { name: "Shape" }).selectOption("interval");
  await settled(sim, {
    domain: { shape: "interval" },
    compartments: [{}, { name: "Sick", noise: { sigma: 0.2 }, boundary: [{ dirichlet: "g" }] }, {}],
    flows: [{ to: "Sick", rate: "beta*S*Sick" }, { from: "Sick" }],
  });
  await sim.call("advanceTo", 1);
  expect((await sim.snapshot()).fields.Sick[0]).toBeCloseTo(2, 9);
});

test("renaming reaches a name however the formula spells it", async ({ sim, page }) => {
  const scenario = readCase("signorini-auto");
  scenario.flows[0].rate = "beta·S·I² + 0*𝐼";
  await sim.at(0, scenario);
  await sim.button("Build").click();
  await field(page, "compartment I", "Name").fill("Sick");
  await page.keyboard.press("Tab");
  await settled(sim, { flows: [{ to: "Sick", rate: "beta·S·Sick² + 0*Sick" }, { from: "Sick" }] });
});

test("the JSON tab underlines a mistake, and takes up to 32 compartments", async ({ sim, page }) => {
  await sim.at(0, readCase("signorini-auto"));
  await sim.button("Build").click();
  await sim.button("JSON").click();
  const text = page.getByRole("textbox", { name: "Scenario as JSON" });
  await text.fill((await text.inputValue()).replace("gamma*I", "gamma*J"));
  await expect(page.locator("epifield-editor mark")).toHaveText("J");
  const chain = (count) => ({
    version: 1,
    title: "<img src=x onerror=alert(1)>",
    domain: { shape: "rectangle", x: [0, 1], y: [0, 1], nodes: 9 },
    compartments: Array.from({ length: count }, (_, k) => ({ name: `C${k}`, initial: k ? 0 : 1 })),
    flows: Array.from({ length: count - 1 }, (_, k) => ({ from: `C${k}`, to: `C${k + 1}`, rate: `C${k}` })),
    time: { end: 30 },
  });
  await text.fill(JSON.stringify(chain(33)));
  await expect(page.locator("epifield-editor .status")).toContainText("the limit is 32");
  await text.fill(JSON.stringify(chain(32)));
  await expect(page.locator("canvas.picture")).toHaveCount(32);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(chain(1).title);
  await sim.call("advanceTo", 3);
  expect((await sim.totals()).totals.C2).toBeCloseTo(4.5 * Math.exp(-3), 3);
});

test("on a phone, the editor opens in view", async ({ sim, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await sim.at(0);
  await sim.button("More").click();
  await sim.button("Build").click();
  await expect(sim.button("Done")).toBeInViewport();
});
