// Each file of the Export dialog, read back.
import { crc32 } from "node:zlib";
import { GifReader } from "omggif";
import { ENDLESS, expect, exported, HOSTILE, SMALL, test } from "./embed-host";
import { columns, distance, native, refusal } from "./fixtures";

const NOISY = {
  ...SMALL,
  seed: 5,
  compartments: SMALL.compartments.map((each) =>
    each.name === "I" ? { ...each, noise: { sigma: 0.2 } } : each,
  ),
};

/** How many pixels of an image file are near each of `colors`. */
function census(page, bytes, type, colors) {
  return page.evaluate(
    async ([bytes, type, colors]) => {
      const image = Object.assign(new Image(), { src: URL.createObjectURL(new Blob([bytes], { type })) });
      await image.decode();
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      return colors.map((color) => {
        let count = 0;
        for (let k = 0; k < data.length; k += 4)
          count += color.every((value, c) => Math.abs(data[k + c] - value) < 4);
        return count;
      });
    },
    [new Uint8Array(bytes), type, colors],
  );
}

test("the scenario and the tables agree with the command line", async ({ sim }) => {
  await sim.at(4, SMALL);
  await sim.call("set", "beta", 0.3);
  await sim.call("advanceTo", 20);
  const file = await exported(sim, "Scenario");
  expect(file.name).toBe("a-small-outbreak.json");
  expect(JSON.parse(file.bytes).events).toMatchObject([{ t: 4, set: { beta: 0.3 } }]);
  const { totals, final } = native(String(file.bytes), "--every", "0.2");
  for (const [format, wanted, ...more] of [
    ["Totals", totals, "new cases"],
    ["Fields", final],
  ]) {
    const table = columns(String((await exported(sim, format)).bytes));
    expect(Object.keys(table)).toEqual([...Object.keys(wanted), ...more]);
    for (const name in wanted) expect(distance(table[name], wanted[name]), name).toBeLessThan(1e-9);
  }
  expect(String((await exported(sim, "Mesh and fields")).bytes)).toContain("POINTS 231 double");
});

test("a mesh's fields have its nodes' positions", async ({ sim }) => {
  const compartments = [{ name: "u", initial: "10 + x + 2*y" }];
  await sim.at(0, {
    version: 1,
    domain: { shape: "disc", radius: 1, nodes: 200 },
    compartments,
    time: { end: 1 },
  });
  const { x, y, u } = columns(String((await exported(sim, "Fields")).bytes));
  expect(u.length).toBeGreaterThan(100);
  expect(
    distance(
      u,
      x.map((x, k) => 10 + x + 2 * y[k]),
    ),
  ).toBeLessThan(1e-12);
});

test("on a projected map, the fields end with longitude and latitude", async ({ sim }) => {
  const ring = [
    [10, 50],
    [11, 50],
    [11, 51],
    [10, 51],
    [10, 50],
  ];
  const scenario = {
    version: 1,
    domain: { shape: "region", geojson: { type: "Polygon", coordinates: [ring] }, nodes: 200 },
    compartments: [{ name: "u", initial: "lat" }],
    time: { end: 1 },
  };
  await sim.at(1, scenario);
  const [table, { final }] = [columns(String((await exported(sim, "Fields")).bytes)), native(scenario)];
  expect(Object.keys(table)).toEqual(["x", "y", "u", "lon", "lat"]);
  for (const name in final) expect(distance(table[name], final[name]), name).toBeLessThan(1e-9);
});

test("the totals can stop at the present, and leave the live run where it was", async ({ sim }) => {
  await sim.at(7.3, SMALL);
  const before = await sim.snapshot();
  await sim.button("Export").click();
  await sim.button("Up to day 7.3").click();
  const { t, R } = columns(String((await exported(sim, "Totals")).bytes));
  expect([t[1], t.at(-1), R.at(-1)]).toEqual([0.05, 7.3, before.totals.R]);
  expect(await sim.snapshot()).toEqual(before);
});

test("no heading can be a spreadsheet's formula", async ({ sim }) => {
  for (const name of ["=cmd()", "+a", "-a", "@a", "a,=b"])
    expect(refusal({ ...SMALL, flows: [], compartments: [{ name }] })).toContain("compartments[0]");
  await sim.at(1, {
    ...SMALL,
    title: "=1+1",
    compartments: SMALL.compartments.map((each) => ({ ...each, label: "=1+1" })),
  });
  for (const format of ["Totals", "Fields"])
    expect(String((await exported(sim, format)).bytes)).not.toContain("=");
});

test("a checkpoint resumes exactly, noise and all", async ({ page, sim }) => {
  await sim.at(7.3, NOISY);
  const { path } = await exported(sim, "Checkpoint");
  await page.keyboard.press("Escape");
  await sim.call("advanceTo", 20);
  const straight = await sim.snapshot();
  await page.goto("about:blank");
  await page.emulateMedia({ reducedMotion: "reduce" });
  await page.goto(sim.site.url);
  await expect(sim.map("I")).toBeVisible();
  await sim.button("Explore").click();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), sim.button("Open a file…").click()]);
  await chooser.setFiles(path);
  await expect(page.locator("h1")).toHaveText(SMALL.title);
  expect((await sim.totals()).t).toBe(7.3);
  await sim.call("advanceTo", 20);
  expect(await sim.snapshot()).toEqual(straight);
});

test("the picture is for print, on white, with the maps' colours and the open border", async ({
  page,
  sim,
}) => {
  await sim.at(9, SMALL);
  const infected = (await sim.pixel(sim.map("I"), [0.5, 0.5])).slice(0, 3);
  await sim.button("Switch between light and dark").click();
  const { bytes } = await exported(sim, "Picture");
  const chunk = bytes.indexOf("pHYs");
  expect(bytes.readUInt32BE(16)).toBe(3000);
  expect(bytes.readUInt32BE(chunk + 4) * 0.0254).toBeCloseTo(300, 1);
  expect(bytes.readUInt32BE(chunk + 13)).toBe(crc32(bytes.subarray(chunk, chunk + 13)));
  const counts = await census(page, bytes, "image/png", [
    [255, 255, 255],
    infected,
    [245, 163, 0],
    [29, 32, 39],
  ]);
  for (const count of counts) expect(count).toBeGreaterThan(3000);
});

test("the chart is a well-formed SVG, in which words stay words", async ({ page, sim }) => {
  const compartments = SMALL.compartments.map((each) => ({ ...each, label: HOSTILE, color: "#0a7b3c" }));
  await sim.at(0, {
    ...SMALL,
    title: `${HOSTILE}\u0007\uffff`,
    units: { time: HOSTILE, total: HOSTILE },
    compartments,
  });
  const { bytes, path } = await exported(sim, "Chart");
  expect((await census(page, bytes, "image/svg+xml", [[10, 123, 60]]))[0]).toBeGreaterThan(1000);
  await page.goto(`file://${path}`);
  await expect(page.locator("tspan").first()).toHaveText(HOSTILE);
  await expect(page.locator("script, img, image, parsererror")).toHaveCount(0);
  await expect(page.locator("g[fill=none] path")).toHaveCount(4);
});

test("the chart's file has new cases and measures when the screen has", async ({ page, sim }) => {
  await sim.at(5, SMALL);
  for (const name of ["New cases", "Lockdown"]) await sim.button(name).click();
  await expect(page.getByRole("group", { name: "Lockdown" })).toBeVisible();
  await page.goto(`file://${(await exported(sim, "Chart")).path}`);
  await expect(page.locator("svg")).toContainText(/New cases a day\s*Lockdown/);
  await expect(page.locator("g[fill=none] path")).toHaveCount(1);
});

test("the GIF is ten seconds of the run", async ({ sim }) => {
  await sim.at(0, SMALL);
  const gif = new GifReader((await exported(sim, "Animation")).bytes);
  expect([gif.width, gif.numFrames(), gif.frameInfo(0).delay, gif.loopCount()]).toEqual([800, 100, 10, 0]);
  const [first, last] = [0, 99].map((index) => {
    const pixels = new Uint8Array(4 * gif.width * gif.height);
    gif.decodeAndBlitFrameRGBA(index, pixels);
    return pixels;
  });
  expect(first.filter((value, k) => Math.abs(value - last[k]) > 40).length).toBeGreaterThan(50_000);
});

test("the video plays for ten seconds, and shows the run", async ({ page, sim }) => {
  await sim.at(0, SMALL);
  const { bytes } = await exported(sim, "Video");
  const { duration, width, reds } = await page.evaluate(async (bytes) => {
    const video = Object.assign(document.createElement("video"), {
      src: URL.createObjectURL(new Blob([bytes])),
    });
    const once = (type) => new Promise((resolve) => video.addEventListener(type, resolve, { once: true }));
    await once("loadeddata");
    const [context, reds] = [new OffscreenCanvas(100, 100).getContext("2d"), []];
    for (const time of [0.1, 9.9]) {
      video.currentTime = time;
      await once("seeked");
      context.drawImage(video, 0, 0, 100, 100);
      reds.push(context.getImageData(18, 55, 1, 1).data[0]);
    }
    return { duration: video.duration, width: video.videoWidth, reds };
  }, new Uint8Array(bytes));
  expect([duration, width]).toEqual([10, 1440]);
  // The map of the susceptible fades from deep blue.
  expect(reds[1] - reds[0]).toBeGreaterThan(100);
});

test("a long export can be cancelled, and a failed one says why", async ({ page, sim }) => {
  const downloads = [];
  page.on("download", (download) => downloads.push(download.suggestedFilename()));
  await sim.at(0, { ...ENDLESS, time: { end: 1e6, step: 0.01 } });
  await sim.button("Export").click();
  await page.getByRole("button", { name: /^Totals CSV/ }).click();
  await sim.button("Cancel").click();
  await expect(page.getByText("Cancelled.")).toBeVisible();
  await page.route(/app-whole/, (route) => route.abort());
  await page.getByRole("button", { name: /^Save as one file/ }).click();
  await expect(page.getByRole("alert")).toContainText("can't download");
  await exported(sim, "Scenario");
  expect(downloads).toEqual(["a-small-outbreak.json"]);
});
