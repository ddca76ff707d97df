// Retakes the manual's pictures from dist/, by using the page.
import { chromium } from "@playwright/test";
import { launchOptions } from "./chromium.mjs";
import { serve } from "./static-server.mjs";

const [site, browser] = await Promise.all([serve("dist"), chromium.launch(launchOptions)]);
const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
const call = (method, ...values) =>
  page.locator("epifield-sim").evaluate((sim, [method, values]) => sim[method](...values), [method, values]);
const press = (name) => page.getByRole("button", { name, exact: true }).first().click();
const tab = (name) => page.getByRole("tab", { name }).click();
const unfold = (title) => page.locator("summary", { hasText: title }).first().click();
const tick = (name) => page.getByRole("checkbox", { name, exact: true }).click();

async function start(t, ...buttons) {
  await page.goto("about:blank");
  await page.goto(site.url);
  await press("Pause");
  await call("advanceTo", t);
  for (const name of buttons) await press(name);
}

async function drag(...points) {
  const { x, y, width, height } = await page.locator("canvas.picture").boundingBox();
  for (const [k, [across, up]] of points.entries()) {
    await page.mouse.move(x + across * width, y + (1 - up) * height, { steps: 6 });
    if (k === 0) await page.mouse.down();
  }
  await page.mouse.up();
  await page.mouse.move(0, 0);
}

/** Plays the last moments before `t`, so that people are seen leaving. */
async function shoot(name, t, selector) {
  if (t) {
    await call("advanceTo", t - 2);
    await call("play");
    while ((await call("snapshot")).t < t) await page.waitForTimeout(50);
    await call("pause");
  }
  await page.waitForTimeout(1200);
  await (selector ? page.locator(selector).first() : page).screenshot({ path: `docs/images/${name}.png` });
}

await start(0);
await shoot("landing", 27);
await press("Explore");
await page.waitForFunction(
  () => [...document.querySelectorAll("[data-preset]")].filter(({ width }) => width > 1).length > 10,
  null,
  { timeout: 120_000 },
);
await shoot("gallery");

await start(6, "Draw");
await drag([0.6, 0.2], [0.85, 0.45]);
await shoot("infect", 12, "epifield-maps");
await start(6, "Draw", "Vaccinate");
await drag([0.02, 0.5], [0.35, 0.55], [0.52, 0.98]);
await shoot("vaccinate", 22, "epifield-maps");
await start(6, "Draw", "Paint");
await page.getByRole("combobox", { name: "Set" }).selectOption("qI");
await drag([0.45, 0.99], [0.45, 0.3]);
await shoot("paint", 30, "epifield-maps");
await start(10, "Draw", "Border");
await drag([0.1, 0.99], [0.5, 0.99]);
await shoot("border", 22, ".stage");
await start(0, "Draw", "Probe");
await drag([0.46, 0.58]);
await drag([0.1, 0.4]);
await shoot("probe", 40, ".stage");
await start(22, "Draw", "Section");
await drag([0.03, 0.85], [0.8, 0.35]);
await shoot("section", 0, ".stage");

await start(14);
await call("set", "beta", 0.002);
await call("advanceTo", 26);
await call("set", "beta", 0.007);
await call("advanceTo", 32);
await page
  .getByRole("slider", { name: /^Event/ })
  .first()
  .focus();
await shoot("events", 0, "epifield-totals");

await start(8);
await tab("Compare");
await press("Pin this run to compare");
await call("set", "beta", 0.0035);
await shoot("compare", 36, ".stage");

await start(28);
await tab("More");
await unfold("Views");
await tick("Side by side");
await tick("Tilted surface");
await shoot("surface", 0, "epifield-maps");
for (const name of [
  "Tilted surface",
  "Everyone",
  "Arrival time",
  "Susceptible",
  "Recovered",
  "Contours",
  "Flux arrows",
])
  await tick(name);
await shoot("views", 0, "epifield-maps");

await start(18, "Build");
await page.getByRole("textbox", { name: "Rate", exact: true }).first().fill("beta*S*I/(1 + care*I)");
await page.evaluate(() => scrollTo(0, 0));
await shoot("editor");

await start(0, "Your country", "Kenya");
await page.getByRole("heading", { name: /Kenya/ }).waitFor();
await press("Pause");
await call("advanceTo", 70);
await press("Lockdown");
await tab("Districts");
await shoot("place", 78);

await browser.close();
site.close();
