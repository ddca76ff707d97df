// Random clicks, drags and keys. $SOAK_MINUTES makes it go on that long, and $SOAK_SEED changes what it does.
import { expect, exposeSolverMemory, liveWorker, test } from "./fixtures";
import { randomUser } from "./random-use";

const [MINUTES, SEED] = [Number(process.env.SOAK_MINUTES ?? 0), Number(process.env.SOAK_SEED ?? 1)];
const ACTIONS_A_ROUND = 40;
const PRESETS = [
  "signorini-sir",
  "stochastic-persistence",
  "porous-seir",
  "semilinear-test",
  "rabies-germany",
  "signorini-box",
];
/** A refusal of what was typed is no error. These are. */
const ERRORS =
  /undefined|\bnull\b|NaN|not a function|lack of memory|was stopped|no scenario is loaded|recursive use/;

/** Balances the ledger of every frame of the live run, and notes each message. Runs in the page. */
function audit() {
  window.audit = { frames: 0, imbalance: 0, messages: [] };
  const sum = (values) => values.reduce((a, b) => a + b, 0);
  let flows = [];
  const balance = ({ data: { value } }) => {
    if (!value?.frame) return;
    const { account, totals } = value.frame;
    if (value.info) flows = value.info.document.flows ?? [];
    const born = account.flows.map((moved, f) => moved * (Boolean(flows[f].to) - Boolean(flows[f].from)));
    const entries = [account.initial, ...born, account.noise, account.brushed, -account.exited, -sum(totals)];
    const size = sum([...entries, ...account.flows].map(Math.abs));
    window.audit.frames++;
    window.audit.imbalance = Math.max(window.audit.imbalance, size && Math.abs(sum(entries)) / size);
  };
  window.Worker = new Proxy(Worker, {
    construct(Real, [script, options]) {
      const worker = new Real(script, options);
      if (options.name === "epifield live") worker.addEventListener("message", balance);
      return worker;
    },
  });
  addEventListener("error", ({ detail }) => detail && window.audit.messages.push(detail.message), true);
}

test("random use ends with no error, flat memory and a closed ledger", async ({ page, sim }) => {
  test.setTimeout((MINUTES + 5) * 60_000);
  await page.addInitScript(audit);
  await page.addInitScript(exposeSolverMemory);
  page.on("filechooser", () => {});
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable");
  await sim.open();

  /** Closes whatever is open, and goes to a preset as a link does. */
  const settle = async (preset) => {
    const open = page.locator("dialog[open], .presenting, :popover-open");
    await expect.poll(() => page.keyboard.press("Escape").then(() => open.count())).toBe(0);
    await page.evaluate((preset) => {
      history.replaceState(null, "", "#");
      const loaded = new Promise((done) =>
        document.querySelector("epifield-sim").addEventListener("load", done, { once: true }),
      );
      location.hash = preset;
      return loaded.then(() => {});
    }, preset);
  };
  const memory = async () => {
    await settle(PRESETS[0]);
    await sim.call("pause");
    await page.requestGC();
    const { metrics } = await devtools.send("Performance.getMetrics");
    const solver = await (await liveWorker(page)).evaluate(() => instance.exports.memory.buffer.byteLength);
    const metric = (wanted) => metrics.find(({ name }) => name === wanted).value;
    return { heap: metric("JSHeapUsedSize") / 1e6, nodes: metric("Nodes"), solver: solver / 1e6 };
  };

  const [act, end, samples] = [randomUser(page, SEED), Date.now() + MINUTES * 60_000, []];
  while (samples.length < 3 || Date.now() < end) {
    await settle(PRESETS[samples.length % PRESETS.length]);
    const done = [];
    while (done.length < ACTIONS_A_ROUND) done.push(await act());
    samples.push(await memory());
    const { frames, imbalance, messages } = await page.evaluate(() => window.audit);
    const story = `round ${samples.length}: ${done.join(", ")}`;
    if (MINUTES)
      console.log(samples.length * ACTIONS_A_ROUND, JSON.stringify({ ...samples.at(-1), frames, imbalance }));
    expect(
      messages.filter((message) => ERRORS.test(message)),
      story,
    ).toEqual([]);
    expect(frames).toBeGreaterThan(0);
    expect(imbalance, story).toBeLessThan(1e-9);
  }
  // The first quarter warms up. Each round leaves different things open, so a leak shows as a rising floor.
  const quarter = Math.ceil(samples.length / 4);
  const floor = (key, from) => Math.min(...samples.slice(from, from + quarter).map((sample) => sample[key]));
  const growth = (key) => floor(key, samples.length - quarter) - floor(key, quarter);
  expect(growth("heap")).toBeLessThan(MINUTES ? 3 : 10);
  expect(growth("nodes")).toBeLessThan(15_000);
  expect(growth("solver")).toBeLessThan(100);
});
