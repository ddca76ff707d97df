// Files as publishers ship them: the previews, and that the page reads them as the command line does.
import { expect, test } from "./embed-host";
import { drop } from "./fixtures";

const LAND = {
  type: "Polygon",
  coordinates: [
    [
      [10, 0],
      [12, 0],
      [12, 1],
      [10, 1],
    ],
  ],
};
const ON_LAND = {
  version: 1,
  units: { time: "day" },
  domain: {
    shape: "region",
    nodes: 200,
    geojson: { type: "Feature", properties: { name: "Île" }, geometry: LAND },
  },
  compartments: [{ name: "S" }],
  time: { end: 40 },
};

/** A shapefile of one square, and its table, which names it. */
function shapefile(name) {
  const shp = Buffer.alloc(236);
  for (const [at, value] of [
    [0, 9994],
    [24, 118],
    [100, 1],
    [104, 64],
  ])
    shp.writeInt32BE(value, at);
  for (const [at, value] of [
    [28, 1000],
    [32, 5],
    [108, 5],
    [144, 1],
    [148, 5],
  ])
    shp.writeInt32LE(value, at);
  for (const [k, value] of [0, 0, 0, 1, 1, 1, 1, 0, 0, 0].entries()) shp.writeDoubleLE(value, 156 + 8 * k);
  const dbf = Buffer.alloc(86, 0);
  dbf.set([3, 0, 0, 0, 1, 0, 0, 0, 65, 0, 21]);
  dbf.write("NAME\0\0\0\0\0\0\0C\0\0\0\0\x14", 32);
  dbf.write(`\r ${name.padEnd(20)}`, 64);
  return { shp, dbf };
}

const summary = (page) => page.getByRole("dialog").getByRole("status");
const menu = (page, name) => page.getByRole("dialog").getByRole("combobox", { name, exact: true });

test("a long table is previewed, filtered and drawn against dates", async ({ sim, page }) => {
  await sim.at(0, ON_LAND);
  const rows = [
    "01/03/2021,<b>Ashby</b>,500,1",
    "01/03/2021,Elmford,3,0",
    "11/03/2021,<b>Ashby</b>,600,2",
    "11/03/2021,Elmford,4,1",
  ];
  await drop(page, "cases.csv", "text/csv", ["date,region,cases,deaths", ...rows].join("\n"));
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText(
    "could be 2021-03-01 or 2021-01-03",
  );
  await expect(page.getByRole("dialog").getByRole("cell", { name: "<b>Ashby</b>" }).first()).toBeVisible();
  await menu(page, "Dates start with").selectOption("dmy");
  await expect(summary(page)).toContainText("from 2021-03-01 to 2021-03-11. The sum is 1107.");
  await menu(page, "Counts").selectOption("cases");
  await menu(page, "Keep rows where").selectOption("region");
  await page.getByRole("textbox", { name: "Values of region" }).fill("elm*");
  await page.keyboard.press("Tab");
  await expect(summary(page)).toContainText("Kept 2 of 4 rows.");
  await sim.button("Add").click();
  await expect
    .poll(async () => (await sim.call("scenario")).observed?.map(({ counts }) => counts))
    .toEqual([
      [
        [0, 3],
        [10, 4],
      ],
    ]);
  await expect(page.getByRole("img", { name: /^The observed counts/ })).toContainText("1 Mar 2021");
});

test("a table joins the map's districts, and a raster keeps its sum", async ({ sim, page }) => {
  await sim.at(0, ON_LAND);
  await drop(page, "census.csv", "text/csv", "area,people\nILE,700\nAtlantis,5\n");
  await expect(summary(page)).toContainText("They are Atlantis");
  await sim.button("Add").click();
  await expect.poll(async () => (await sim.totals()).totals.S).toBeCloseTo(700, 6);

  await drop(page, "people.asc", "", "ncols 3\nnrows 1\nxllcorner 10\nyllcorner 0\ncellsize 1\n100 20 3\n");
  await page.getByRole("checkbox", { name: "Each cell is a count" }).check();
  await sim.button("Add").click();
  await expect.poll(async () => (await sim.totals()).totals.S).toBeCloseTo(120, 2);
});

test("a map with layers asks for one, and shows its districts, area and pieces", async ({ sim, page }) => {
  await sim.at(0, ON_LAND);
  const square = (x) => [
    [x, 0],
    [x + 1, 0],
    [x + 1, 1],
    [x, 1],
    [x, 0],
  ];
  const geometries = ["West", "East"].map((id, arc) => ({ type: "Polygon", arcs: [[arc]], id }));
  const objects = { isles: { type: "GeometryCollection", geometries }, west: geometries[0] };
  await drop(
    page,
    "isles.json",
    "",
    JSON.stringify({ type: "Topology", arcs: [square(0), square(2)], objects }),
  );
  await menu(page, "Layer").selectOption("isles");
  await expect(summary(page)).toContainText(
    /Districts: 2 \(West, East\). Area: 247\d\d km². Pieces of land: 2./,
  );
  await menu(page, "Keep districts where").selectOption("id");
  await page.getByRole("textbox", { name: "Values of id" }).fill("east");
  await sim.button("Use this map").click();
  await expect(page.locator("h1")).toHaveText("An outbreak in isles");
  expect((await sim.call("scenario")).domain.geojson.features.map(({ id }) => id)).toEqual(["East"]);
});

test("a shapefile's files open together, chosen or named by a scenario", async ({ sim, page, host }) => {
  const files = Object.entries(shapefile("Moor"));
  const name = async () => (await sim.call("scenario")).domain.geojson.features[0].properties.NAME;
  await sim.at(0, ON_LAND);
  await sim.button("Explore").click();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), sim.button("Open a file…").click()]);
  await chooser.setFiles(
    files
      .toReversed()
      .map(([type, buffer]) => ({ name: `moor.${type}`, mimeType: "application/octet-stream", buffer })),
  );
  await expect(page.locator("h1")).toHaveText("An outbreak in moor");
  expect(await name()).toBe("Moor");

  for (const [type, body] of files) host.pages[`/blog/moor.${type}`] = { body };
  host.pages["/blog/moor.json"] = {
    body: JSON.stringify({ ...ON_LAND, domain: { shape: "region", map: "moor.shp", nodes: 100 } }),
  };
  await host.open('<epifield-sim src="moor.json"></epifield-sim>');
  expect(await name()).toBe("Moor");
});
