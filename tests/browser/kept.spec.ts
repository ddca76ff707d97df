// The work outlasts a reload and a crash, with its undo history and its pinned run, and stays with its tab.
import { createHash } from "node:crypto";
import { expect, packed, SMALL, test } from "./embed-host";
import { liveWorker, Sim } from "./fixtures";

test.use({ reducedMotion: "reduce" });

/** Its image is noise, which can't be packed into an address. */
const grey = createHash("shake256", { outputLength: 800 * 800 }).digest("base64");
const LARGE = { ...SMALL, data: { land: { image: { width: 800, height: 800, grey } } } };

const beta = (sim) => expect.poll(async () => (await sim.call("scenario")).parameters.beta.value);

async function undo(sim, key = "Control+z") {
  await sim.button("Reset").press(key);
}

/** Waits until what is stored for this tab has `text` in it. */
function stored({ page }, text) {
  const read = () =>
    new Promise((resolve) => {
      if (!history.state?.work) return resolve("");
      indexedDB.open("epifield").onsuccess = ({ target: { result } }) => {
        result.transaction("work").objectStore("work").get(history.state.work).onsuccess = ({ target }) =>
          resolve(JSON.stringify(target.result));
      };
    });
  return expect.poll(async () => (await page.evaluate(read)).includes(text)).toBe(true);
}

async function reopened(sim, going) {
  await going;
  await sim.button("Play").waitFor();
}

test("undo and the pinned run outlast the solver's crash, a reload, and Back", async ({
  page,
  sim,
  site,
}) => {
  await reopened(sim, page.goto(`${site.url}#${packed(SMALL)}`));
  await sim.call("reset");
  await sim.unfold("What if");
  await sim.button("Pin this run to compare").click();
  for (const value of [0.777, 0.9]) await sim.call("set", "beta", value);
  await stored(sim, "0.777");
  const compared = page.locator("epifield-comparison");

  await (await liveWorker(page)).evaluate("Date.now = () => { throw new WebAssembly.RuntimeError() }; 0");
  await sim.button("Play").click();
  await expect(page.getByRole("alert")).toContainText("started again");
  await expect(compared).toBeVisible();
  await undo(sim);
  await beta(sim).toBe(0.777);
  await stored(sim, "0.9");

  await reopened(sim, page.reload());
  await expect(compared).toBeVisible();
  await page.evaluate(() => (location.hash = "sirs"));
  await expect(compared).toBeHidden();
  await page.goBack();
  await expect(compared).toBeVisible();
  await undo(sim, "Control+Shift+z");
  await beta(sim).toBe(0.9);
});

test("a scenario too large for the address outlasts its tab's crash, and two tabs keep their own", async ({
  page,
  context,
  sim,
  site,
}) => {
  await reopened(sim, page.goto(`${site.url}#${packed(SMALL)}`));
  await sim.call("load", LARGE);
  await sim.call("set", "beta", 0.777);
  await stored(sim, "0.777");
  await expect(page).toHaveURL(/#kept\.\d+$/);

  const [address, other] = [page.url(), new Sim(await context.newPage(), site)];
  await reopened(other, other.page.goto(address));
  await other.call("set", "beta", 1.333);
  await stored(other, "1.333");
  expect(other.page.url()).not.toBe(address);

  const crashed = page.waitForEvent("crash");
  (await context.newCDPSession(page)).send("Page.crash").catch(() => {});
  await crashed;
  await reopened(
    other,
    other.page.goto("about:blank").then(() => other.page.goto(address)),
  );
  await beta(other).toBe(0.777);
  expect((await other.call("scenario")).data).toMatchObject(LARGE.data);
  await undo(other);
  await beta(other).toBe(0.6);

  await other.page.goto(`${site.url}#kept.1`);
  await expect(other.page.getByRole("alert")).toContainText("only in the browser where it was made");
});

test("with IndexedDB blocked, the page says what a reload would lose", async ({ page, sim, site }) => {
  await page.addInitScript(() => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("denied", "SecurityError");
    };
  });
  await reopened(sim, page.goto(`${site.url}#sirs`));
  await sim.call("reset");
  await sim.call("set", "beta", 0.25);
  await expect(page.locator("footer")).toContainText("keep the scenario but not its undo history");
  await expect(page).toHaveURL(/#sirs\?beta=0.25$/);
  await sim.call("load", LARGE);
  await expect(page.getByRole("alert")).toContainText("a reload will lose it");
});
