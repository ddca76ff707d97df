// The element on someone else's page: its attributes, methods and events, and what it needs from the page.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, HOSTILE, SMALL, tag, test } from "./embed-host";
import { distance, native, refusal } from "./fixtures";

const TWO_LINES = '<epifield-sim preset="signorini-sir" controls="beta,g" show="I" autoplay></epifield-sim>';
const time = async (sim) => (await sim.snapshot()).t;

/** The policy that the manual gives, so that it is the one tested. */
function policy(origin) {
  const [, given] = readFileSync("docs/element.md", "utf8").match(/^ {4}Content-Security-Policy: (.*)$/m);
  return `default-src 'none'; img-src 'self'; ${given.replaceAll("HOST", origin)}`;
}

test("two lines play, from another origin and a sub-path, under the documented policy", async ({
  page,
  sim,
  host,
  site,
}) => {
  const complaints = [];
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  await host.open(TWO_LINES, { "content-security-policy": policy(site.origin) });
  await expect.poll(() => time(sim)).toBeGreaterThan(0.2);
  await expect(page.locator("canvas.picture")).toHaveCount(1);
  expect((await sim.pixel(sim.map("I"), [0.5, 0.5]))[3]).toBe(255);
  expect(
    await page.locator("epifield-sliders [type=range]").evaluateAll((all) => all.map(({ name }) => name)),
  ).toEqual(["beta", "g"]);
  await expect(sim.button("Pause")).toHaveCSS("border-radius", "50%");
  expect(complaints).toEqual([]);
});

for (const [allowance, advice] of [
  ["'wasm-unsafe-eval'", "script-src 'wasm-unsafe-eval'"],
  ["worker-src blob:", "worker-src blob:"],
]) {
  test(`a policy without ${allowance} is named as the cause`, async ({ page, host, site }) => {
    await host.open(TWO_LINES, { "content-security-policy": policy(site.origin).replace(allowance, "") });
    await expect(page.getByRole("alert")).toContainText(advice);
  });
}

test("an embed grows no heavier before it plays, and loads all from its own host", async ({
  page,
  sim,
  host,
  site,
}) => {
  const responses = [];
  page.on("response", (response) => response.url().startsWith(host.origin) || responses.push(response));
  await host.open(TWO_LINES);
  await expect.poll(() => time(sim)).toBeGreaterThan(0);
  let total = 0;
  for (const url of responses.map((response) => response.url()).filter((url) => !url.startsWith("blob:"))) {
    expect(url.startsWith(site.url), url).toBe(true);
    const path = url.slice(site.url.length).split("?")[0];
    const bytes = gzipSync(readFileSync(`dist/${path}`), { level: 9 }).length;
    console.log(`${String(bytes).padStart(8)}  ${path}`);
    total += bytes;
  }
  console.log(`${String(total).padStart(8)}  in all, gzipped`);
  expect(total).toBeGreaterThan(100_000);
  // The target is 550 kB, which is missed: see docs/performance.md. This keeps the gap from widening.
  expect(total).toBeLessThanOrEqual(785_000);
});

test("a real place needs only the simulator, and a file that it names also the importer", async ({
  page,
  sim,
  host,
}) => {
  const place = JSON.parse(readFileSync("crates/scenario/presets/rabies-germany.json", "utf8"));
  const apart = { ...place, domain: { ...place.domain, geojson: "map.geojson" } };
  host.pages["/blog/place.json"] = { body: JSON.stringify(place) };
  host.pages["/blog/apart.json"] = { body: JSON.stringify(apart) };
  host.pages["/blog/map.geojson"] = { body: JSON.stringify(place.domain.geojson) };
  const modules = [];
  page.on("request", (request) => modules.push(...(request.url().match(/[\w-]+\.wasm/) ?? [])));
  for (const [figure, ...others] of [
    ['<epifield-sim preset="frontier-spain"></epifield-sim>'],
    ['<epifield-sim src="place.json"></epifield-sim>'],
    [tag("", place)],
    ['<epifield-sim src="apart.json"></epifield-sim>', "epifield-wasm-import_bg.wasm"],
  ]) {
    await host.open(figure);
    await sim.button("Play").waitFor();
    expect(modules.splice(0)).toEqual(["epifield-wasm_bg.wasm", ...others]);
  }
});

test("opening the tools and the settings loses neither undo nor the defaults", async ({ sim, host }) => {
  const beta = async () => (await sim.call("scenario")).parameters.beta.value;
  await host.open(tag());
  await sim.call("set", "beta", 0.8);
  await sim.call("set", "beta", 1.1);
  await sim.button("Draw").click();
  await sim.unfold("What if");
  await sim.button("Undo the last change").click();
  await expect.poll(beta).toBe(0.8);
  await sim.button("Restore defaults").click();
  await expect.poll(beta).toBe(0.6);
});

test("a file in Windows' Western encoding keeps its accents", async ({ sim, host }) => {
  const body = Buffer.from(JSON.stringify({ ...SMALL, title: "Épidémie" }), "latin1");
  host.pages["/blog/model.json"] = { body };
  await host.open('<epifield-sim src="model.json"></epifield-sim>');
  expect((await sim.call("scenario")).title).toBe("Épidémie");
});

test("a file, with start values, gives the command line's numbers", async ({ sim, host }) => {
  host.pages["/blog/model.json"] = { body: Buffer.from(`\ufeff${JSON.stringify(SMALL)}`, "utf16le") };
  await host.open('<epifield-sim src="model.json" values="beta=0,9, g=0.05"></epifield-sim>');
  await sim.call("advanceTo", 20);
  const { totals, final } = native(SMALL, "--set", "beta=0.9", "--set", "g=0.05");
  const { fields, exited } = await sim.snapshot();
  expect(distance(fields.I, final.I)).toBeLessThan(1e-9);
  expect(exited).toBeCloseTo(totals.exited.at(-1), 9);
});

test("a file's map is fetched from beside it, and from nowhere else", async ({ page, sim, host, site }) => {
  const land = (geojson) => ({
    body: JSON.stringify({
      version: 1,
      domain: { shape: "region", geojson, planar: true, nodes: 200 },
      compartments: [{ name: "S", initial: 1 }],
      time: { end: 1 },
    }),
  });
  host.pages["/models/maps/land.geojson"] = {
    body: '{"type":"Polygon","coordinates":[[[0,0],[4,0],[0,3],[0,0]]]}',
  };
  host.pages["/models/near.json"] = land("maps/land.geojson");
  host.pages["/models/far.json"] = land(`${site.url}land.geojson`);
  await host.open('<epifield-sim src="../models/near.json"></epifield-sim>');
  expect((await sim.snapshot()).totals.S).toBeCloseTo(6, 6);
  await sim.element.evaluate((element) => element.setAttribute("src", "../models/far.json"));
  await expect(page.getByRole("alert")).toContainText("only on its own site");
});

test("each mistake is shown, and sent as an event", async ({ page, host }) => {
  const broken = { ...SMALL, flows: [{ from: "S", rate: "bta*S" }] };
  const cases = [
    ['<epifield-sim src="gone.json"></epifield-sim>', "gone.json (status 404)"],
    ['<epifield-sim preset="signorini-sri"></epifield-sim>', "signorini-sri"],
    [tag("", broken), refusal(broken)],
    [tag('values="beta=high"'), "“high” is not a number"],
    [tag('values="bta=1"'), "bta"],
    [tag('controls="bta"'), "controls: unknown parameter `bta`; use some of beta, g"],
    [tag('views="map"'), "views: unknown view `map`"],
    [tag('show="Q"'), "Q"],
  ];
  for (const [markup, message] of cases) {
    await host.open(
      `${markup}<script>document.querySelector("epifield-sim").addEventListener("error", ({ detail }) => window.heard = detail.message)</script>`,
    );
    await expect(page.getByRole("alert")).toContainText(message);
    expect(await page.evaluate("heard")).toContain(message);
  }
});

test("a solver that can't be downloaded says so, and a later call tries again", async ({
  page,
  sim,
  host,
}) => {
  await page.route(/\.wasm/, (route) => route.abort());
  await host.open(tag());
  await expect(page.getByRole("alert")).toContainText("could not be downloaded");
  await page.unrouteAll();
  await sim.call("load", SMALL);
  await expect(sim.map("I")).toBeVisible();
});

test("events let prose read the figure", async ({ page, sim, host }) => {
  await host.open(`${tag('speed="16"')}<script>
    window.heard = [];
    for (const type of ["load", "play", "pause", "ended", "change", "timeupdate"])
      document.querySelector("epifield-sim").addEventListener(type, ({ detail }) => heard.push([type, detail]));
  </script>`);
  await sim.type("Infection rate (beta), value", "0,8");
  await sim.button("Play").click();
  await page.waitForFunction(() => heard.at(-1)[0] === "pause");
  const heard = await page.evaluate("heard");
  expect(heard.filter(([type]) => type !== "timeupdate")).toEqual([
    ["load", null],
    ["change", { name: "beta", value: 0.8 }],
    ["play", null],
    ["ended", null],
    ["pause", null],
  ]);
  const { t, totals } = heard.findLast(([type]) => type === "timeupdate")[1];
  expect(t).toBe(20);
  expect(totals.R).toBeCloseTo(native(SMALL, "--set", "beta=0.8").totals.R.at(-1), 9);
});

test("loop starts the run again", async ({ page, host }) => {
  await host.open(`${tag('speed="16" autoplay loop')}<script>
    window.ends = 0;
    document.querySelector("epifield-sim").addEventListener("ended", () => ends++);
  </script>`);
  await expect.poll(() => page.evaluate("ends")).toBeGreaterThan(1);
});

test("attributes can change, and calls made at once wait their turn", async ({ page, sim, host }) => {
  await host.open(tag('controls="none" views="maps"'));
  await expect(page.locator("canvas.picture")).toHaveCount(3);
  await expect(page.locator("epifield-totals, epifield-transport")).toHaveCount(0);
  const [loads, t, beta] = await sim.element.evaluate(async (element) => {
    let loads = 0;
    element.addEventListener("load", () => loads++);
    for (const [name, value] of Object.entries({ values: "beta=2", show: "I,S+R", views: "maps,chart" }))
      element.setAttribute(name, value);
    element.setAttribute("values", "beta=1.5");
    element.advanceTo(3);
    const { t } = await element.snapshot();
    return [loads, t, (await element.scenario()).parameters.beta.value];
  });
  expect([loads, t, beta]).toEqual([1, 3, 1.5]);
  await expect(page.locator("canvas.picture")).toHaveCount(2);
  await expect(page.locator("epifield-totals")).toBeVisible();
  await sim.element.evaluate((element) => element.removeAttribute("values"));
  expect((await sim.call("scenario")).parameters.beta.value).toBe(0.6);
});

test("the poster and the alt text stand in until it loads", async ({ page, sim, host }) => {
  await host.open(`<div style="height:400vh"></div>${tag('poster="/icon.svg" alt="A wave"')}`);
  await expect(page.getByRole("img", { name: "A wave" })).toHaveAttribute("src", "/icon.svg");
  await sim.element.scrollIntoViewIfNeeded();
  await expect(page.getByRole("group", { name: "A wave" }).locator("canvas.picture")).toHaveCount(3);
  await expect(page.locator("img")).toHaveCount(0);
});

test("the script may be loaded twice, or early", async ({ sim, host, site }) => {
  await host.plain(
    `<script async type="module" src="${site.url}epifield.js?again"></script>${host.script}${tag("autoplay")}`,
  );
  await expect.poll(() => time(sim)).toBeGreaterThan(0);
});

test("a scenario's words stay words", async ({ page, sim, host }) => {
  await host.open("<epifield-sim></epifield-sim>");
  await sim.call("load", {
    ...SMALL,
    title: HOSTILE,
    units: { time: HOSTILE, length: HOSTILE, total: HOSTILE },
    compartments: SMALL.compartments.map((compartment) => ({ ...compartment, label: HOSTILE })),
  });
  await expect(page.locator("figcaption").first()).toContainText(HOSTILE);
  await expect(page.locator("img")).toHaveCount(0);
});
