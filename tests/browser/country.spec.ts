// A newcomer's way: a country, a town, an outbreak, and what stops it.
import { expect, exported, test, unpacked } from "./embed-host";
import { distance, native, Sim } from "./fixtures";

const origin = (page) => page.locator(".town.origin text");
const search = (page) => page.getByRole("combobox", { name: "Starts in" });
const firstCases = async (sim) => (await sim.call("scenario")).events[0].introduce.at;

async function expectOutbreak(sim, town) {
  await expect(origin(sim.page)).toHaveText(town);
  await expect(sim.button("Pause")).toBeVisible();
  await expect.poll(async () => (await sim.snapshot()).totals.R).toBeGreaterThan(200);
  expect(await firstCases(sim)).toBe(town);
}

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  test("four actions lead from the landing page to an outbreak in a named town", async ({ sim, page }) => {
    await sim.open();
    await sim.button("Your country").tap();
    await page.getByRole("searchbox", { name: "Country" }).fill("ken");
    await sim.button("Kenya").tap();
    await expectOutbreak(sim, "Nairobi");
    const { x, y, width, height } = await page.locator(".town", { hasText: "Mombasa" }).boundingBox();
    await page.touchscreen.tap(x + width / 2, y + height / 2);
    await expectOutbreak(sim, "Mombasa");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });
});

test("five actions do it by keyboard alone, and the link is short and replays on the command line", async ({
  sim,
  page,
}) => {
  await sim.open();
  for (let k = 0; k < 3; k++) await page.keyboard.press("Tab");
  await expect(sim.button("Your country")).toBeFocused();
  await page.keyboard.press("Enter");
  await sim.button("Portugal").waitFor();
  await page.keyboard.type("portu");
  await page.keyboard.press("Enter");
  await expect(search(page)).toBeFocused();
  await page.keyboard.type("evora");
  await page.keyboard.press("Enter");
  await expectOutbreak(sim, "Évora");

  await sim.call("pause");
  await expect
    .poll(() => page.url().includes("#v1.") && JSON.stringify(unpacked(page.url())))
    .toContain("Évora");
  expect(page.url().length).toBeLessThan(2000);
  await sim.call("advanceTo", 60);
  const { final } = native(await sim.call("scenario"), "--until", "60");
  expect(distance((await sim.snapshot()).fields.I, final.I)).toBeLessThan(1e-9);
});

test("a town has figures, the map has two quantities, and the districts sort", async ({ sim, page }) => {
  await sim.at(100, "influenza");
  await expect(page.locator("summary", { hasText: "GeoNames" })).toContainText(
    /2018; the \d+% outside towns are modelled/,
  );
  const paris = await page.locator(".town", { hasText: "Paris" }).locator("circle").boundingBox();
  await page.mouse.move(paris.x + paris.width / 2, paris.y + paris.height / 2);
  await expect(page.locator(".readout")).toContainText(/Paris\s+2\.1\dM people.*Arrived\s*day \d/s);
  await expect(page.locator(".bar")).toContainText("per 100,000");
  await sim.button("Density").click();
  await expect(page.locator(".bar")).toContainText("people/km²");

  await sim.tab("Districts");
  const names = page.getByRole("tabpanel").getByRole("rowheader");
  await expect(names.first()).toHaveText("Rhône");
  await sim.button(/^District/).click();
  await expect(names.first()).toHaveText("Ain");
  await sim.button(/^Ever ill/).click();
  const shares = async () =>
    (await page.locator("epifield-districts td:last-child").allTextContents()).map(Number.parseFloat);
  await expect.poll(async () => (await shares())[0]).toBeGreaterThan(30);
  expect(await shares()).toEqual((await shares()).sort((a, b) => b - a));

  await search(page).fill("zzzzqq");
  await expect(page.getByText("No listed town has that name")).toBeVisible();
  await search(page).fill("bres");
  await page.getByRole("option", { name: /^Brest/ }).click();
  await expect(origin(page)).toHaveText("Brest");
  await page.getByRole("application").press("Control+z");
  await expect(origin(page)).toHaveText("Lyon");
});

test("a measure is one tap, its days can be typed or dragged, and the figures say how they moved", async ({
  sim,
  page,
}) => {
  await sim.at(0, "covid-like");
  await expect(page.locator("epifield-figures h2")).toContainText("Forecast");
  await sim.button("Vaccination").click();
  await expect(page.locator(".moved .down").first()).toContainText("down from");
  const card = page.getByRole("group", { name: /^Vaccination/ });
  for (const [name, day] of [
    [/last day/, "40"],
    [/first day/, "20"],
  ]) {
    await card.getByRole("textbox", { name }).fill(day);
    await page.keyboard.press("Enter");
    await sim.snapshot();
  }
  const days = async () =>
    (await sim.call("scenario")).events.filter(({ lasts }) => lasts).map(({ t, lasts }) => [t, lasts]);
  await expect.poll(days).toEqual([[20, 20]]);
  await sim.drag(page.getByRole("slider", { name: /: move$/ }), [0.5, 0.5], [2.5, 0.5]);
  await expect.poll(async () => (await days())[0][0]).toBeGreaterThan(50);
  expect((await days())[0][1]).toBe(20);
});

test("a ring is named after its town, and drawn round it", async ({ sim, page }) => {
  await sim.at(10, "influenza");
  await sim.button("Ring a town").click();
  await expect(page.getByRole("group", { name: "Ring round Lyon" })).toBeVisible();
  const middle = async (selector) => {
    const { x, y, width, height } = await page.locator(selector).boundingBox();
    return [x + width / 2, y + height / 2];
  };
  expect(distance(await middle(".zone:not(.idle) .rim"), await middle(".origin circle"))).toBeLessThan(1);
});

test("the share immune acts from the start, and enough of it stops measles", async ({ sim, page }) => {
  await sim.at(40, "measles");
  await sim.type("Share immune (immune), value", "95");
  // 15 x 5% is 0.75 new cases for each, so the first 100 lead to 100 x 0.75 / (1 - 0.75) more.
  await sim.call("advanceTo", 450);
  const { S } = (await sim.totals()).totals;
  await sim.call("advanceTo", 0);
  expect((await sim.totals()).totals.S - S).toBeCloseTo(300, -1);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a measure tapped while a forecast is under way is judged by one that knows it", async ({
  sim,
  page,
}) => {
  await sim.at(10, "influenza");
  await expect(page.locator("epifield-figures h2")).toContainText("Forecast");
  await sim.call("advanceTo", 60);
  await sim.button("Lockdown").click();
  // An early lockdown lets the flu seed every town, so they all peak together afterwards.
  await expect(page.locator(".moved").first()).toContainText("up from");
  await expect(page.locator(".side .chosen input[type=range]")).toHaveCount(5);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(1440);
});

test("a neighbour can be added, and the saved file has both countries", async ({
  sim,
  page,
  browser,
  site,
}) => {
  await sim.at(0, "influenza");
  await sim.button("Your country").click();
  await page.getByRole("checkbox", { name: "Add it to France" }).check();
  await sim.button("Measles").click();
  await sim.button("Netherlands").click();
  await expect(page.locator("h1")).toHaveText("Measles in France and the Netherlands");
  const { path } = await exported(sim, "Save as one file");
  const stick = new Sim(await browser.newPage({ offline: true }), site);
  await stick.page.goto(`file://${path}`);
  await search(stick.page).fill("amst");
  await stick.page
    .getByRole("option", { name: /^Amsterdam/ })
    .first()
    .click();
  await expect(origin(stick.page)).toHaveText("Amsterdam");
  await stick.page.close();
});

test("a country that can't be downloaded is refused, and the run carries on", async ({ sim, page }) => {
  await sim.open();
  await page.route(/countries\/KE/, (route) => route.abort());
  await sim.button("Your country").click();
  await sim.button("Kenya").click();
  await expect(page.getByRole("dialog").getByRole("status")).toContainText(/can't download .*KE\.json/);
  await page.unroute(/countries\/KE/);
  await sim.button("Kenya").click();
  await expectOutbreak(sim, "Nairobi");
});

test("an embed finds the countries beside its script", async ({ sim, page, site }) => {
  await page.goto(`${site.url}embed.html?autoplay&controls=R0&show=I#measles`);
  await expectOutbreak(sim, "Kassel");
});
