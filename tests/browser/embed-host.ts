// Someone else's site, on another origin than Epifield's, and small scenarios to put on it.
import { readFileSync } from "node:fs";
import { deflateSync, inflateSync } from "node:zlib";
import { serve } from "../../scripts/static-server.mjs";
import { test as base, expect } from "./fixtures";

export { expect };

/** Text that does harm wherever it is taken for markup. */
export const HOSTILE = `</script><!--<script>"'><img src=x onerror="window.injected=1">&amp;`;

export const SMALL = {
  version: 1,
  title: "A small outbreak",
  units: { time: "day", length: "km" },
  domain: { shape: "rectangle", x: [0, 2], y: [0, 1], nodes: [21, 11] },
  parameters: { beta: { value: 0.6, min: 0, max: 2, label: "Infection rate" }, g: 0.1 },
  compartments: [
    { name: "S", initial: 1 },
    {
      name: "I",
      initial: "0.2*exp(-8*(x - 1)^2)",
      diffusion: 0.02,
      boundary: [{ on: "left", signorini: "g" }],
    },
    { name: "R" },
  ],
  flows: [
    { from: "S", to: "I", rate: "beta*S*I", infection: true },
    { from: "I", to: "R", rate: "0.1*I" },
  ],
  time: { end: 20, step: 0.25 },
  view: { poster: 6 },
};

/** It never gets to its end during a test. */
export const ENDLESS = { ...SMALL, time: { end: 1e4, step: 0.25 }, view: { speed: 1, poster: 6 } };

export function tag(attributes = "", scenario = SMALL) {
  return `<epifield-sim ${attributes}><script type="application/json">${JSON.stringify(scenario)}</script></epifield-sim>`;
}

/** A link's fragment, made without the product's code. */
export function packed(scenario) {
  return `v1.${deflateSync(JSON.stringify(scenario)).toString("base64url")}`;
}

/** The scenario in such a link. */
export function unpacked(url) {
  return JSON.parse(inflateSync(Buffer.from(url.split("#v1.")[1], "base64url")));
}

export function htmlPage(body) {
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Host</title><link rel="icon" href="/icon.svg"><body>${body}</body></html>`;
}

/** A server with no files but those put in its `pages`. */
export function emptyHost() {
  return serve("", {
    base: "/no-folder/",
    pages: { "/icon.svg": { body: readFileSync("www/app/icon.svg") } },
  });
}

/** Presses a button, and gives the file that it saves. */
export async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download", { timeout: 90_000 }), button.click()]);
  const path = test.info().outputPath(download.suggestedFilename());
  await download.saveAs(path);
  return { path, name: download.suggestedFilename(), bytes: readFileSync(path) };
}

/** Opens the Export dialog if need be, and saves one of its formats. */
export async function exported(sim, format) {
  const dialog = sim.page.getByRole("dialog", { name: "Export" });
  if (!(await dialog.isVisible())) await sim.button("Export").click();
  return saved(sim.page, dialog.getByRole("button", { name: new RegExp(`^${format} [A-Z]`) }));
}

/** Lets this many frames be drawn: time enough for a running figure to move. */
export function frames(page, count = 30) {
  return page.evaluate(async (count) => {
    for (let k = 0; k < count; k++) await new Promise(requestAnimationFrame);
  }, count);
}

export const test = base.extend({
  host: async ({ page, site }, use) => {
    const server = await emptyHost();
    const script = `<script type="module" src="${site.url}epifield.js"></script>`;
    const plain = async (body, headers = {}) => {
      server.pages["/blog/post.html"] = { body: htmlPage(body), headers };
      await page.goto(`${server.origin}/blog/post.html`);
    };
    await use({ ...server, script, plain, open: (body, headers) => plain(script + body, headers) });
    server.close();
  },
});
