// The notes that say when a run's numbers can't be trusted.
import { expectAccessible } from "./answers-helpers";
import { expect, tag, test } from "./embed-host";
import { readCase } from "./fixtures";

const THIN = readCase("steps-thin-front");
const [TRUE_TOTAL, MARGIN] = readCase("steps-thin-front.expect").answer["totals.-1.u"];

const warning = (page) => page.getByRole("status").filter({ hasText: "too coarse for the front of u" });
const nodes = async (sim) => (await sim.snapshot()).fields.u.length;

async function errorAtTheEnd(sim) {
  await sim.call("advanceTo", THIN.time.end);
  return Math.abs((await sim.snapshot()).totals.u - TRUE_TOTAL);
}

/** Clicks the remedy of a paused run, and gives the number of nodes that the note asked for. */
async function refine(sim) {
  const asked = Number((await warning(sim.page).innerText()).match(/Use (\d+) nodes/)[1]);
  await sim.button("Refine the mesh").click();
  await expect.poll(() => nodes(sim)).toBe(asked);
  return asked;
}

test("a thin front is named while it runs, and one click resolves it", async ({ sim, page }) => {
  await sim.at(0, { ...THIN, view: { speed: 1 } });
  await expect(warning(page)).toHaveCount(0);
  await sim.button("Play").click();
  await expect(warning(page)).toBeVisible();
  await sim.button("Pause").click();
  await expectAccessible(page, "main");
  expect(await errorAtTheEnd(sim)).toBeGreaterThan(MARGIN);

  const asked = await refine(sim);
  expect(await errorAtTheEnd(sim)).toBeLessThan(MARGIN);
  await expect(warning(page)).toHaveCount(0);

  // The button has gone, and the keys still reach the element.
  await page.keyboard.press("Control+z");
  await expect(warning(page)).toBeVisible();
  expect(await nodes(sim)).toBe(51);
  await page.waitForTimeout(1000);
  const coarse = page.url();
  await page.keyboard.press("Control+Shift+z");
  await expect.poll(() => page.url()).not.toBe(coarse);
  await page.reload();
  await sim.button("Pause").click();
  expect(await nodes(sim)).toBe(asked);
});

test("an embedded figure has the note and its remedy too", async ({ sim, page, host }) => {
  await host.open(tag('controls="none" autoplay', THIN));
  await expect(warning(page)).toBeVisible();
  await errorAtTheEnd(sim);
  await refine(sim);
  expect(await errorAtTheEnd(sim)).toBeLessThan(MARGIN);
  await expect(warning(page)).toHaveCount(0);
});

test("a thin front on a mesh asks for a number of nodes in all", async ({ sim, page }) => {
  const domain = { shape: "disc", centre: [0, 0], radius: 40, nodes: 300 };
  const compartments = [{ ...THIN.compartments[0], initial: "exp(-(x^2 + y^2)/64)" }];
  await sim.at(8, { ...THIN, domain, compartments, time: { end: 8 } });
  const asked = Number((await warning(page).innerText()).match(/Use (\d+) nodes/)[1]);
  await sim.button("Refine the mesh").click();
  await expect.poll(async () => (await sim.call("scenario")).domain.nodes).toBe(asked);
  await sim.call("advanceTo", 8);
  await expect(warning(page)).toHaveCount(0);
});
