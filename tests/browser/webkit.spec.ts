// The main paths again in WebKit, Safari's engine. Popovers are switched off, since Safari 16.4 has none.
import { test as base, emptyHost, expect, htmlPage, packed, SMALL, tag } from "./embed-host";
import { distance, native } from "./fixtures";
import { WebKit } from "./webkit";

const ENTER = "\ue007";
const test = base.extend({
  webkit: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const webkit = new WebKit();
      try {
        await webkit.start("-PopoverAttribute");
        await use(webkit);
      } finally {
        webkit.stop();
      }
    },
    { scope: "worker", timeout: 90_000 },
  ],
});
test.skip(process.platform !== "linux", "WebKitGTK's driver runs only on Linux");

/** Opens the app, and pauses it at time `t`. */
async function openAt(webkit, url, t) {
  await webkit.goto(url);
  await pauseAt(webkit, t);
}

async function pauseAt(webkit, t) {
  await webkit.poll(() => Boolean(find('[aria-label="Pause"]'))).toBe(true);
  await webkit.evaluate((t) => sim.pause().then(() => sim.advanceTo(t)), t);
}

const parameter = (name) =>
  sim.scenario().then(({ parameters }) => parameters[name].value ?? parameters[name]);
const infectedAtEnd = () => sim.advanceTo(20).then(async () => [...(await sim.snapshot()).fields.I]);

test("a link plays, takes a typed number, keeps it through a reload, and gives the command's result", async ({
  webkit,
  site,
}) => {
  await openAt(webkit, `${site.url}#${packed(SMALL)}`, 0);
  await webkit.click('[aria-label="Infection rate (beta), value"]');
  await webkit.evaluate(() => find("input.number:focus").select());
  await webkit.type(`0,9${ENTER}`);
  await webkit.poll(parameter, "beta").toBe(0.9);
  await webkit.poll(() => history.state?.work && location.hash).not.toContain(packed(SMALL));
  await webkit.send("refresh", {});
  await pauseAt(webkit, 0);
  expect(await webkit.evaluate(parameter, "beta")).toBe(0.9);
  const wanted = native(SMALL, "--set", "beta=0.9").final.I;
  expect(distance(await webkit.evaluate(infectedAtEnd), wanted)).toBeLessThan(1e-9);
  await webkit.click("button", "Draw");
  await webkit.click('[aria-label="Undo"]');
  await webkit.poll(parameter, "beta").toBe(0.6);
});

test("dragging the threshold's label moves it, and selects nothing", async ({ webkit, site }) => {
  await openAt(webkit, `${site.url}#${packed(SMALL)}`, 0);
  const [x, y] = await webkit.middle('[aria-label="Threshold line"]');
  await webkit.drag([x, y], [x + 20, y - 10], [x + 120, y - 30], [x + 200, y - 50]);
  await webkit.poll(parameter, "g").toBeGreaterThan(0.12);
  expect(await webkit.evaluate(() => getSelection().type)).not.toBe("Range");
});

test("the theme switches, and a narrow page's menu opens and closes", async ({ webkit, site }) => {
  await openAt(webkit, `${site.url}#${packed(SMALL)}`, 0);
  const colours = () => [
    getComputedStyle(document.body).backgroundColor,
    getComputedStyle(find(".root")).color,
  ];
  expect(await webkit.evaluate(colours)).toEqual(["rgb(255, 255, 255)", "rgb(29, 32, 39)"]);
  await webkit.send("window/rect", { width: 600, height: 1000 });
  const SWITCH = '[aria-label="Switch between light and dark"]';
  await webkit.poll((part) => Boolean(find(part)), SWITCH).toBe(false);
  await webkit.click('header [aria-label="More"]');
  await webkit.click(SWITCH);
  await webkit.poll(colours).toEqual(["rgb(20, 22, 27)", "rgb(232, 233, 236)"]);
  await webkit.poll((part) => Boolean(find(part)), SWITCH).toBe(false);
  await webkit.send("window/rect", { width: 1400, height: 1050 });
});

test("the element draws its map on another origin", async ({ webkit, site }) => {
  const host = await emptyHost();
  host.pages["/index.html"] = {
    body: htmlPage(
      `<script type="module" src="${site.url}epifield.js"></script>${tag('autoplay controls="beta"')}`,
    ),
  };
  await openAt(webkit, `${host.origin}/`, 0);
  expect(distance(await webkit.evaluate(infectedAtEnd), native(SMALL).final.I)).toBeLessThan(1e-9);
  await webkit
    .poll(() => {
      const canvas = find('[data-map="I"]');
      const [red, , blue] = canvas.getContext("2d").getImageData(canvas.width / 2, 9, 1, 1).data;
      return red - blue;
    })
    .toBeGreaterThan(40);
  host.close();
});
