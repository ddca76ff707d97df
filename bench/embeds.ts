// What embeds cost the page around them.
import { expect, test } from "../tests/browser/embed-host";
import { exposeSolverMemory } from "../tests/browser/fixtures";
import { report } from "./report";

const FIGURE = '<epifield-sim preset="signorini-sir" controls="beta,g" show="I" autoplay></epifield-sim>';
const PROSE = `<p>${"Words between the figures. ".repeat(60)}</p>`;

/** The main thread's tasks in a trace, in milliseconds: on the clock, and of the thread's own processor time. */
function tasks({ traceEvents }) {
  const thread = ({ pid, tid }) => `${pid} ${tid}`;
  const main = new Set(traceEvents.filter(({ args }) => args?.name === "CrRendererMain").map(thread));
  return traceEvents
    .filter((event) => event.name === "RunTask" && event.dur && main.has(thread(event)))
    .map(({ dur, tdur }) => ({ clock: dur / 1000, processor: (tdur ?? 0) / 1000 }));
}

/** Bytes in a snapshot of the heap: the page's own data, and the code that V8 goes on compiling as it warms up. */
async function heap(devtools) {
  let text = "";
  const gather = ({ chunk }) => (text += chunk);
  devtools.on("HeapProfiler.addHeapSnapshotChunk", gather);
  await devtools.send("HeapProfiler.takeHeapSnapshot");
  devtools.off("HeapProfiler.addHeapSnapshotChunk", gather);
  const { snapshot, nodes } = JSON.parse(text);
  const {
    node_fields: fields,
    node_types: [types],
  } = snapshot.meta;
  const bytes = { data: 0, code: 0 };
  for (let k = 0; k < nodes.length; k += fields.length) {
    const [type, size] = [types[nodes[k]], nodes[k + fields.indexOf("self_size")]];
    if (type !== "native") bytes[type === "code" ? "code" : "data"] += size;
  }
  return bytes;
}

test("scrolling past twenty embeds", async ({ browser, page, host }) => {
  await host.open(`<main style="max-width:700px;margin:auto">${(PROSE + FIGURE).repeat(20)}</main>`);
  await page.getByRole("button", { name: "Pause" }).first().waitFor();
  await browser.startTracing(page, { categories: ["disabled-by-default-devtools.timeline"] });
  await page.mouse.move(720, 450);
  while (await page.evaluate(() => scrollY + innerHeight < document.documentElement.scrollHeight - 1)) {
    await page.mouse.wheel(0, 100);
    await page.waitForTimeout(80);
  }
  const all = tasks(JSON.parse(await browser.stopTracing()));
  await expect(page.locator("canvas.picture")).toHaveCount(20);
  for (const kind of ["clock", "processor"]) {
    const lengths = all.map((task) => task[kind]).sort((a, b) => b - a);
    const over = lengths.filter((length) => length > 50).length;
    report(
      `Longest main-thread task, in ${kind} time`,
      `${lengths[0].toFixed(1)} ms; ${over} of ${lengths.length} over 50`,
      "50 ms",
    );
  }
  report("Workers", String(page.workers().length));
});

test("adding and removing one embed 100 times", async ({ page, host }) => {
  // The solver's memory is read in its worker, so this one keeps that worker alive. Ending it would hide a leak.
  await page.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 1 }));
  await page.addInitScript(exposeSolverMemory);
  await host.open(`<div></div>${FIGURE.replace("autoplay", "")}`);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable");
  const cycle = (count) =>
    page.evaluate(
      async ([markup, count]) => {
        const slot = document.querySelector("div");
        for (let k = 0; k < count; k++) {
          slot.innerHTML = markup;
          await slot.firstChild.advanceTo(0.1);
          await new Promise(requestAnimationFrame);
          slot.replaceChildren();
        }
      },
      [FIGURE, count],
    );
  for (const [label, count] of [
    ["After 10, to warm up", 10],
    ["After 100 more", 100],
    ["After another 100", 100],
  ]) {
    await cycle(count);
    await page.waitForTimeout(500);
    await page.requestGC();
    const { metrics } = await devtools.send("Performance.getMetrics");
    const metric = (wanted) => metrics.find(({ name }) => name === wanted).value;
    const solver = await page.workers()[0].evaluate(() => instance.exports.memory.buffer.byteLength);
    const { data, code } = await heap(devtools);
    const kB = (bytes) => `${Math.round(bytes / 1000)} kB`;
    report(`${label}: the page's data, the solver's`, `${kB(data)}, ${kB(solver)}`, "flat");
    report(`${label}: compiled code`, kB(code));
    report(`${label}: nodes, listeners`, `${metric("Nodes")}, ${metric("JSEventListeners")}`, "flat");
  }
});
