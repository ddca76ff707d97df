// The page for iframes.
import { ENDLESS, expect, frames, packed, SMALL, test } from "./embed-host";
import { native } from "./fixtures";

const LISTENER = `<script>
  window.heard = [];
  addEventListener("message", ({ data }) => heard.push(data));
  window.call = (method, ...args) => new Promise((resolve) => {
    const id = Math.random();
    addEventListener("message", ({ data }) => data.epifield === "result" && data.id === id && resolve(data));
    frames[0].postMessage({ epifield: "call", id, method, args }, "*");
  });
</script>`;

function iframe(site, address, attributes = "") {
  return `<iframe src="${site.url}embed.html${address}" title="Figure" width="700" height="600" ${attributes}></iframe>`;
}

const call = (page, ...values) => page.evaluate((values) => window.call(...values), values);
const ready = (page) => page.waitForFunction(() => heard.some(({ epifield }) => epifield === "ready"));

for (const sandbox of ["", 'sandbox="allow-scripts"']) {
  test(`options come from the address ${sandbox}`, async ({ page, host, site }) => {
    await host.plain(
      iframe(
        site,
        "?controls=g,beta&show=I&theme=dark&autoplay&values=g=7&course=12#signorini-sir?beta=0.01",
        sandbox,
      ),
    );
    const frame = page.frameLocator("iframe");
    await expect(frame.getByRole("button", { name: "Pause" })).toBeVisible();
    await expect(frame.locator("canvas.picture")).toHaveCount(1);
    await expect(frame.getByRole("textbox").first()).toHaveValue("7");
    await expect(frame.getByRole("textbox").last()).toHaveValue("0.01");
    await expect(frame.locator("html")).toHaveCSS("background-color", "rgb(20, 22, 27)");
  });
}

test("messages call its methods and carry its events", async ({ page, host, site }) => {
  await host.plain(LISTENER + iframe(site, `#${packed(SMALL)}`));
  await ready(page);
  await call(page, "set", "beta", 0.9);
  await call(page, "advanceTo", 20);
  const { value } = await call(page, "snapshot");
  expect(value.totals.R).toBeCloseTo(native(SMALL, "--set", "beta=0.9").totals.R.at(-1), 9);
  expect(value.fields.I).toHaveLength(21 * 11);
  const heard = await page.evaluate("heard");
  expect(heard).toContainEqual({ epifield: "event", type: "change", detail: { name: "beta", value: 0.9 } });
  expect(heard.findLast(({ type }) => type === "timeupdate").detail.t).toBe(20);
  expect((await call(page, "set", "bta", 1)).error).toContain("bta");
  expect((await call(page, "setAttribute", "src", "x.json")).error).toContain("unknown method");
});

test("only its parent can call it", async ({ page, host, site }) => {
  await host.plain(`${LISTENER}${iframe(site, `#${packed(SMALL)}`)}<iframe name="other" srcdoc=""></iframe>`);
  await ready(page);
  await page
    .frame("other")
    .evaluate(() => parent.frames[0].postMessage({ epifield: "call", method: "advanceTo", args: [5] }, "*"));
  await frames(page);
  expect((await call(page, "snapshot")).value.t).toBe(0);
});

test("its height follows its content, even if the script comes late", async ({ page, host, site }) => {
  await host.plain(LISTENER + iframe(site, `?controls=g&views=maps,chart,settings#${packed(SMALL)}`));
  const frame = page.frameLocator("iframe");
  await expect(frame.locator("svg.plot")).toBeVisible();
  await page.addScriptTag({ url: `${site.url}embed-resize.js` });
  const inner = () => page.locator("iframe").evaluate(({ clientHeight }) => clientHeight);
  const fits = () =>
    expect
      .poll(async () => Math.abs((await inner()) - (await frame.locator("main").boundingBox()).height))
      .toBeLessThan(1);
  await fits();
  const folded = await inner();
  await frame.locator("summary", { hasText: "Data" }).click();
  await expect.poll(inner).toBeGreaterThan(folded + 100);
  await fits();
  expect(await page.evaluate("heard")).toContainEqual({ subject: "lti.frameResize", height: await inner() });
  await frame.locator("summary", { hasText: "Data" }).click();
  await expect.poll(inner).toBe(folded);
});

test("it doesn't pull the page to itself", async ({ page, host, site }) => {
  await host.plain(
    `${LISTENER}<input autofocus><div style="height:110vh"></div>${iframe(site, `?autoplay#${packed(ENDLESS)}`)}`,
  );
  await ready(page);
  await call(page, "advanceTo", 1);
  await expect(page.locator("input")).toBeFocused();
  expect(await page.evaluate("scrollY")).toBe(0);
});

test("a drag released outside the frame ends", async ({ page, sim, host, site }) => {
  await host.plain(LISTENER + iframe(site, `?controls=none&views=border#${packed(SMALL)}`));
  const handle = page.frameLocator("iframe").getByRole("slider", { name: /threshold/i });
  const g = async () => (await call(page, "scenario")).value.parameters.g;
  const [x, y] = await sim.screenPoint(handle, [0.5, 0.5]);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x, y - 20, { steps: 4 });
  await page.mouse.move(1100, y - 30, { steps: 4 });
  await page.mouse.up();
  await expect.poll(g).toBeGreaterThan(0.1);
  await frames(page);
  const released = await g();
  await page.mouse.move(x, y + 10, { steps: 4 });
  await frames(page);
  expect(await g()).toBe(released);
});

test("an address can't make it fetch from elsewhere, and a bad one says so", async ({ page, host, site }) => {
  const asked = [];
  page.on("request", (request) => asked.push(request.url()));
  const elsewhere = `${host.origin}/model.json`;
  const cases = [
    [`?src=${elsewhere}`, "only from its own site"],
    [`?src=${elsewhere.replace("http:", "")}`, "only from its own site"],
    [`?preset=sirs&poster=${elsewhere}`, "only from its own site"],
    [`#${packed({ ...SMALL, domain: { shape: "region", geojson: elsewhere } })}`, /./],
    [`?a#${packed(SMALL).slice(0, -9)}`, "damaged"],
    ["?b#v2.AAAA", "newer"],
    ["?autoplay", "names no scenario"],
  ];
  for (const [address, message] of cases) {
    await page.goto(`${site.url}embed.html${address}`);
    await expect(page.getByRole("alert")).toContainText(message);
    await expect(page.locator("canvas")).toHaveCount(0);
  }
  expect(asked.filter((url) => url.startsWith(host.origin))).toEqual([]);
  await page.goto(`${site.url}embed.html?src=article/country.json`);
  await expect(page.locator("canvas.picture")).toHaveCount(3);
});
