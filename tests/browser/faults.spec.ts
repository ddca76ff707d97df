// Whatever goes wrong, the page says so plainly and the run isn't lost.
import { ENDLESS, expect, SMALL, tag, test } from "./embed-host";
import { liveWorker, native } from "./fixtures";

const FIGURE = 'controls="beta" views="maps,transport"';
const state = async (sim) => ({ ...(await sim.totals()), scenario: await sim.call("scenario") });

/** Notes each call to a live run's worker, and the start of what it is given. */
function overhear(page) {
  return page.addInitScript(() => {
    window.calls = [];
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message, ...rest) {
      if (this.live) calls.push([message.path?.[0], String(message.argumentList?.[1]?.value).slice(0, 30)]);
      postMessage.call(this, message, ...rest);
    };
    window.Worker = new Proxy(Worker, {
      construct: (Real, [script, options]) =>
        Object.assign(new Real(script, options), { live: options.name === "epifield live" }),
    });
  });
}
const asked = (page, name) => page.waitForFunction((name) => calls.some(([call]) => call === name), name);

const FAULTS = {
  "a trap": "throw new WebAssembly.RuntimeError('unreachable')",
  "a failed allocation": "new ArrayBuffer(2 ** 50)",
  "an uncaught error": "reportError(new Error('lost')); close()",
};

for (const [name, fault] of Object.entries(FAULTS)) {
  test(`after ${name}, an embed is back where it was, with its changes`, async ({ page, sim, host }) => {
    await overhear(page);
    await host.open(tag(FIGURE));
    await sim.call("advanceTo", 4);
    await sim.call("set", "beta", 0.2);
    await asked(page, "scenario");
    await sim.call("advanceTo", 8);
    const before = await sim.snapshot();
    await (await liveWorker(page)).evaluate(`Date.now = () => { ${fault} }; 0`);
    await sim.button("Play").click();
    await expect(page.getByRole("alert")).toContainText("lack of memory");
    await expect.poll(() => sim.snapshot()).toEqual(before);
    await sim.call("advanceTo", 20);
    expect((await sim.totals()).totals.I).toBe(native(await sim.call("scenario")).totals.I.at(-1));
  });
}

test("the app restarts from its last checkpoint, not from the start", async ({ page, sim }) => {
  await overhear(page);
  await sim.at(1, ENDLESS);
  // A checkpoint falls due as time passes.
  await page.evaluate(() => {
    const now = performance.now.bind(performance);
    performance.now = () => now() + 3_600_000;
  });
  await sim.call("advanceTo", 3);
  await sim.call("advanceTo", 5);
  const before = await state(sim);
  await (await liveWorker(page)).evaluate(`Date.now = () => { ${FAULTS["a trap"]} }; 0`);
  await page.evaluate(() => calls.splice(0));
  await sim.button("Play").click();
  await expect(page.getByRole("alert")).toContainText("started again");
  await expect.poll(() => state(sim)).toEqual(before);
  expect(await page.evaluate(() => calls.find(([call]) => call === "load")[1])).toContain('"checkpoint"');
});

test("Pause ends a long advance", async ({ page, sim, host }) => {
  await host.open(tag(FIGURE, { ...SMALL, time: { end: 1e7, step: 0.25 } }));
  await sim.call("advanceTo", 1);
  const advance = sim.call("advanceTo", 1e7);
  await sim.button("Pause").click();
  await advance;
  const { t } = await sim.totals();
  expect(t > 1 && t < 1e7).toBe(true);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a step that never ends can be stopped, and the run carries on", async ({ page, sim, host }) => {
  await host.open(tag(FIGURE));
  await sim.call("advanceTo", 4);
  const before = await state(sim);
  await (await liveWorker(page)).evaluate("Date.now = () => { for (;;); }; 0");
  const advance = sim.call("advanceTo", 12).catch((error) => error.message);
  await sim.button("Stop it").click();
  expect(await advance).toContain("was stopped");
  await expect(page.getByRole("alert")).toContainText("waits where it was");
  await expect.poll(() => state(sim)).toEqual(before);
  await sim.call("advanceTo", 12);
  expect((await sim.totals()).t).toBe(12);
  await expect.poll(() => page.workers().length).toBe(1);
});

test("a blow-up stops at the last good state, and says when and where", async ({ page, sim, host }) => {
  // u' = u^2 from 1 is infinite at t = 1.
  const compartments = [{ name: "U", initial: 1 }];
  const flows = [{ to: "U", rate: "U^2" }];
  await host.open(
    tag("autoplay", {
      version: 1,
      domain: SMALL.domain,
      compartments,
      flows,
      time: { end: 2 },
      view: { speed: 1 },
    }),
  );
  await expect(page.getByRole("alert")).toContainText(/stopped at t = .*\bU\b.*x = /s);
  const { t, totals } = await sim.totals();
  expect(t).toBeCloseTo(1, 0);
  expect(Number.isFinite(totals.U) && totals.U > 10).toBe(true);
  await sim.call("advanceTo", 0.5);
  expect((await sim.totals()).totals.U).toBeCloseTo(4, 1);
});

test("a browser without SIMD is told so", async ({ page, site }) => {
  await page.addInitScript(() => {
    WebAssembly.validate = (bytes) => !bytes.includes(0xfd);
  });
  await page.goto(site.url);
  await expect(page.getByRole("alert")).toContainText("needs WebAssembly with SIMD");
  await page.getByRole("button", { name: "Explore" }).click();
  await expect(page.getByRole("alert")).toContainText("needs WebAssembly with SIMD");
});

test("a part that can't be downloaded says so, and the run carries on", async ({ page, sim }) => {
  await sim.at(2);
  await page.route(/chunks\/|countries\//, (route) => route.abort());
  for (const name of ["Share", "Export", "Lessons", "Present", "Build"]) {
    await sim.button(name).click();
    await expect(page.getByRole("alert")).toContainText("could not be downloaded. Check the connection");
    await sim.button("Dismiss").click();
  }
  await sim.call("advanceTo", 3);
  expect((await sim.totals()).t).toBe(3);
});

test("with storage blocked, the app runs and says what won't be kept", async ({ page, sim }) => {
  await page.addInitScript(() => {
    const get = () => {
      throw new DOMException("denied", "SecurityError");
    };
    for (const name of ["localStorage", "caches"]) Object.defineProperty(window, name, { get });
  });
  await sim.at(2);
  await expect(page.getByText("couldn’t be kept for use offline")).toBeVisible();
  await sim.button("Switch between light and dark").click();
  await expect(page.getByRole("alert")).toContainText("storage is blocked or full");
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
});

test("a worker that was ended in the middle of a call is let go", async ({ page, sim, host }) => {
  await page.addInitScript(() => {
    window.Worker = new Proxy(Worker, {
      construct(Real, values) {
        const worker = new Real(...values);
        window.first ??= new WeakRef(worker);
        return worker;
      },
    });
  });
  await host.open(tag(FIGURE));
  await sim.call("advanceTo", 4);
  await (await liveWorker(page)).evaluate(`Date.now = () => { ${FAULTS["an uncaught error"]} }; 0`);
  await sim.button("Play").click();
  await sim.button("Dismiss").click();
  await expect
    .poll(() => page.requestGC().then(() => page.evaluate(() => first.deref() === undefined)))
    .toBe(true);
});

test("a forecast's worker that fails to start, and then one that crashes, is replaced", async ({
  page,
  sim,
  host,
}) => {
  await page.addInitScript(() => {
    const source = (text) => URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
    window.faults = [
      () => source("throw new Error('no start')"),
      (script) =>
        source(`importScripts("${script}"); Date.now = () => { throw new WebAssembly.RuntimeError() }`),
    ];
    window.Worker = new Proxy(Worker, {
      construct: (Real, [script, options]) =>
        new Real((options.name === "epifield forecast" && faults.shift()?.(script)) || script, options),
    });
  });
  await host.open(tag('forecast controls="beta" views="chart"'));
  await expect(page.locator("path.forecast").first()).toHaveAttribute("d", /L/);
  expect(await page.evaluate(() => faults.length)).toBe(0);
  expect((await sim.snapshot()).t).toBe(0);
  await expect(page.getByRole("alert")).toHaveCount(0);
});
