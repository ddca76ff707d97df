// Real places in the page: countries, files, drawings, frontiers and data.
import { readFileSync } from "node:fs";
import { distance, drop, expect, native, test } from "./fixtures";

const sum = (values) => Object.values(values).reduce((a, b) => a + b);

async function choose(sim, tab) {
  await sim.at(0);
  await sim.button("Explore").click();
  await sim.button("Use your own country or map…").click();
  await sim.button(tab).click();
}

async function started(sim, title) {
  await expect(sim.page.getByRole("heading", { level: 1 })).toHaveText(title);
  await sim.button("Pause").click();
  await sim.call("reset");
}

const square = (west, name, people) => ({
  type: "Feature",
  properties: { name, people },
  geometry: {
    type: "Polygon",
    coordinates: [
      [
        [west, 0],
        [west + 1, 0],
        [west + 1, 1],
        [west, 1],
        [west, 0],
      ],
    ],
  },
});
const TWINS = JSON.stringify({
  type: "FeatureCollection",
  features: [square(10, "<i>West</i>", 1000), square(11, "East", 3000)],
});

test("a country by name gets an outbreak, a frontier by dragging, and replays on the command line", async ({
  sim,
  page,
}) => {
  await choose(sim, "Country");
  await page.getByRole("searchbox", { name: "Country" }).fill("ken");
  await sim.button("Kenya").click();
  await started(sim, "A new flu in Kenya");
  // The World Bank gave 51.4 million for 2018.
  expect((await sim.totals()).totals.S / 5.14e7).toBeCloseTo(1, 2);
  expect([
    (await sim.pixel(sim.map("I"), [0.5, 0.5]))[3],
    (await sim.pixel(sim.map("I"), [0.05, 0.05]))[3],
  ]).toEqual([255, 0]);
  await sim.button("Draw").click();
  await sim.button("Border").click();
  await page.mouse.move(...(await sim.screenPoint(sim.map("I"), [0.37, 0.35])));
  await expect(page.locator(".readout")).toContainText(/1\.\d\d° S, 36\.\d\d° E/);
  await expect(page.locator(".scale")).toHaveText("200 km");

  await sim.drag(sim.map("I"), [0.1, 0.35], [0.28, 0.27], [0.45, 0.18]);
  await expect(page.getByRole("slider", { name: "Border threshold (g)" })).toBeVisible();
  const before = await sim.totals();
  await sim.call("set", "g", 0.01);
  await sim.call("advanceTo", 300);
  const [{ fields, totals, exited }, { final }] = [await sim.snapshot(), native(await sim.call("scenario"))];
  expect(exited).toBeGreaterThan(1e3);
  expect((sum(totals) + exited) / sum(before.totals)).toBeCloseTo(1, 10);
  expect(distance(fields.R, final.R)).toBeLessThan(1e-9);
});

test("zooming and panning move the map, and the brush and views work on a mesh", async ({ sim, page }) => {
  await sim.at(5, "frontier-spain");
  const window = async () => (await sim.call("scenario")).view.window;
  await sim.button("Zoom in").click();
  await expect.poll(window).toHaveLength(4);
  const [left] = await window();
  await sim.drag(sim.map("S"), [0.6, 0.5], [0.5, 0.5]);
  await expect.poll(async () => (await window())[0]).toBeGreaterThan(left + 20);
  await sim.button("Zoom out").click();
  await expect.poll(window).toBeUndefined();

  const { totals, exited } = await sim.totals();
  await sim.button("Draw").click();
  await sim.button("Vaccinate").click();
  await sim.drag(sim.map("S"), [0.3, 0.3], [0.5, 0.3]);
  await expect.poll(async () => (await sim.totals()).totals.R).toBeGreaterThan(totals.R + 0.02 * totals.S);
  const after = await sim.totals();
  expect((sum(after.totals) + after.exited) / (sum(totals) + exited)).toBeCloseTo(1, 12);
  await sim.unfold("Views");
  const picture = () => sim.map("I").evaluate((canvas) => canvas.toDataURL());
  for (const name of ["Mesh", "Contours", "Tilted surface"]) {
    const before = await picture();
    await page.getByRole("checkbox", { name }).check();
    await expect.poll(picture).not.toBe(before);
  }
});

test("a dropped map has district totals, and takes a property, places, an image and observed counts", async ({
  sim,
  page,
}) => {
  await sim.at(0);
  await drop(page, "twins.geojson", "", TWINS);
  await started(sim, "An outbreak in twins");
  await sim.button("Build").click();
  await page.getByRole("combobox", { name: "Add a property of the map" }).selectOption("people");
  await page.getByRole("checkbox", { name: "A total for each district" }).check();
  await page.getByRole("textbox", { name: "Density at the start" }).first().fill("people");
  await expect.poll(async () => (await sim.totals()).totals.S).toBeCloseTo(4000, 6);
  await sim.button("Done").click();
  await sim.unfold("Data");
  await expect(
    page
      .getByRole("row", { name: /<i>West/ })
      .getByRole("cell")
      .first(),
  ).toHaveText("1,000");
  await expect(page.getByRole("row", { name: /East/ }).getByRole("cell").first()).toHaveText("3,000");

  await drop(
    page,
    "towns.csv",
    "text/csv",
    Buffer.from(
      "\ufeffTowns\r\n\r\nLON;Lat;Population\r\n10,5;0,5;1.200,5\r\n11,25;0,75;800\r\n50,5;50,5;7\r\n",
      "utf16le",
    ),
  );
  await sim.button("Add").click();
  await expect.poll(async () => (await sim.totals()).totals.S).toBeCloseTo(2000.5, 6);
  await expect(page.locator(".notes")).toContainText(/outside/);

  await drop(page, "forest.png", "image/png", readFileSync("tests/places/forest.png"));
  await page.getByRole("combobox", { name: "Use it as" }).selectOption("start:R");
  await sim.button("Add").click();
  await expect.poll(async () => (await sim.totals()).totals.R).toBeGreaterThan(1000);

  await drop(page, "cases.csv", "text/csv", "Date,Cases\n2020-03-01,10\n2020-03-11,500\n2020-03-31,900\n");
  await sim.button("Places with counts").click();
  await sim.button("Add").click();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("cases.csv");
  await sim.button("Counts over time").click();
  await sim.button("Add").click();
  await expect
    .poll(async () => (await page.locator("path.observed").getAttribute("d")).split("M").length)
    .toBe(4);
  const saved = await sim.call("scenario");
  expect(saved.observed[0].counts).toEqual([
    [0, 10],
    [10, 500],
    [30, 900],
  ]);
  expect(native(saved, "--until", "0.1").totals.R[0]).toBeCloseTo((await sim.totals()).totals.R, 9);
});

test("a second table leaves the first, and observed counts follow their compartment", async ({
  sim,
  page,
}) => {
  await sim.at(0);
  await drop(page, "twins.geojson", "", TWINS);
  await started(sim, "An outbreak in twins");
  for (const [name, count] of Object.entries({ S: 700, R: 40 })) {
    await drop(page, "towns.csv", "text/csv", `lon,lat,count\n10.5,0.5,${count}\n`);
    await page.getByRole("combobox", { name: "Use it as" }).selectOption(`start:${name}`);
    await sim.button("Add").click();
    await expect.poll(async () => (await sim.totals()).totals[name]).toBeCloseTo(count, 6);
  }
  expect((await sim.totals()).totals.S).toBeCloseTo(700, 6);

  await drop(page, "cases.csv", "text/csv", "day,R\n1,10\n");
  await sim.button("Counts over time").click();
  await sim.button("Add").click();
  const compared = async () => (await sim.call("scenario")).observed?.map(({ of }) => of);
  await expect.poll(compared).toEqual(["R"]);
  await sim.button("Build").click();
  await page
    .getByRole("group", { name: "compartment R" })
    .getByRole("textbox", { name: "Name" })
    .fill("Well");
  await page.keyboard.press("Tab");
  await expect.poll(compared).toEqual(["Well"]);
  await page.getByRole("textbox", { name: "Rate", exact: true }).first().fill("beta*S*I");
  await sim.button("Remove compartment Well").click();
  await expect.poll(compared).toEqual([undefined]);
});

test("a drawn shape, a ring and a Gmsh file each become a domain", async ({ sim, page }) => {
  await choose(sim, "Drawing");
  for (const corner of [
    [0.2, 0.2],
    [0.8, 0.2],
    [0.5, 0.8],
  ])
    await sim.drag(page.locator(".sketch"), corner);
  await sim.button("Use this shape").click();
  await started(sim, "An outbreak in a land that you drew");
  expect((await sim.totals()).totals.S / 100 / (0.5 * 90 * 54)).toBeCloseTo(1, 1);

  await choose(sim, "Drawing");
  await sim.button("Use a ring").click();
  await started(sim, "An outbreak in a ring");
  expect((await sim.totals()).totals.S / 100 / (Math.PI * (50 ** 2 - 22 ** 2))).toBeCloseTo(1, 2);

  await choose(sim, "File");
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    sim.button("Choose a file…").click(),
  ]);
  await chooser.setFiles("tests/places/half-plane-4.1.msh");
  await started(sim, "An outbreak in half-plane-4.1");
  // A rectangle of 2, less a pond.
  expect((await sim.totals()).totals.S / 100).toBeCloseTo(2 - Math.PI * 0.2 ** 2, 2);
});

test("a map that can't be used says why, and the run carries on", async ({ sim, page }) => {
  await sim.open();
  await drop(
    page,
    "line.geojson",
    "",
    JSON.stringify({
      type: "LineString",
      coordinates: [
        [0, 0],
        [1, 1],
      ],
    }),
  );
  await expect(page.getByRole("alert")).toContainText(/polygon/i);
  await expect(sim.button("Pause")).toBeVisible();
});
