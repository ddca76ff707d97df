// How long after a slider moves R0 is in the page, for the landing scene.
import { expect, test } from "../tests/browser/fixtures";
import { quantile, report } from "./report";

const MOVES = 30;

/** The milliseconds from each of several key presses on a slider to the change of the read-out. */
async function delays(page) {
  const readout = page.locator("[data-answer=r0]");
  await expect(readout).toHaveText(/\d/);
  const found = [];
  for (let k = 0; k < MOVES; k++) {
    await readout.evaluate((shown) => {
      let pressed = 0;
      addEventListener("keydown", ({ timeStamp }) => (pressed = timeStamp), { once: true, capture: true });
      window.delay = new Promise((resolve) => {
        const changed = () => resolve(performance.now() - pressed);
        new MutationObserver(changed).observe(shown, { characterData: true, childList: true, subtree: true });
      });
    });
    await page.locator("input[name=beta]").press(k % 2 ? "PageDown" : "PageUp");
    found.push(await page.evaluate(() => window.delay));
    // Each move should find the worker idle, as a first move would.
    await page.waitForTimeout(300);
  }
  return found;
}

for (const state of ["paused", "playing"]) {
  test(`R0 after a slider moves, ${state}`, async ({ sim, page }) => {
    await sim.open();
    if (state === "paused") await sim.button("Pause").click();
    await sim.tab("Answers");
    const found = await delays(page);
    const at = (share) => quantile(found, share).toFixed(0);
    report(`R0 after a slider moves, ${state}`, `${at(0.5)} ms; 90% within ${at(0.9)}`, "100 ms");
  });
}
