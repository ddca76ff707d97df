// The frame loop, against a simulated screen, clock and worker.
import { afterEach, expect, test, vi } from "vitest";
import { FrameLoop } from "../../www/element/frame-loop";

const REFRESH = 16;

afterEach(() => {
  vi.useRealTimers();
});

/** Plays with a worker whose nth frame takes `cost(n)` ms. Gives each frame's delay from its refresh to its showing. */
async function play(refreshes, cost, wanted = Number.POSITIVE_INFINITY) {
  vi.useFakeTimers();
  vi.stubGlobal("requestAnimationFrame", (draw) =>
    setTimeout(() => draw(performance.now()), REFRESH - (performance.now() % REFRESH)),
  );
  const delays = [];
  let asked = 0;
  const showFrame = async (now) => {
    expect(asked, "frames asked for before the last was shown").toBe(delays.length);
    await new Promise((done) => setTimeout(done, cost(asked++)));
    delays.push(performance.now() - now);
  };
  new FrameLoop({ wantsFrame: () => asked < wanted, showFrame }).wake();
  await vi.advanceTimersByTimeAsync((refreshes + 1) * REFRESH - 1);
  return delays;
}

test("a quick worker's frames are each shown before the next refresh", async () => {
  expect(await play(300, () => 3)).toEqual(Array(300).fill(3));
});

test("a frame that is a little late costs no refresh", async () => {
  expect(await play(600, (n) => (n % 50 === 25 ? 24 : 13))).toHaveLength(600);
});

test("a stall leaves no delay behind it", async () => {
  const delays = await play(200, (n) => (n < 100 && n % 20 === 10 ? 45 : 3));
  expect(delays.slice(100)).toEqual(Array(delays.length - 100).fill(3));
});

test("a worker that can't keep up is never idle, and frames don't queue at it", async () => {
  const delays = await play(300, () => 40);
  expect(delays).toHaveLength(119);
  expect(Math.max(...delays)).toBeLessThanOrEqual(40 + REFRESH);
});

test("it stops when no frame is wanted", async () => {
  expect(await play(20, () => 3, 5)).toHaveLength(5);
  expect(vi.getTimerCount()).toBe(0);
});
