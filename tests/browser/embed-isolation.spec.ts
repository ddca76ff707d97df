// The element as a guest: what it must not do to the page, and what the page must not do to it.
import { ENDLESS, expect, frames, SMALL, tag, test } from "./embed-host";

const GAP = '<div style="height:400vh"></div>';
const time = async (sim) => (await sim.snapshot()).t;
const moves = async (sim) => {
  const before = await time(sim);
  await expect.poll(() => time(sim)).toBeGreaterThan(before);
};
const rests = async (sim) => {
  await frames(sim.page, 10);
  const before = await time(sim);
  await frames(sim.page);
  expect(await time(sim)).toBe(before);
};
const brightness = async (sim) => (await sim.pixel(sim.map("R"), [0.5, 0.5]))[1];

test("it loads when near, and rests off screen", async ({ page, sim, host }) => {
  const asked = [];
  page.on("request", (request) => asked.push(request.url()));
  await host.open(GAP + tag("autoplay", ENDLESS));
  await frames(page);
  expect(asked.filter((url) => url.includes(".wasm"))).toEqual([]);
  expect(page.workers()).toEqual([]);
  await sim.element.scrollIntoViewIfNeeded();
  await moves(sim);
  await page.evaluate(() => scrollTo(0, 0));
  await rests(sim);
  await sim.element.scrollIntoViewIfNeeded();
  await moves(sim);
});

/** Gives the page a clock that moves by `milliseconds` a frame, however fast this machine draws. */
function fakeFrames(page, milliseconds) {
  return page.addInitScript((milliseconds) => {
    const real = requestAnimationFrame;
    window.now = 0;
    const tick = () => {
      window.now += milliseconds;
      real(tick);
    };
    real(tick);
    window.requestAnimationFrame = (draw) => real(() => draw(window.now));
  }, milliseconds);
}

test("it rests in a hidden tab, and time doesn't jump afterwards", async ({ page, sim, host }) => {
  const hide = (hidden) =>
    page.evaluate((hidden) => {
      Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, hidden);
  await fakeFrames(page, 1);
  await host.open(tag("autoplay", ENDLESS));
  await moves(sim);
  await hide(true);
  await rests(sim);
  const before = await time(sim);
  await page.evaluate("now += 3_600_000");
  await hide(false);
  await moves(sim);
  expect(await time(sim)).toBeLessThan(before + 5);
});

test("it is paced by the clock on a 120 Hz screen", async ({ page, sim, host }) => {
  await fakeFrames(page, 1000 / 120);
  await host.open(tag('controls="none" views="transport"', ENDLESS));
  const seconds = await sim.element.evaluate(async (element) => {
    await element.play();
    const began = window.now;
    await new Promise((done) =>
      element.addEventListener("timeupdate", ({ detail }) => detail.t >= 1 && done()),
    );
    return (window.now - began) / 1000;
  });
  // A slow machine may fall behind, but a day can't take less than its second.
  expect(seconds).toBeGreaterThan(0.98);
});

test("with reduced motion it waits at its poster time, and plays when asked", async ({ page, sim, host }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await host.open(tag("autoplay", ENDLESS));
  expect(await time(sim)).toBe(6);
  await rests(sim);
  await sim.button("Play").click();
  await moves(sim);
});

test("it takes neither the focus nor the wheel", async ({ page, sim, host }) => {
  await host.open(`<input autofocus aria-label="Comment">${tag("autoplay", ENDLESS)}${GAP}`);
  await moves(sim);
  await expect(page.getByLabel("Comment")).toBeFocused();
  expect(await page.evaluate("scrollY")).toBe(0);
  await sim.map("I").hover({ force: true });
  await page.mouse.wheel(0, 60);
  await expect.poll(() => page.evaluate("scrollY")).toBe(60);
  expect((await sim.call("scenario")).view.window).toBeUndefined();
});

test("the page's styles don't leak in", async ({ page, sim, host }) => {
  const appearance = async (style) => {
    await host.open(`<style>body { margin: 0; width: 900px } ${style}</style>${tag()}`);
    await expect(page.locator("svg.plot")).toHaveCount(2);
    await sim.call("advanceTo", 0);
    await frames(page);
    return page.locator(".root :is(h2, button, input, canvas, figcaption, text)").evaluateAll((parts) =>
      parts.map((part) => {
        const { color, font, letterSpacing, textTransform, direction } = getComputedStyle(part);
        const { x, y, width, height } = part.getBoundingClientRect();
        return [color, font, letterSpacing, textTransform, direction, x, y, width, height].join();
      }),
    );
  };
  const rude = `html { font-size: 40px }
    * { color: lime !important; font: italic 30px/3 serif !important; letter-spacing: 4px; text-align: right; text-transform: uppercase; }
    epifield-sim { direction: rtl }
     button, canvas, svg, input, h2, figure, .root { display: none !important }`;
  const plain = await appearance("");
  expect(plain.length).toBeGreaterThan(30);
  expect(await appearance(rude)).toEqual(plain);
});

test("custom properties theme it", async ({ page, sim, host }) => {
  await host.open(`<style>body {
    --epifield-background: rgb(20, 10, 40); --epifield-text: rgb(250, 240, 230); --epifield-accent: rgb(255, 200, 0);
    --epifield-font: monospace; --epifield-font-size: 17px }</style>${tag()}`);
  const root = page.locator(".root");
  await expect(sim.button("Play")).toHaveCSS("background-color", "rgb(255, 200, 0)");
  await expect(root).toHaveCSS("background-color", "rgb(20, 10, 40)");
  await expect(root).toHaveCSS("color", "rgb(250, 240, 230)");
  await expect(root).toHaveCSS("font", /17px.*monospace/);
  await expect.poll(() => brightness(sim)).toBeLessThan(60);
});

test("it follows the page from light to dark, unless it has a theme", async ({ page, sim, host }) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await host.open(`<style>.night { background: #111; transition: background 0.1s }</style>${tag()}`);
  await expect.poll(() => brightness(sim)).toBeGreaterThan(200);
  await page.evaluate(() => document.body.classList.add("night"));
  await expect.poll(() => brightness(sim)).toBeLessThan(60);
  for (const [theme, light] of [
    ["light", true],
    ["auto", false],
  ]) {
    await sim.element.evaluate((element, theme) => element.setAttribute("theme", theme), theme);
    await expect.poll(async () => (await brightness(sim)) > 128).toBe(light);
  }
});

for (const width of [360, 640]) {
  test(`at ${width} px the map and its slider fit on the screen`, async ({ page, sim, host }) => {
    await page.setViewportSize({ width, height: 640 });
    await host.open('<epifield-sim preset="signorini-sir" controls="g"></epifield-sim>');
    for (const part of [sim.map("I"), sim.button("Play"), page.locator("[type=range][name=g]")])
      await expect(part).toBeInViewport({ ratio: 1 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  });
}

test("it needs no WebGL, storage or threads", async ({ page, sim, host }) => {
  await page.addInitScript(() => {
    const real = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
      return kind === "2d" ? real.call(this, kind, options) : null;
    };
    Object.defineProperty(window, "localStorage", { get: () => undefined.blocked });
  });
  await host.open(tag("autoplay", ENDLESS));
  await moves(sim);
  expect(await page.evaluate("crossOriginIsolated")).toBe(false);
  expect((await sim.pixel(sim.map("I"), [0.5, 0.5]))[3]).toBe(255);
});

test("twenty share one module and a few workers, and keep their own runs", async ({ page, host }) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 16 }));
  const modules = [];
  page.on("request", (request) => request.url().includes(".wasm") && modules.push(request.url()));
  await host.open(
    Array.from({ length: 20 }, (_, k) => tag(`controls="g" values="beta=${(k + 1) / 20}"`)).join(""),
  );
  const recovered = await page
    .locator("epifield-sim")
    .evaluateAll((all) =>
      Promise.all(
        all.map((element) => element.advanceTo(10).then(async () => (await element.snapshot()).totals.R)),
      ),
    );
  expect(new Set(recovered).size).toBe(20);
  expect(recovered).toEqual(recovered.toSorted((a, b) => a - b));
  expect(modules).toHaveLength(1);
  expect(page.workers()).toHaveLength(3);
});

test("when a worker crashes, every figure on it starts again", async ({ page, host }) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 1 }));
  await host.open(tag('controls="none" views="maps,transport" autoplay', ENDLESS).repeat(2));
  await expect(page.getByRole("button", { name: "Pause" })).toHaveCount(2);
  // The next picture fails as running out of memory does.
  await page.workers()[0].evaluate(() => {
    Uint8Array.prototype.set = () => {
      delete Uint8Array.prototype.set;
      throw new WebAssembly.RuntimeError("unreachable");
    };
  });
  await expect(page.getByRole("alert").filter({ hasText: "started again" })).toHaveCount(2);
  for (const element of await page.locator("epifield-sim").all())
    expect(
      await element.evaluate((sim) => sim.advanceTo(50).then(async () => (await sim.snapshot()).t)),
    ).toBe(50);
});

test("moving it keeps its run; removing it frees its workers and itself", async ({ page, sim, host }) => {
  await host.open(`${tag("forecast", ENDLESS)}<section></section>`);
  await sim.call("advanceTo", 4);
  await sim.element.evaluate((element) => document.querySelector("section").append(element));
  expect(await time(sim)).toBe(4);
  await sim.call("play");
  await expect.poll(() => page.workers().length).toBe(2);
  await page.evaluate(() => {
    window.weak = new WeakRef(document.querySelector("epifield-sim"));
    weak.deref().remove();
  });
  await expect.poll(() => page.workers().length).toBe(0);
  await expect
    .poll(() => page.requestGC().then(() => page.evaluate(() => weak.deref() === undefined)))
    .toBe(true);
});

test("removed while it loads, it leaves nothing, and works when it is put back", async ({
  page,
  sim,
  host,
}) => {
  await host.open("");
  const started = page.waitForEvent("worker");
  const outcome = await page.evaluate(
    async (markup) => {
      document.body.innerHTML = markup;
      window.figure = document.querySelector("epifield-sim");
      const call = figure.advanceTo(5).catch((thrown) => thrown.name);
      figure.remove();
      return call;
    },
    tag('show="I" autoplay forecast', SMALL),
  );
  expect(outcome).toBe("AbortError");
  await started;
  await expect.poll(() => page.workers().length).toBe(0);
  await page.evaluate(() => document.body.append(figure));
  await moves(sim);
});
