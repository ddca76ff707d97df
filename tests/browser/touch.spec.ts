// On a phone: which gestures are the page's, and which the picture's.
import { expect, packed, SMALL, test } from "./embed-host";

test.use({ viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true, reducedMotion: "reduce" });

/** Moves each finger from its first point to its second, in pixels. */
async function touch(page, ...fingers) {
  const session = await page.context().newCDPSession(page);
  const send = (type, touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
  const at = (share) =>
    fingers.map(([[x, y], [u, v]], id) => ({ id, x: x + share * (u - x), y: y + share * (v - y) }));
  for (let count = 1; count <= fingers.length; count++) await send("touchStart", at(0).slice(0, count));
  for (let step = 1; step <= 6; step++) await send("touchMove", at(step / 6));
  await send("touchEnd", []);
}

const viewport = (page) => page.evaluate(() => [scrollY, visualViewport.scale]);

test("a finger on the threshold's line moves it, and not the page", async ({ page, sim, site }) => {
  await page.goto(`${site.url}#${packed(SMALL)}`);
  await sim.totals();
  const [x, y] = await sim.screenPoint(page.locator(".threshold path"), [0.85, 0.5]);
  const before = await viewport(page);
  await touch(page, [
    [x, y],
    [x, y - 60],
  ]);
  await expect
    .poll(async () => Number(await page.locator("input[name=g]").inputValue()))
    .toBeGreaterThan(0.2);
  expect(await viewport(page)).toEqual(before);
});

test("a pinch zooms the map about the fingers and paints nothing; one finger scrolls the page", async ({
  page,
  sim,
  site,
}) => {
  await page.goto(`${site.url}#${packed(SMALL)}`);
  await sim.totals();
  const map = page.locator("epifield-map .surface").first();
  const window = async () =>
    (await sim.call("scenario")).view.window?.map((end) => Math.round(100 * end) / 100);
  const pinch = async (from, to) => {
    const [x, y] = await sim.screenPoint(map, [0.4, 0.5]);
    const before = await viewport(page);
    await touch(page, ...[-1, 1].map((side) => [from, to].map((reach) => [x + side * reach, y])));
    expect(await viewport(page)).toEqual(before);
  };
  await pinch(20, 40);
  await expect.poll(window).toEqual([0.4, 0.25, 1.4, 0.75]);
  await sim.button("Draw").tap();
  await pinch(50, 20);
  await expect.poll(window).toBeUndefined();
  expect((await sim.call("scenario")).events ?? []).toEqual([]);

  await sim.button("Draw").tap();
  const [[x, y], [top]] = [await sim.screenPoint(map, [0.5, 0.2]), await viewport(page)];
  await touch(page, [
    [x, y],
    [x, y - 90],
  ]);
  await expect.poll(async () => (await viewport(page))[0]).toBeGreaterThan(top + 30);
});

test("the file picker has no filter, since iOS greys out extensions that it doesn't know", async ({
  page,
  sim,
}) => {
  await page.goto(`${sim.site.url}#${packed(SMALL)}`);
  await sim.button("More").tap();
  await sim.button("Lessons").tap();
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    sim.button("Load your own lesson…").tap(),
  ]);
  expect(await chooser.element().evaluate(({ accept, isConnected }) => [accept, isConnected])).toEqual([
    "",
    true,
  ]);
});
