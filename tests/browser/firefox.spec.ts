// The main paths again in Firefox. Playwright drives only its own build of it, so Puppeteer drives this one.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import puppeteer from "puppeteer-core";
import { onPath } from "../../scripts/chromium.mjs";
import { serve } from "../../scripts/static-server.mjs";
import { test as base, emptyHost, expect, htmlPage, packed, SMALL, tag } from "./embed-host";
import { columns, distance, native, scratch } from "./fixtures";

const MAC = "/Applications/Firefox.app/Contents/MacOS/firefox";
const executablePath =
  process.env.FIREFOX ?? onPath("firefox-esr", "firefox") ?? (existsSync(MAC) ? MAC : undefined);
const downloads = scratch();

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  fox: async ({}, use) => {
    if (!executablePath) throw new Error("Firefox is not installed. Install it, or name it in $FIREFOX.");
    const extraPrefsFirefox = {
      "ui.prefersReducedMotion": 0,
      "browser.download.folderList": 2,
      "browser.download.dir": downloads,
      "browser.download.alwaysOpenPanel": false,
    };
    const browser = await puppeteer.launch({
      browser: "firefox",
      executablePath,
      extraPrefsFirefox,
      timeout: 90_000,
    });
    const [page, errors] = [await browser.newPage(), []];
    await page.setViewport({ width: 1280, height: 900 });
    page.setDefaultTimeout(30_000);
    page.on("pageerror", (error) => errors.push(error.message));
    await use(page);
    await browser.close();
    expect(errors).toEqual([]);
  },
});

// Only when it waits for something visible does Puppeteer keep looking inside shadow roots.
const find = (page, selector) => page.waitForSelector(selector, { visible: true });
const playing = (page) => find(page, 'epifield-sim >>> [aria-label="Pause"]');
const press = async (page, text) =>
  (await find(page, `::-p-xpath(//button[starts-with(normalize-space(), "${text}")])`)).click();

/** The infected at the end of the run. */
function finish(page) {
  return page.$eval("epifield-sim", async (sim) => {
    await sim.pause();
    await sim.advanceTo(20);
    return [...(await sim.snapshot()).fields.I];
  });
}

async function download(page, format, ending) {
  await press(page, format);
  const file = () => readdirSync(downloads).find((name) => name.endsWith(ending));
  const done = () =>
    file() &&
    !readdirSync(downloads).some((name) => name.endsWith(".part")) &&
    readFileSync(join(downloads, file())).length;
  await expect.poll(done, { timeout: 90_000 }).toBeTruthy();
  return join(downloads, file());
}

test("the element and the iframe run on another origin, under a policy", async ({ fox, site }) => {
  const host = await emptyHost();
  host.pages["/index.html"] = {
    body: htmlPage(`<script type="module" src="${site.url}epifield.js"></script>${tag('controls="beta" views="maps,transport"')}
      <iframe src="${site.url}embed.html?controls=g#${packed(SMALL)}" width="700" height="50"></iframe><script src="${site.url}embed-resize.js"></script>`),
    headers: {
      "content-security-policy": `default-src ${site.origin}; img-src 'self'; script-src ${site.origin} 'wasm-unsafe-eval'; worker-src blob:`,
    },
  };
  await fox.goto(`${host.origin}/`);
  // The slider moves down when the maps get their size.
  await find(fox, 'epifield-sim >>> [data-map="I"]');
  await fox.$eval("epifield-sim", (sim) => sim.pause());
  await (await find(fox, "epifield-sim >>> [name=beta]")).click();
  await (await find(fox, 'epifield-sim >>> [aria-label="Play"]')).click();
  await playing(fox);
  const beta = await fox.$eval("epifield-sim", async (sim) => (await sim.scenario()).parameters.beta.value);
  expect(beta).toBeCloseTo(1, 1);
  expect(distance(await finish(fox), native(SMALL, "--set", `beta=${beta}`).final.I)).toBeLessThan(1e-9);
  const [red, , blue] = await fox.$eval('epifield-sim >>> [data-map="I"]', (canvas) => [
    ...canvas.getContext("2d").getImageData(canvas.width / 2, 9, 1, 1).data,
  ]);
  expect(red).toBeGreaterThan(blue + 40);
  await fox.waitForFunction(() => document.querySelector("iframe").clientHeight > 450);
  host.close();
});

test("links open, are shared, and say when they are damaged", async ({ fox, site }) => {
  await fox.goto(`${site.url}#${packed(SMALL)}`);
  await playing(fox);
  await press(fox, "Share");
  const link = await (await find(fox, "dialog textarea")).evaluate(({ value }) => value);
  await fox.goto("about:blank");
  await fox.goto(link);
  await playing(fox);
  expect(distance(await finish(fox), native(SMALL).final.I)).toBeLessThan(1e-9);
  await fox.goto(`${site.url}?cut#${packed(SMALL).slice(0, -4)}`);
  expect(
    await (await find(fox, "epifield-sim >>> [role=alert]")).evaluate(({ textContent }) => textContent),
  ).toContain("damaged");
});

test("it exports, and its single file runs over file://", async ({ fox, site }) => {
  test.slow();
  await fox.goto(`${site.url}#${packed(SMALL)}`);
  await playing(fox);
  await press(fox, "Export");
  const totals = columns(readFileSync(await download(fox, "Totals", ".csv"), "utf8"));
  expect(distance(totals.R, native(SMALL, "--every", "0.2").totals.R)).toBeLessThan(1e-9);
  expect(readFileSync(await download(fox, "Picture", ".png")).readUInt32BE(16)).toBe(3000);
  expect(readFileSync(await download(fox, "Video", ".mp4")).toString("latin1", 4, 8)).toBe("ftyp");
  await fox.goto(`file://${await download(fox, "Save as one file", ".html")}`);
  await playing(fox);
  expect(distance(await finish(fox), native(SMALL).final.I)).toBeLessThan(1e-9);
});

test("the article works offline after one visit to the app", async ({ fox }) => {
  const site = await serve("dist");
  await fox.goto(`${site.url}#${packed(SMALL)}`);
  await fox.waitForFunction(() => navigator.serviceWorker.controller);
  site.close();
  await (await find(fox, "footer .reading a")).click();
  await find(fox, "#opening >>> canvas.picture");
  await fox.$eval(".sentence", (sentence) => sentence.scrollIntoView());
  await expect.poll(() => fox.$eval("output[name=left]", ({ value }) => value)).toBe("5,700");
});
