// What the browser tests share: the built site on a local server, and ways to use it as a person would.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { serve } from "../../scripts/static-server.mjs";

export { expect };
export const CLI = process.env.EPIFIELD ?? "target/debug/epifield";

/** The page, and the element in it. */
export class Sim {
  constructor(page, site) {
    this.page = page;
    this.site = site;
    this.element = page.locator("epifield-sim").first();
  }

  /** Opens the app at a fragment, and waits until it plays. */
  async open(fragment = "") {
    await this.page.goto(`${this.site.url}${fragment && `#${fragment}`}`);
    await this.button("Pause").waitFor();
  }

  /** Opens the app paused at time `t` of a preset or a scenario. */
  async at(t, scenario = "signorini-sir") {
    await this.open();
    await this.call("load", scenario);
    await this.call("advanceTo", t);
  }

  call(method, ...values) {
    return this.element.evaluate((element, [method, values]) => element[method](...values), [method, values]);
  }

  snapshot() {
    return this.call("snapshot");
  }

  /** As `snapshot`, without the fields, once any replay has got back to where it was. */
  async totals() {
    await expect(this.button("Play")).toBeVisible();
    return this.element.evaluate(async (element) => ({ ...(await element.snapshot()), fields: undefined }));
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true }).first();
  }

  /** Opens one of the app's tabs, unless it is open. */
  async tab(name) {
    const tab = this.page.getByRole("tab", { name, exact: true });
    if ((await tab.getAttribute("aria-selected")) !== "true") await tab.click();
  }

  /** Opens a fold. In the app it is under a tab, or is one. */
  async unfold(title) {
    const [summary, tabs] = [
      this.page.locator("summary", { hasText: title }),
      this.page.getByRole("tablist"),
    ];
    await summary.or(tabs).first().waitFor();
    const tab = { "What if": "Compare", "Will it spread?": "Answers", Studies: "Answers" }[title];
    if ((await tabs.isVisible()) && !(await summary.first().isVisible())) {
      await this.tab(tab ?? "More");
      if (tab) return;
    }
    await summary.first().click();
  }

  async type(label, text) {
    const field = this.page.getByRole("textbox", { name: label, exact: true });
    await field.fill(text);
    await field.press("Enter");
  }

  /** A map's picture: the large one if it is that, or else the small one that switches to it. */
  map(key) {
    const canvas = `canvas[data-map="${key}"]`;
    return this.page
      .locator(`epifield-map ${canvas}, epifield-small-maps [aria-pressed=false] ${canvas}`)
      .first();
  }

  /** The point on the screen that is these shares across and up a locator. A small map is made large first. */
  async screenPoint(locator, [across, up]) {
    if (await locator.evaluate((element) => element.matches("epifield-small-maps canvas"))) {
      await locator.click();
      await expect(locator).toHaveClass("picture");
    }
    await locator.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await locator.boundingBox();
    return [x + across * width, y + (1 - up) * height];
  }

  /** Presses at the first of `points`, each in shares of `locator`, and releases at the last. */
  async drag(locator, ...points) {
    const pixels = [];
    for (const point of points) pixels.push(await this.screenPoint(locator, point));
    await this.page.mouse.move(...pixels[0]);
    await this.page.mouse.down();
    for (const pixel of pixels.slice(1)) await this.page.mouse.move(...pixel, { steps: 8 });
    await this.page.mouse.up();
  }

  /** The same with a finger. */
  async swipe(locator, ...points) {
    const touch = await this.page.context().newCDPSession(this.page);
    for (const [k, point] of points.entries()) {
      const [x, y] = await this.screenPoint(locator, point);
      await touch.send("Input.dispatchTouchEvent", {
        type: k ? "touchMove" : "touchStart",
        touchPoints: [{ x, y }],
      });
    }
    await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  }

  /** Red, green, blue and alpha at these shares across and up a canvas. */
  pixel(canvas, point) {
    return canvas.evaluate((canvas, [across, up]) => {
      const [x, y] = [across * (canvas.width - 1), (1 - up) * (canvas.height - 1)];
      return [...canvas.getContext("2d").getImageData(x, y, 1, 1).data];
    }, point);
  }
}

export const test = base.extend({
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const site = await serve("dist", { base: "/sub/path/" });
      await use(site);
      site.close();
    },
    { scope: "worker" },
  ],
  sim: async ({ page, site }, use) => {
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await use(new Sim(page, site));
    expect(errors).toEqual([]);
  },
});

export function readCase(name) {
  return JSON.parse(readFileSync(`tests/cases/${name}.json`, "utf8"));
}

/** A CSV of numbers, as an object of columns. */
export function columns(text) {
  const [names, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return Object.fromEntries(names.map((name, k) => [name, rows.map((row) => Number(row[k]))]));
}

const scratchFolders = [];
process.on("exit", () => {
  for (const folder of scratchFolders) rmSync(folder, { recursive: true, force: true });
});

/** An empty folder, which lasts as long as this process. */
export function scratch() {
  scratchFolders.push(mkdtempSync(join(tmpdir(), "epifield-")));
  return scratchFolders.at(-1);
}

function asFile(scenario) {
  const folder = scratch();
  writeFileSync(join(folder, "in.json"), typeof scenario === "string" ? scenario : JSON.stringify(scenario));
  return [join(folder, "in.json"), join(folder, "out")];
}

/** Runs a scenario on the command line. */
export function native(scenario, ...options) {
  const [file, out] = asFile(scenario);
  const { status, stderr } = spawnSync(CLI, ["run", file, "--out", out, ...options], { encoding: "utf8" });
  expect(status, stderr).toBe(0);
  const read = (name) => columns(readFileSync(join(out, name), "utf8"));
  // The page has the counts of iterations in a table instead.
  const notes = stderr.match(/(?<=^(note|warning): )(?!Uzawa took|the fixed-point).*/gm) ?? [];
  return { totals: read("totals.csv"), final: read("final.csv"), notes };
}

/** What a command prints for a scenario. */
export function printed(command, scenario) {
  return execFileSync(CLI, [command, asFile(scenario)[0]], { encoding: "utf8" });
}

/** What the command line says about a scenario that it refuses. */
export function refusal(scenario) {
  const [file, out] = asFile(scenario);
  const { status, stderr } = spawnSync(CLI, ["run", file, "--out", out], { encoding: "utf8" });
  expect(status).toBe(2);
  return stderr.replace(/^error: /, "").trim();
}

export function distance(a, b) {
  expect(a.length).toBe(b.length);
  return Array.from(a).reduce((most, value, k) => Math.max(most, Math.abs(value - b[k])), 0);
}

export async function drop(page, name, type, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, type, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name, { type }));
      return transfer;
    },
    [name, type, [...Buffer.from(bytes)]],
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

export async function liveWorker(page) {
  for (const worker of page.workers())
    if ((await worker.evaluate(() => self.name).catch(() => "")) === "epifield live") return worker;
}

/** An init script that leaves each worker's module in its `instance`. */
export function exposeSolverMemory() {
  const watch = `WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct: (Real, values) => (self.instance = new Real(...values)) });`;
  window.Blob = new Proxy(Blob, {
    construct: (Real, [parts, options]) =>
      new Real(options?.type === "text/javascript" ? [watch, ...parts] : parts, options),
  });
}
