// Files as other programs save them, and numbers as people type them, mean the same as the clean form.
import { readFileSync } from "node:fs";
import { expect, exported, SMALL, test, unpacked } from "./embed-host";
import { drop, native } from "./fixtures";

const TITLE = "Épidémie à Genève";
const SCENARIO = { ...SMALL, title: TITLE };
const MAP = {
  type: "Feature",
  properties: { name: "Genève" },
  geometry: {
    type: "Polygon",
    coordinates: [
      [
        [6, 46],
        [7, 46],
        [7, 47],
        [6, 46],
      ],
    ],
  },
};
const lines = (value) => JSON.stringify(value, null, 1);
const windows = (text) => text.replaceAll("\n", "\r\n");
const FORMS = {
  "a byte-order mark": (text) => Buffer.from(`\ufeff${windows(text)}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${windows(text)}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
};

test("a scenario and a checkpoint open in any encoding, dropped or by src", async ({ page, sim, host }) => {
  await sim.at(4, SCENARIO);
  const checkpoint = (await exported(sim, "Checkpoint")).bytes.toString();
  await page.keyboard.press("Escape");
  await sim.call("advanceTo", 8);
  const wanted = await sim.snapshot();
  const files = Object.values(FORMS).flatMap((encode) => [lines(SCENARIO), checkpoint].map(encode));
  const same = async () => {
    await sim.call("pause");
    await sim.call("advanceTo", 8);
    expect(await sim.snapshot()).toEqual(wanted);
    expect((await sim.call("scenario")).title).toBe(TITLE);
  };
  for (const file of files) {
    await sim.call("load", SMALL);
    await drop(page, "file.json", "", file);
    await expect(page.locator("h1")).toHaveText(TITLE);
    await same();
  }
  for (const body of files) {
    host.pages["/blog/file.json"] = { body };
    await host.open('<epifield-sim src="file.json"></epifield-sim>');
    await same();
  }
});

test("a map and a table open in any encoding, dropped or named by a scenario", async ({
  page,
  sim,
  host,
}) => {
  const table = "lon;lat;population\n6,8;46,2;1200,5\n";
  await sim.at(0, SMALL);
  for (const [k, encode] of Object.values(FORMS).entries()) {
    await drop(page, `map${k}.json`, "", encode(lines(MAP)));
    await expect(page.locator("h1")).toHaveText(`An outbreak in map${k}`);
    await sim.button("Pause").click();
    await sim.call("reset");
    await drop(page, "towns.csv", "", encode(table));
    await sim.button("Add").click();
    await expect.poll(async () => (await sim.totals()).totals.S).toBeCloseTo(1200.5, 6);
  }
  const domain = { shape: "region", geojson: "map.json", nodes: 200 };
  const scenario = {
    version: 1,
    domain,
    data: { people: { places: "towns.csv" } },
    compartments: [{ name: "S", initial: "people" }],
    time: { end: 1 },
  };
  for (const encode of Object.values(FORMS)) {
    for (const [name, text] of [
      ["file.json", lines(scenario)],
      ["map.json", lines(MAP)],
      ["towns.csv", table],
    ])
      host.pages[`/blog/${name}`] = { body: encode(text) };
    await host.open('<epifield-sim src="file.json"></epifield-sim>');
    expect((await sim.snapshot()).totals.S).toBeCloseTo(1200.5, 6);
  }
});

test("a lesson opens in any encoding, chosen or dropped", async ({ page, sim }) => {
  const lesson = JSON.parse(readFileSync("docs/lessons.md", "utf8").match(/```json(.*?)```/s)[1]);
  await sim.at(0, SMALL);
  for (const [name, encode] of Object.entries(FORMS)) {
    await drop(
      page,
      "dropped.json",
      "",
      encode(lines({ ...lesson, title: `${TITLE}, dropped with ${name}` })),
    );
    await expect(page.getByText(`${TITLE}, dropped with ${name}`)).toBeVisible();
    const [chooser] = await Promise.all([
      page.waitForEvent("filechooser"),
      sim.button("Load your own lesson…").click(),
    ]);
    await chooser.setFiles({
      name: "chosen.json",
      mimeType: "application/json",
      buffer: encode(lines({ ...lesson, title: `${TITLE}, chosen with ${name}` })),
    });
    await expect(page.getByText(`${TITLE}, chosen with ${name}`)).toBeVisible();
    await page.keyboard.press("Escape");
  }
});

test("a file that is too large, empty or not text is refused, and the run carries on", async ({
  page,
  sim,
}) => {
  await sim.at(2, SMALL);
  await page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(Array(257).fill(new Blob([new Uint8Array(1 << 20)])), "film.json"));
    dispatchEvent(new DragEvent("drop", { dataTransfer }));
  });
  await expect(page.getByRole("alert")).toContainText("too much to open");
  for (const bytes of ["", readFileSync("tests/places/forest.png")]) {
    await sim.button("Dismiss").click();
    await drop(page, "file.json", "", bytes);
    await expect(page.getByRole("alert")).toBeVisible();
  }
  expect((await sim.totals()).t).toBe(2);
});

test("a decimal comma is a point in links, attributes and the editor", async ({ page, sim, host }) => {
  await sim.open("sirs?beta=0,45");
  await sim.call("pause");
  expect((await sim.call("scenario")).parameters.beta.value).toBe(0.45);
  await sim.call("load", SMALL);
  await sim.button("Build").click();
  await page.getByRole("textbox", { name: "Density at the start" }).first().fill("1,5");
  await expect.poll(async () => (await sim.totals()).totals.S).toBeCloseTo(3, 9);
  await host.open('<epifield-sim preset="sirs" values="beta=0,45, gamma=0,125" speed="0,5"></epifield-sim>');
  const { beta, gamma } = (await sim.call("scenario")).parameters;
  expect([beta.value, gamma.value]).toEqual([0.45, 0.125]);
  await expect(page.getByRole("combobox", { name: "Speed" })).toHaveValue("0.5");
});

test("25,000 is twenty-five thousand to an English reader", async ({ sim }) => {
  await sim.at(0, { ...SMALL, parameters: { ...SMALL.parameters, g: { value: 1, min: 0, max: 1e5 } } });
  await sim.type("g, value", "25,000");
  await expect.poll(async () => (await sim.call("scenario")).parameters.g.value).toBe(25_000);
});

test.describe("a German reader", () => {
  test.use({ locale: "de-DE" });

  test("has thousands after a point, and is asked about 25,000", async ({ page, sim }) => {
    const g = async () => (await sim.call("scenario")).parameters.g.value;
    await sim.at(0, { ...SMALL, parameters: { ...SMALL.parameters, g: { value: 1.125, min: 0, max: 1e5 } } });
    await expect(page.getByRole("textbox", { name: "g, value" })).toHaveValue("1,125");
    await sim.type("g, value", "25,000");
    await expect(page.getByRole("alert")).toContainText("does “25,000” mean 25 or 25000?");
    expect(await g()).toBe(1.125);
    await sim.type("g, value", "25.000");
    await expect.poll(g).toBe(25_000);
    await sim.button("Build").click();
    const start = page.getByRole("textbox", { name: "Density at the start" }).first();
    await start.fill("2,500");
    await expect(page.getByText("does “2,500” mean 2,5 or 2500?")).toBeVisible();
    await start.fill("2.500");
    await expect.poll(async () => (await sim.totals()).totals.S).toBeCloseTo(5000, 6);
  });
});

test("a 64-bit seed stays whole through load, an edit, the editor, the link and scenario()", async ({
  page,
  sim,
}) => {
  const SEED = "9007199254740993";
  const noisy = {
    ...SMALL,
    compartments: SMALL.compartments.with(0, { name: "S", initial: 1, noise: { sigma: 0.3 } }),
  };
  const json = JSON.stringify(noisy).replace("{", `{"seed":${SEED},`);
  await sim.at(0, json);
  await expect(sim.call("load", JSON.parse(json))).rejects.toThrow("seed: JavaScript rounds");
  await sim.button("Build").click();
  await page.getByRole("textbox", { name: "Title" }).fill("Seeded");
  await expect(page.locator("h1")).toHaveText("Seeded");
  await expect.poll(() => page.url().includes("#v1.") && unpacked(page.url()).title).toBe("Seeded");
  await page.reload();
  await sim.button("Pause").waitFor();
  await sim.call("load", await sim.call("scenario"));
  expect((await sim.call("scenario")).seed).toBe(SEED);
  await sim.call("advanceTo", 20);
  expect((await sim.totals()).totals.S).toBe(native(json).totals.S.at(-1));
});
