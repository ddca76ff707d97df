// Plays for a while, and counts what a user would see.

const SECONDS = 4;

/** In the page: new states drawn, animation frames, and each delay from a pointer's move to its result on show. */
async function watch(element, seconds) {
  const [{ view }, { t }] = [await element.scenario(), await element.snapshot()];
  const [moves, delays, over] = [[], [], new AbortController()];
  const [drawn, painted, sent, post] = [new Set(), new MessageChannel(), [], Worker.prototype.postMessage];
  let [refreshes, refreshedAt, reached, edits] = [0, 0, t, 0];
  const on = (target, type, listener) =>
    target.addEventListener(type, listener, { capture: true, signal: over.signal });
  const refresh = (now) => {
    [refreshes, refreshedAt] = [refreshes + 1, now];
    if (!over.signal.aborted) requestAnimationFrame(refresh);
  };
  await element.play();
  const root = element.shadowRoot;
  on(root, "input", (event) => moves.push(event.timeStamp));
  on(root, "pointermove", (event) => root.querySelector(".threshold:active") && moves.push(event.timeStamp));
  // A move is on show with the frame that carried it to the worker, and not with an earlier one.
  Worker.prototype.postMessage = function (message, ...rest) {
    if (message.argumentList?.[1]?.value?.edits?.length) sent.push(moves.splice(0));
    post.call(this, message, ...rest);
  };
  on(element, "change", () => painted.port1.postMessage(sent.shift() ?? []));
  // A message posted in an animation frame is read once that frame has been painted.
  painted.port2.onmessage = ({ data }) => delays.push(...data.map((at) => performance.now() - at));
  on(element, "change", () => edits++);
  on(element, "timeupdate", ({ detail }) => {
    reached = detail.t;
    drawn.add(document.timeline.currentTime);
  });
  requestAnimationFrame(refresh);
  await new Promise((done) => setTimeout(done, 1000 * seconds));
  // Between frames the timeline may already stand at the next one, which would count as missed.
  const ended = Math.max(refreshedAt, ...drawn);
  over.abort();
  Worker.prototype.postMessage = post;
  await element.pause();
  const speed = view.speed * Number(element.getAttribute("speed") ?? 1);
  const share = Math.min(100, Math.round((100 * (reached - t)) / seconds / speed));
  // From the first frame, since it takes a few for one to arrive.
  const [first] = drawn;
  const rate = (1000 * (drawn.size - 1)) / (ended - first);
  return {
    rate: `${rate.toFixed(1)} a second, at ${share}% of its speed`,
    refreshes: refreshes / seconds,
    delays,
    edits: edits / seconds,
  };
}

/** With a `control`, a real pointer sweeps it between two points meanwhile. */
export async function play(sim, [control, ...ends] = []) {
  const points = control
    ? [await sim.screenPoint(control, ends[0]), await sim.screenPoint(control, ends[1])]
    : [];
  if (control) await sim.page.mouse.move(...points[0]).then(() => sim.page.mouse.down());
  // Playwright's own move waits on scripts in the page, so it comes only every second or third frame.
  const devtools = await sim.page.context().newCDPSession(sim.page);
  const counted = sim.element.evaluate(watch, SECONDS);
  for (const start = performance.now(); control && performance.now() - start < 1000 * SECONDS; ) {
    const share = (1 - Math.cos((performance.now() - start) / 300)) / 2;
    const [x, y] = points[0].map((from, k) => from + share * (points[1][k] - from));
    await devtools.send("Input.dispatchMouseEvent", { type: "mouseMoved", x, y, button: "left", buttons: 1 });
  }
  if (control) await sim.page.mouse.up();
  return counted;
}
