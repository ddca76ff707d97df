// Plays for a while, and counts what a user would see.

const SECONDS = 4;

/** In the page: new states drawn, animation frames, and each delay from a pointer's move to its result on show. */
async function watch(element, seconds) {
  const [{ view }, { t }] = [await element.scenario(), await element.snapshot()];
  const [delays, over] = [[], new AbortController()];
  let [frames, refreshes, fresh, reached, moves, applied] = [0, 0, false, t, [], []];
  const on = (target, type, listener) =>
    target.addEventListener(type, listener, { capture: true, signal: over.signal });
  const refresh = () => {
    // Two states between one animation frame and the next count as one.
    [frames, refreshes, fresh] = [frames + Number(fresh), refreshes + 1, false];
    if (!over.signal.aborted) requestAnimationFrame(refresh);
  };
  await element.play();
  const root = element.shadowRoot;
  on(root, "input", (event) => moves.push(event.timeStamp));
  on(root, "pointermove", (event) => root.querySelector(".threshold:active") && moves.push(event.timeStamp));
  on(element, "change", () => ([applied, moves] = [[...applied, ...moves], []]));
  on(element, "timeupdate", ({ detail }) => {
    const shown = applied;
    [fresh, reached, applied] = [true, detail.t, []];
    requestAnimationFrame(() => delays.push(...shown.map((at) => performance.now() - at)));
  });
  requestAnimationFrame(refresh);
  await new Promise((done) => setTimeout(done, 1000 * seconds));
  over.abort();
  await element.pause();
  const speed = view.speed * Number(element.getAttribute("speed") ?? 1);
  const share = Math.min(100, Math.round((100 * (reached - t)) / seconds / speed));
  return {
    rate: `${(frames / seconds).toFixed(0)} a second, at ${share}% of its speed`,
    refreshes: refreshes / seconds,
    delays,
  };
}

/** With a `control`, a real pointer sweeps it between two places meanwhile. */
export async function play(sim, [control, ...ends] = []) {
  const places = control ? [await sim.place(control, ends[0]), await sim.place(control, ends[1])] : [];
  if (control) await sim.page.mouse.move(...places[0]).then(() => sim.page.mouse.down());
  const counted = sim.element.evaluate(watch, SECONDS);
  for (const start = performance.now(); control && performance.now() - start < 1000 * SECONDS; ) {
    const share = (1 - Math.cos((performance.now() - start) / 300)) / 2;
    await sim.page.mouse.move(...places[0].map((from, k) => from + share * (places[1][k] - from)));
  }
  if (control) await sim.page.mouse.up();
  return counted;
}
