// Links, and the Share dialog.
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import jsQR from "jsqr";
import { expect, HOSTILE, packed, SMALL, saved, test } from "./embed-host";
import { native } from "./fixtures";

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

async function copy(sim, tab, button) {
  await sim.page.getByRole("dialog").getByRole("button", { name: tab, exact: true }).click();
  await sim.button(button).click();
  await expect(sim.page.getByText("Copied.")).toBeVisible();
  return sim.page.evaluate(() => navigator.clipboard.readText());
}

/** Reads the QR code from a screenshot, as a camera would. */
async function scan(page) {
  const png = await page.getByRole("img", { name: /QR code/ }).screenshot();
  const { data, width, height } = await page.evaluate(async (bytes) => {
    const image = await createImageBitmap(new Blob([bytes]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data, width, height } = context.getImageData(0, 0, image.width, image.height);
    return { data, width, height };
  }, new Uint8Array(png));
  return jsQR(data, width, height)?.data;
}

test("a changed preset has a readable link, and a QR code of it", async ({ page, sim, site }) => {
  await sim.open();
  await sim.call("pause");
  await sim.call("reset");
  await sim.call("set", "beta", 0.01);
  await sim.button("Share").click();
  const link = await copy(sim, "Link", "Copy link");
  expect(link).toBe(`${site.url}#signorini-sir?beta=0.01`);
  expect(await scan(page)).toBe(link);
});

test("a link holds the events and the view, and replays the run", async ({ page, sim }) => {
  await sim.at(5, { ...SMALL, view: { maps: ["I", "@arrival"], palette: "magma" } });
  await sim.type("Infection rate (beta), value", "0.2");
  await sim.call("advanceTo", 12);
  const before = await sim.snapshot();
  await sim.button("Share").click();
  const link = await copy(sim, "Link", "Copy link");
  expect(await scan(page)).toBe(link);
  await page.goto("about:blank");
  await sim.open(link.split("#")[1]);
  await sim.call("pause");
  await sim.call("advanceTo", 12);
  expect(await sim.snapshot()).toEqual(before);
  await expect(sim.map("@arrival")).toBeVisible();
  expect((await sim.call("scenario")).view.palette).toBe("magma");
});

for (const { about, fragment, parameters, scenario } of JSON.parse(
  readFileSync("tests/samples/links-v1.json", "utf8"),
)) {
  test(`a version 1 link still opens: ${about}`, async ({ page, sim }) => {
    await sim.open(fragment);
    await sim.call("pause");
    const opened = await sim.call("scenario");
    for (const [name, value] of Object.entries(parameters)) expect(opened.parameters[name].value).toBe(value);
    await expect(page.getByRole("alert")).toHaveCount(0);
    if (!scenario) return;
    await expect(page.locator("h1")).toHaveText(scenario.title);
    await sim.call("advanceTo", scenario.time.end);
    expect((await sim.snapshot()).totals.R).toBeCloseTo(native(scenario).totals.R.at(-1), 9);
  });
}

test("a bad link says so, keeps its address, and opens nothing else", async ({ page, site }) => {
  const good = packed(SMALL);
  const cases = [
    [good.slice(0, -12), "damaged"],
    [good.slice(0, -2), "damaged"],
    [`${good.slice(0, 60)}${good[60] === "A" ? "B" : "A"}${good.slice(61)}`, "damaged"],
    ["v1.", "damaged"],
    ["v1.%%%", "damaged"],
    ["<b>what</b>", "damaged"],
    [good.replace("v1", "v2"), "newer Epifield"],
    [packed({ ...SMALL, version: 2 }), "version"],
    [`v1.${deflateSync(Buffer.alloc(40 << 20, 32)).toString("base64url")}`, "too much to open"],
    ["signorini-sri", "signorini-sri"],
    ["signorini-sir?beta=high", "not a number"],
  ];
  for (const [fragment, message] of cases) {
    await page.goto("about:blank");
    await page.goto(`${site.url}#${fragment}`);
    await expect(page.getByRole("alert")).toContainText(message);
    await expect(page.locator("canvas.picture")).toHaveCount(0);
    expect(page.url()).toBe(new URL(`${site.url}#${fragment}`).href);
  }
});

test("a link that names an unknown parameter says so, and doesn't play", async ({ page, sim, site }) => {
  await page.goto(`${site.url}#signorini-sir?bta=1`);
  await expect(page.getByRole("alert")).toContainText("bta");
  await expect(sim.button("Play")).toBeVisible();
});

test("when the link would be too long, the file is offered", async ({ page, sim }) => {
  const description = randomBytes(9000).toString("hex");
  await sim.at(0, { ...SMALL, description });
  await sim.button("Share").click();
  await expect(sim.button("Copy link")).toBeHidden();
  const { bytes, name } = await saved(page, sim.button("Save the file"));
  expect([name, JSON.parse(bytes).description]).toEqual(["a-small-outbreak.json", description]);
});

for (const tab of ["Element", "Iframe"]) {
  test(`the ${tab} snippet, pasted, is the figure that was previewed`, async ({ page, sim, host }) => {
    await sim.at(0, { ...SMALL, title: HOSTILE });
    await sim.button("Share").click();
    await sim.button(tab).click();
    const dialog = page.getByRole("dialog");
    for (const name of ["S", "R", "g", "Chart of totals", "Autoplay"])
      await dialog.getByRole("checkbox", { name, exact: true }).uncheck();
    await dialog.getByRole("checkbox", { name: "Border profile" }).check();
    const isAsChosen = async (figure) => {
      await expect(figure.locator("canvas.picture")).toHaveAttribute("data-map", "I");
      await expect(figure.locator("epifield-sliders [type=range]")).toHaveAttribute("name", "beta");
      await expect(figure.locator("epifield-profile")).toBeVisible();
      await expect(figure.getByRole("button", { name: "Play" })).toBeVisible();
      await expect(figure.getByRole("group", { name: HOSTILE })).toBeVisible();
      await expect(figure.locator("epifield-totals, img")).toHaveCount(0);
    };
    await isAsChosen(dialog.getByRole("region", { name: "Preview" }));
    const snippet = await copy(sim, tab, "Copy code");
    expect(snippet.split("\n")).toHaveLength(2);
    await page.keyboard.press("Escape");
    await expect(page.locator("epifield-sim")).toHaveCount(1);

    await host.plain(`${snippet}<p>The article goes on.</p>`);
    await isAsChosen(tab === "Iframe" ? page.frameLocator("iframe") : page);
    await expect(page.getByText("The article goes on.")).toBeVisible();
    await expect(page.locator("img")).toHaveCount(0);
  });
}

test("a preset's snippet names it, with its changed values", async ({ page, sim, host }) => {
  await sim.open("signorini-sir?g=7");
  await sim.button("Share").click();
  const snippet = await copy(sim, "Element", "Copy code");
  expect(snippet).toContain('<epifield-sim preset="signorini-sir" values="g=7"');
  await host.plain(snippet);
  await expect(sim.button("Pause")).toBeVisible();
  expect((await sim.call("scenario")).parameters.g.value).toBe(7);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("on a phone, a menu reaches every action", async ({ page, sim }) => {
  await page.setViewportSize({ width: 320, height: 640 });
  await sim.open();
  await expect(sim.button("Export")).toBeHidden();
  await sim.button("More").click();
  for (const name of ["Build", "Lessons", "Share", "Export", "Present"])
    await expect(sim.button(name)).toBeInViewport({ ratio: 1 });
  await sim.button("Export").click();
  await expect(page.getByRole("dialog", { name: "Export" })).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(sim.button("Export")).toBeHidden();
  await expect(sim.button("More")).toBeFocused();
  await expect(sim.button("More")).toBeInViewport({ ratio: 1 });
});
