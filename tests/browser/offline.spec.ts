// The site with no network, its updates, and the single file.
import { readFileSync } from "node:fs";
import { serve } from "../../scripts/static-server.mjs";
import { expect, exported, HOSTILE, SMALL, test } from "./embed-host";
import { Sim } from "./fixtures";

test.use({ serviceWorkers: "allow" });

/** Opens the app from a server of its own, which the test may change or stop. */
async function visit(page) {
  const site = await serve("dist", { base: "/sub/path/" });
  const sim = new Sim(page, site);
  await sim.open("sirs");
  await sim.call("pause");
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  return [sim, site];
}

/** Puts a version with a marked page on the server, and has the browser look for it. */
async function publish(page, site, mark) {
  const worker = readFileSync("dist/service-worker.js", "utf8");
  site.pages["/sub/path/index.html"] = {
    body: readFileSync("dist/index.html", "utf8").replace("<main", `<main id="${mark}"`),
  };
  site.pages["/sub/path/service-worker.js"] = {
    body: worker.replace(/("index\.html",\s*"?revision"?:")\w+/, `$1${mark}`),
  };
  // Chromium runs `update()` only when it is idle. A changed option makes it look at once.
  await page.evaluate(() =>
    navigator.serviceWorker.register("service-worker.js", { updateViaCache: "none" }).then(() => {}),
  );
  await expect(page.getByText("A new version is ready.")).toBeVisible();
}

test("after one visit, all of the site works with its server gone", async ({ page }) => {
  const [sim, site] = await visit(page);
  const country = async () => page.evaluate(async () => (await fetch("countries/index.json")).json());
  const countries = await country();
  await expect
    .poll(() => page.evaluate(async () => Boolean(await caches.match("countries/index.json"))))
    .toBe(true);
  site.close();
  await page.goto("about:blank");
  await sim.open("signorini-sir?g=3");
  expect(await country()).toEqual(countries);
  expect((await exported(sim, "Save as one file")).bytes.length).toBeGreaterThan(1e6);
  await page.keyboard.press("Escape");
  await page.getByRole("link", { name: "What does a border do to an epidemic?" }).click();
  await expect(page.locator("#opening canvas.picture")).toBeVisible();
  await page.goto(`${site.url}embed.html?autoplay#sirs`);
  await expect(sim.button("Pause")).toBeVisible();
});

test("an update waits to be asked, keeps the scene, and leaves no old copy", async ({ page, context }) => {
  const [sim, site] = await visit(page);
  // First, since a visit queues a check that Chromium runs only when idle, and this would wait behind it.
  await publish(page, site, "second");
  const other = new Sim(await context.newPage(), site);
  await other.open();
  await other.call("pause");
  await other.button("Later").click();
  await page.bringToFront();
  await expect(page.locator("#second")).toHaveCount(0);
  await sim.button("Reload").click();
  await expect(page.locator("#second")).toBeVisible();
  await expect(sim.button("Pause")).toBeVisible();
  expect(page.url()).toContain("#sirs");
  const pages = async () => {
    const kept = await Promise.all(
      (await caches.keys()).map(async (name) => (await caches.open(name)).keys()),
    );
    return kept.flat().filter(({ url }) => url.includes("path/index.html")).length;
  };
  await expect.poll(() => page.evaluate(pages)).toBe(1);

  await expect(other.page.locator("#second")).toHaveCount(0);
  await other.button("Reload").click();
  await expect(other.page.locator("#second")).toBeVisible();
  site.close();
});

test("reloading brings in an update that was put off", async ({ page }) => {
  const [sim, site] = await visit(page);
  await publish(page, site, "second");
  await sim.button("Later").click();
  await page.reload({ waitUntil: "commit" });
  await expect(page.locator("#second")).toBeVisible();
  site.close();
});

test("an update that was put off comes in once the site's tabs are closed", async ({ page, context }) => {
  const [sim, site] = await visit(page);
  await publish(page, site, "second");
  await sim.button("Later").click();
  site.pages["/elsewhere.html"] = { body: "Not Epifield" };
  const watcher = await context.newPage();
  // The same origin, outside the site.
  await watcher.goto(`${site.origin}/elsewhere.html`);
  await page.close();
  await expect.poll(() => watcher.evaluate(async () => (await caches.keys()).length)).toBe(1);
  await watcher.goto(site.url);
  await expect(watcher.locator("#second")).toBeVisible();
  site.close();
});

test("an update comes in, once and for good, while the old service worker is still busy", async ({
  page,
  context,
}) => {
  const [sim, site] = await visit(page);
  await publish(page, site, "second");
  // Chromium won't start the new worker until the old one has answered this, which it never can.
  const asked = new Promise((heard) => {
    site.pages["/sub/path/countries/slow.json"] = {
      get body() {
        heard();
        return new Promise(() => {});
      },
    };
  });
  const other = await context.newPage();
  await other.goto(`${site.url}icon.svg`);
  await other.evaluate(() => void fetch("countries/slow.json").catch(() => {}));
  await asked;
  await page.bringToFront();
  await sim.button("Reload").click();
  await expect(page.locator("#second")).toBeVisible();
  await sim.button("Pause").click();
  expect(await page.evaluate(async () => (await navigator.serviceWorker.ready).waiting?.state)).toBe(
    "installed",
  );
  await expect(page.getByText("A new version is ready.")).toHaveCount(0);
  site.close();
});

test("with its storage full, the site says that it works only online, and does", async ({
  page,
  sim,
  site,
}) => {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Storage.overrideQuotaForOrigin", { origin: site.origin, quotaSize: 100_000 });
  await sim.at(2);
  await expect(page.getByText("couldn’t be kept for use offline")).toBeVisible();
  await page.reload();
  await expect(sim.button("Pause")).toBeVisible();
});

test("one file runs over file:// with the scene, and can save itself again", async ({
  sim,
  browser,
  site,
}) => {
  await sim.at(4, { ...SMALL, title: HOSTILE });
  await sim.call("set", "beta", 0.3);
  await sim.call("advanceTo", 12);
  const wanted = await sim.snapshot();
  let { path } = await exported(sim, "Save as one file");

  const stick = new Sim(await browser.newPage({ offline: true }), site);
  const problems = [];
  stick.page.on(
    "request",
    (request) => /^(data|blob):|\.html$/.test(request.url()) || problems.push(request.url()),
  );
  stick.page.on("pageerror", (error) => problems.push(error.message));
  for (const _ of ["the file", "its own copy"]) {
    await stick.page.goto("about:blank");
    await stick.page.goto(`file://${path}`);
    await expect(stick.button("Pause")).toBeVisible();
    await expect(stick.page.locator("h1")).toHaveText(HOSTILE);
    await expect(stick.page.locator("img")).toHaveCount(1);
    await stick.call("pause");
    await stick.call("advanceTo", 12);
    expect(await stick.snapshot()).toEqual(wanted);
    ({ path } = await exported(stick, "Save as one file"));
  }
  await stick.page.keyboard.press("Escape");
  await stick.button("Share").click();
  expect(await stick.page.getByRole("textbox", { name: "Link" }).inputValue()).toContain(`${site.url}#v1.`);
  await expect(stick.page.getByRole("note")).toContainText("won’t work on other devices");
  expect(problems).toEqual([]);
  await stick.page.close();
});
