// The npm tarball, installed in a fresh Vite project outside the checkout.
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { serve } from "../../scripts/static-server.mjs";
import { expect, htmlPage, SMALL, test } from "./embed-host";
import { native } from "./fixtures";

const MAIN = `import "epifield";
import type { Snapshot } from "epifield";

const sim = document.querySelector("epifield-sim")!;
sim.addEventListener("timeupdate", ({ detail }) => (document.title = detail.t.toFixed(1)));
sim.addEventListener("click", (event) => event.clientX);
sim.load(${JSON.stringify(SMALL)});
sim.advanceTo(20);
sim.snapshot().then(({ totals }: Snapshot) => (document.querySelector("output")!.value = totals.R.toFixed(7)));
// @ts-expect-error: a value is a number.
export const wrong = () => sim.set("beta", "high");
`;

let folder: string;
const run = (command, ...options) => execFileSync(command, options, { cwd: folder, encoding: "utf8" });
const recovered = () => native(SMALL).totals.R.at(-1).toFixed(7);

test.beforeAll(() => {
  test.setTimeout(600_000);
  folder = mkdtempSync(join(tmpdir(), "epifield-vite-"));
  const tarball = execFileSync("npm", ["pack", "--silent", "--pack-destination", folder], {
    encoding: "utf8",
  }).trim();
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  writeFileSync(join(folder, "main.ts"), MAIN);
  writeFileSync(
    join(folder, "index.html"),
    htmlPage('<epifield-sim></epifield-sim><output></output><script type="module" src="/main.ts"></script>'),
  );
  run("npm", "install", "--no-audit", "--no-fund", `./${tarball}`, "vite@8");
});
test.afterAll(() => rmSync(folder, { recursive: true }));

test("its types check a program that uses it", () => {
  const tsc = join(process.cwd(), "node_modules/.bin/tsc");
  expect(run(tsc, "--strict", "--noEmit", "--module", "preserve", "--target", "es2022", "main.ts")).toBe("");
});

test("it runs from Vite's build", async ({ page }) => {
  run("npx", "vite", "build", "--base", "/course/");
  const site = await serve(join(folder, "dist"), { base: "/course/" });
  await page.goto(site.url);
  await expect(page.locator("output")).toHaveText(recovered());
  await expect(page).toHaveTitle("20.0");
  site.close();
});

test("it runs from Vite's development server", async ({ page }) => {
  const vite = spawn("node", ["node_modules/vite/bin/vite.js", "--host", "127.0.0.1", "--port", "0"], {
    cwd: folder,
  });
  try {
    let said = "";
    vite.stdout.on("data", (text) => (said += stripVTControlCharacters(String(text))));
    await expect.poll(() => said).toMatch(/http:\S+/);
    await page.goto(said.match(/http:\S+/)[0]);
    await expect(page.locator("output")).toHaveText(recovered());
  } finally {
    vite.kill();
  }
});

test("it runs from a plain script tag, and in its iframe", async ({ page }) => {
  const body = htmlPage(`<script type="module" src="epifield/dist/epifield.js"></script>
    <epifield-sim preset="sirs" controls="none" autoplay></epifield-sim><iframe src="epifield/dist/embed.html?autoplay#sirs"></iframe>`);
  const site = await serve(join(folder, "node_modules"), { pages: { "/index.html": { body } } });
  await page.goto(site.url);
  await expect(page.getByRole("button", { name: "Pause" })).toBeVisible();
  await page.locator("iframe").scrollIntoViewIfNeeded();
  await expect(page.frameLocator("iframe").getByRole("button", { name: "Pause" })).toBeVisible();
  site.close();
});
